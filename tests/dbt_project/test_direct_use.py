"""dbt run by hand, as docs/dbt.md describes."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from netfort.resources import DBT_PROJECT
from tests.support import nearly, netfort, rows, write_study

OWN_MODELS = {
    "cheap_plans": "select strategy from {{ ref('ranking') }} where allocation_cost = 0",
    "gas_nodes": """
        {{ config(materialized='table', schema='planning') }}
        select node from {{ ref('nodes') }} where network = 'gas'
    """,
}


@pytest.fixture
def folder(tmp_path):
    ignore = shutil.ignore_patterns("target", "logs")
    return shutil.copytree(DBT_PROJECT, tmp_path / "dbt_project", ignore=ignore)


def dbt_build(folder, database):
    return subprocess.run(
        [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "build"],
        cwd=folder,
        env=os.environ | {"NETFORT_DB": str(database)},
        capture_output=True,
        text=True,
    )


def test_dbt_build_before_any_run_says_what_to_do(folder, tmp_path):
    done = dbt_build(folder, tmp_path / "new.duckdb")
    assert done.returncode != 0
    assert "netfort run" in done.stdout
    assert "Catalog Error" not in done.stdout


def test_dbt_build_passes_and_own_models_survive_a_refresh(county_db, folder, tmp_path):
    (folder / "models" / "own").mkdir()
    for name, sql in OWN_MODELS.items():
        (folder / "models" / "own" / f"{name}.sql").write_text(sql, encoding="utf-8")
    database = shutil.copy(county_db, tmp_path / "county.duckdb")

    done = dbt_build(folder, database)
    assert done.returncode == 0, done.stdout
    results = json.loads((folder / "target" / "run_results.json").read_text())["results"]
    unit_tests = [result for result in results if result["unique_id"].startswith("unit_test.")]
    assert {result["status"] for result in unit_tests} == {"pass"}
    ranking = "from ranking order by strategy"
    assert rows(database, ranking) == nearly(rows(county_db, ranking))

    # The name also passes through the making of rank_with, and must stay text there.
    name = "{{ 1/0 }}'); -- é"
    study = write_study(
        tmp_path / "study",
        nodes="network,node,supply,demand\ngas,a,1,0\ngas,b,0,1",
        links="network,from_node,to_node,capacity\ngas,a,b,1",
        scenarios=f"scenario,kind,network,component\n{name},node,gas,a",
        study=f'[scenarios]\nuse = ["{name}"]\n[plans]\nepsilons = [1, 0]\njoint = false',
    )
    done = netfort("run", study, "--db", database)
    assert done.returncode == 0, done.stderr
    renamed = shutil.move(database, tmp_path / "renamed.duckdb")
    assert rows(renamed, "from cheap_plans") == [(f"{name}-1",)]
    ranked = rows(renamed, "select strategy, closeness from rank_with(?)", [{name: 3}])
    assert ranked == [(f"{name}-2", 0.75), (f"{name}-1", 0.25)]
    assert rows(renamed, "select count(*) from planning.gas_nodes") == [(16,)]
    assert (
        rows(renamed, "from information_schema.tables where table_name like '%before_run%'") == []
    )
