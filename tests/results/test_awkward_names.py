"""Names that look like code stay text through the run, the queries, the exports and the docs."""

import csv
import json
import shutil

import duckdb
import openpyxl
import polars as pl
import pytest

from netfort.results.named import named_queries
from tests.awkward import FORMULA, JINJA, LABEL, NAMES, SCENARIO, SCRIPT, awkward_db
from tests.browser import chromium, visit
from tests.risk_study import QUERIES_OF_RISK
from tests.support import rows


@pytest.fixture
def database(build):
    return awkward_db(build)


@pytest.fixture
def exported(command, database, tmp_path):
    def export(file_format):
        command("export", tmp_path, "--db", database, "--format", file_format)
        return tmp_path

    return export


def test_the_run(database):
    assert set(rows(database, "select node, name from nodes")) == {(n, LABEL) for n in NAMES}
    assert f"{SCENARIO}-3" in (database.parent / "stdout.txt").read_text(encoding="utf-8")


def test_the_macro_that_ranks(database):
    ranked = rows(database, "select strategy, closeness from rank_with(?)", [{SCENARIO: 3}])
    assert {(f"{SCENARIO}-3", 0.75), (f"{SCENARIO}-1", 0.25)} <= set(ranked)


def test_the_queries(ask, database):
    plan = ask(database, "what_to_protect", strategy=f"{SCENARIO}-3")
    assert {row["component"] for row in plan} == set(NAMES)
    [cascade] = ask(database, "cascades", scenario=SCENARIO)
    assert (cascade["node"], cascade["to_node"]) == (JINJA, SCRIPT)
    assert SCENARIO in ask(database, "top_strategies")[0]
    safest = ask(database, "what_if", weights=f"cost=0,{SCENARIO}=1")[0]
    assert safest["worst_vulnerability"] == 0
    assert {name for name in named_queries() if not ask(database, name)} == QUERIES_OF_RISK


def test_csv(exported):
    with (exported("csv") / "nodes.csv").open(encoding="utf-8") as file:
        written = {row["node"] for row in csv.DictReader(file)}
    assert written == {*NAMES, f"'{FORMULA}"} - {FORMULA}


def test_parquet(exported):
    assert set(pl.read_parquet(exported("parquet") / "nodes.parquet")["node"]) == set(NAMES)


def test_excel(exported):
    book = openpyxl.load_workbook(exported("xlsx") / "netfort.xlsx")
    assert {cell.value for cell in book["nodes"]["B"][1:]} == set(NAMES)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_geojson(exported):
    layer = json.loads((exported("geojson") / "nodes.geojson").read_text(encoding="utf-8"))
    assert {feature["properties"]["node"] for feature in layer["features"]} == set(NAMES)


def test_the_docs(command, database, tmp_path):
    """A user's own dbt model may well quote a node's name in its SQL."""
    copy = shutil.copy(database, tmp_path)
    [(text,)] = rows(copy, "select manifest from meta.manifest")
    assert "drop table nodes" not in text
    manifest = json.loads(text)
    quoted = " ".join([*NAMES, LABEL, '"CATALOG.JSON INLINE DATA"'])
    manifest["nodes"]["model.netfort.nodes"]["raw_code"] = f"-- {quoted}"
    with duckdb.connect(copy) as connection:
        connection.execute("update meta.manifest set manifest = ?", [json.dumps(manifest)])

    page_file = command("docs", "--db", copy, "--out", tmp_path).out.strip()
    fragment = "#!/model/model.netfort.nodes"
    with chromium() as browser, visit(browser, page_file, fragment=fragment) as seen:
        seen.page.get_by_text("drop table nodes").first.wait_for()
        assert quoted in seen.page.inner_text("body")
        assert seen.page.evaluate("window.injected") is None
    assert (seen.errors, seen.requests) == ([], [])
