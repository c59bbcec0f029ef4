import json

import duckdb
import pytest

from tests.synthetic.folders import contents


@pytest.fixture
def refusal(command, paper_db):
    def refused(*arguments):
        printed = command("query", "--db", paper_db, *arguments, code=2)
        assert printed.out == ""
        return printed.err

    return refused


def test_the_three_formats(command, paper_db):
    sql = "select node, lon, role = 'demand' as asks from nodes where demand >= 10 order by 1"

    def printed(file_format):
        return command("query", sql, "--db", paper_db, "--format", file_format).out

    assert printed("csv") == "node,lon,asks\nfarm,,true\ntown,-98.2,true\n"
    assert json.loads(printed("json"))[1] == {"node": "town", "lon": -98.2, "asks": True}
    assert printed("table").splitlines()[3].split() == ["town", "-98.200", "true"]


def test_json_is_valid_and_loses_no_column(ask, paper_db):
    sql = "select 1.5 as a, 'nan'::double as a, [1] as A, map {1: date '2020-01-02'} as m"
    assert ask(paper_db, sql) == [{"a": 1.5, "a_2": "nan", "A_3": [1], "m": {"1": "2020-01-02"}}]
    assert ask(paper_db, "from nodes limit 0") == []


def test_csv_guards_formulas_but_not_numbers(command, paper_db):
    sql = """select '=1+1' as "@a", ' +x' as b, '-5' as c, -5 as d, '-1-2' as e, 'a=b' as f"""
    printed = command("query", sql, "--db", paper_db, "--format", "csv")
    assert printed.out == "'@a,b,c,d,e,f\n'=1+1,' +x,-5,-5,'-1-2,a=b\n"
    assert "cells: 4" in printed.err


def test_parameters_are_bound_not_pasted(ask, paper_db):
    text = "'; drop table nodes; --=007"
    assert ask(paper_db, "select $a as a, getvariable('b') as b", a=text, b="007") == [
        {"a": text, "b": "007"}
    ]
    sql = "select strategy from ranking where allocation_cost > $least order by 1 limit $rows"
    assert ask(paper_db, sql, least=59.5, rows=1) == [{"strategy": "flood-2"}]


@pytest.mark.parametrize(("text", "twice", "ranks"), [("2.5", 5, 2), ("25e-1", 5, 2), ("3", 6, 3)])
def test_a_fraction_beside_an_integer_is_not_rounded(ask, paper_db, text, twice, ranks):
    sql = "select $x * 2 as twice, count(*) as ranks from ranking where rank <= $x"
    assert ask(paper_db, sql, x=text) == [{"twice": twice, "ranks": ranks}]


def test_a_plan_is_printed_as_it_is_drawn(command, paper_db):
    printed = command("query", "explain from nodes", "--db", paper_db).out
    assert len(printed.splitlines()) > 3
    assert "\\n" not in printed


@pytest.mark.parametrize(
    "sql",
    ["show tables", "describe nodes", "summarize nodes", "explain from nodes", "-- a\nfrom nodes"],
)
def test_other_ways_of_reading_work(ask, paper_db, sql):
    assert ask(paper_db, sql)


@pytest.mark.parametrize(
    ("dialect", "sql"),
    [
        ("tsql", "select top 1 [node], len(node) as n from nodes where demand > @d order by node"),
        (
            "postgres",
            "select node, length(node)::int4 n from nodes where node ~ '^f' and demand > %(d)s",
        ),
        (
            "bigquery",
            "select `node`, safe_divide(8, 2) n from nodes where demand > @d order by 1 limit 1",
        ),
        ("snowflake", "select top 1 node, iff(demand > :d, 4, 0) as n from nodes order by node"),
    ],
)
def test_dialects_are_translated(ask, paper_db, dialect, sql):
    assert ask(paper_db, sql, "--dialect", dialect, d=9) == [{"node": "farm", "n": 4}]


