import shutil
import subprocess
import sys

import duckdb
import polars as pl
import pytest

import netfort
from tests.support import netfort as command
from tests.support import write_study
from tests.warm import warm_python

# One pipe feeds a demand of 10. The scenario cuts it with effort 2, and defence costs 3 a unit.
PIPE = {
    "nodes": "network,node,supply,demand\nwater,well,10,0\nwater,town,0,10",
    "links": "network,link,from_node,to_node,capacity,unit_cost\nwater,pipe,well,town,10,3",
    "scenarios": "scenario,kind,network,component,effort\ncut,link,water,pipe,2",
    "study": "[scenarios]\nuse = ['cut']\n[plans]\nepsilons = [1, 0.5, 0]\njoint = false",
}


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, netfort; print(*{'duckdb', 'polars', 'numpy', 'dbt'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


def test_frames_are_run_while_the_caller_reads_the_old_results(
    county_db, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(sys, "executable", warm_python())
    frames = {name: pl.read_csv(text.encode()) for name, text in PIPE.items() if name != "study"}
    config = {"scenarios": {"use": ["cut"]}, "plans.epsilons": [1, 0.25, 0], "plans.joint": False}
    database = shutil.copy(county_db, tmp_path / "results.duckdb")
    with duckdb.connect(database, read_only=True) as old:
        results = netfort.run(frames, db=database, config=config, budgets=[1.5], progress=True)
        costs = results.query("select strategy, allocation_cost from strategies")
        assert old.execute("select count(*) from nodes").fetchall() == [(125,)]
    assert dict(costs.rows()) == pytest.approx(
        {"cut-1": 0, "cut-2": 4.5, "cut-3": 6, "budget-1": 1.5}, rel=1e-6
    )
    assert "Optimising the plans\n" in capsys.readouterr().err
    again = netfort.run(frames, db=database, config=config, budgets=[1.5])
    assert again.table("runs")["run_id"].to_list() == [1, 2]


def test_a_folder_is_the_same_study_as_on_the_command_line(county_db, tmp_path):
    results = netfort.run(county_db.with_name("study"), db=shutil.copy(county_db, tmp_path))
    assert results.table("runs").height == 1


def test_the_callers_own_writing_connection_stops_a_run_and_keeps_its_lock(county_db, tmp_path):
    database = shutil.copy(county_db, tmp_path / "results.duckdb")
    with duckdb.connect(database):
        with pytest.raises(netfort.NetfortError, match="open for writing"):
            netfort.run(db=database, force=True)
        assert "open for writing" in command("diff", "--db", database).stderr


def test_problems_in_a_study_are_data(tmp_path):
    study = write_study(tmp_path / "study", **PIPE | {"nodes": PIPE["nodes"] + "\nwater,x,-1,0"})
    for call in (lambda: netfort.check(study), lambda: netfort.run(study, db=tmp_path / "x.db")):
        with pytest.raises(netfort.InputError) as raised:
            call()
        assert [(p.file, p.row, p.column) for p in raised.value.problems] == [
            ("nodes.csv", 4, "supply")
        ]
    assert not (tmp_path / "x.db").exists()


def test_check_returns_the_findings(tmp_path):
    study = write_study(tmp_path / "study", **PIPE | {"nodes": PIPE["nodes"] + "\nwater,x,2,1"})
    assert netfort.check(study).filter(file="nodes.csv", row=4, severity="warning").height > 0


def test_every_result_is_a_frame(county_db):
    results = netfort.Results(county_db)
    assert {"ranking", "runs", "allocations"} <= set(results.tables())
    assert all(isinstance(results.table(name), pl.DataFrame) for name in results.tables())
    assert results.query("select rank from ranking where rank = $n", {"n": 1}).rows() == [(1,)]
    with pytest.raises(netfort.UsageError, match="rankin"):
        results.table("rankin")


def test_a_named_query_takes_python_values(county_db):
    results = netfort.Results(county_db)
    assert results.query("top_strategies", {"top": 2}).height == 2
    by_cost = results.query("what_if", {"weights": {"cost": 1e6}})
    assert by_cost["allocation_cost"][0] == 0


@pytest.mark.parametrize(
    "wrong",
    [
        *({"budgets": value} for value in (5e5, "5e5", ["much"], [None], None)),
        *({"jobs": value} for value in ("2", 1.5, True, 0)),
        *({"time_limit": value} for value in ("60", True, 0, float("nan"))),
        *({name: 3} for name in ("study", "db", "config", "solver", "scheduler")),
        {"config": {"seed": None}},
        {"study": pl.DataFrame()},
    ],
    ids=str,
)
def test_a_wrong_argument_is_a_usage_error(tmp_path, wrong):
    with pytest.raises(netfort.UsageError, match=next(iter(wrong)).replace("_", ".")):
        netfort.run(**{"db": tmp_path / "a.duckdb"} | wrong)