@pytest.mark.parametrize(
    "sql",
    [
        "drop table nodes",
        "select 1; delete from nodes",
        "copy nodes to 'out.csv'",
        "explain analyze copy nodes to 'out.csv'",
        "export database 'out'",
        "attach 'other.duckdb'",
        "set enable_external_access = true",
        "from 'mine.csv'",
    ],
)
def test_nothing_is_written_and_no_other_file_is_read(refusal, tmp_path, monkeypatch, sql):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("a\n1\n")
    before = contents(tmp_path)
    assert "only reads the database" in refusal(sql)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "copy", ["explain analyze copy nodes", "copy (pivot nodes on network using count(*))"]
)
def test_the_database_itself_cannot_be_a_copy_target(refusal, paper_db, copy):
    before = paper_db.read_bytes()
    target = str(paper_db).replace("'", "''")
    assert refusal(f"{copy} to '{target}' (format csv, use_tmp_file false)")
    assert paper_db.read_bytes() == before


def test_no_extension_is_installed_or_loaded(ask, refusal, paper_db, tmp_path):
    assert "only reads the database" in refusal(f"install '{tmp_path}/mine.duckdb_extension'")
    assert "spatial extension" in refusal("select st_point(1, 2)")
    sql = "select name, value from duckdb_settings() where name like 'auto%known_extensions'"
    assert [row["value"] for row in ask(paper_db, sql)] == ["false", "false"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["from rankings"], "no table 'rankings'. Did you mean \"ranking\"?"),
        (["select closness from ranking"], '"closeness"'),
        (["select r.closness from ranking r"], '"closeness"'),
        (["select top 1 * from nods", "--dialect=tsql"], 'Did you mean "nodes"?'),
        (["select (1", "--dialect=postgres"], "cannot be translated"),
        (["select '\udcff'"], "not UTF-8"),
        (["selec 1"], "syntax error"),
        (["select 1; select 2"], "one SQL statement, not 2"),
        ([""], "one SQL statement, not 0"),
        (["select $a"], "needs --param a=VALUE"),
        (["select $cost", "--param=cots=1"], 'Did you mean "cost"?'),
        (["cascade"], 'Did you mean "cascades"?'),
        (["ranking"], '"from ranking"'),
        (["cascades", "--param=scenario"], "KEY=VALUE"),
        (["cascades", "--param=scenario=a", "--param=scenario=b"], "twice"),
        (["cascades", "--param=senario=flood"], 'Did you mean "scenario"?'),
        (["cascades", "--param=scenario=Flood"], 'Did you mean "flood"?'),
        (["cascades", "--param=scenario="], "Choose from flood, quake."),
        (["network_summary", "--param=top=1"], "none to choose from"),
        (["what_to_protect", "--param=strategy=joint2"], 'Did you mean "joint-2"?'),
        (["what_to_protect", "--param=strategy=flood-3"], "has no plan"),
        (["within_budget", "--param=budget=1,500"], "not an amount"),
        (["within_budget", "--param=budget=-1"], "not an amount"),
        (["within_budget", "--param=budget=nan"], "not an amount"),
        (["top_strategies", "--param=top=0"], "not a count"),
        (["top_strategies", "--param=top=2.5"], "not a count"),
        (["what_if", "--param=weights=costs=2"], 'Did you mean "cost"?'),
        (["what_if", "--param=weights=cost=0,5"], "KEY=VALUE"),
    ],
)
def test_a_slip_is_an_error_that_helps(refusal, arguments, expected):
    assert expected in refusal(*arguments)


@pytest.mark.parametrize("kind", ["missing", "text", "duckdb", "folder"])
@pytest.mark.parametrize(
    "arguments", [["query", "cascades"], ["docs"], ["lineage", "a.b"], ["export", "out"]]
)
def test_a_wrong_database_is_one_line_that_says_what_to_run(
    command, tmp_path, monkeypatch, arguments, kind
):
    monkeypatch.chdir(tmp_path)
    database = tmp_path / "netfort.duckdb"
    if kind == "text":
        database.write_text("network,node\n")
    elif kind == "duckdb":
        duckdb.connect(str(database)).close()
    elif kind == "folder":
        database.mkdir()
    before = list(tmp_path.iterdir())
    [line] = command(*arguments, code=2).err.splitlines()
    assert "`netfort run STUDY`" in line
    assert list(tmp_path.iterdir()) == before
