"""A run notices what has happened to the database since the last one."""

import errno
import json
import os
import subprocess
import sys

import pytest

from netfort.cli import main
from netfort.pipeline import dbt
from netfort.pipeline.progress import Progress
from netfort.pipeline.publishing import Published
from tests.pipeline.support import commit
from tests.support import rows

_COMMIT_IN_A_CHECKPOINT = """
import os, sys, threading, time, duckdb
first = duckdb.connect(sys.argv[1])
first.execute("create table notes as select 'before' as note")
first.execute("set debug_checkpoint_sleep_ms = 30000")
second = first.cursor()
second.execute("begin; insert into notes values ('during')")
threading.Thread(target=first.execute, args=["checkpoint"], daemon=True).start()
time.sleep(1.5)
second.execute("commit")
os._exit(0)
"""
_DBT_WITH_A_CONNECTION = """
import sys, duckdb
kept = duckdb.connect(sys.argv[1]).execute("create table mine as select 1")
print(*sys.argv[2:], sep="\\n", flush=True)
sys.stdin.read()
"""


def test_a_commit_during_a_checkpoint_survives_the_swap(site, tmp_path):
    command = [sys.executable, "-c", _COMMIT_IN_A_CHECKPOINT, site.database]
    subprocess.run(command, check=True, timeout=60)
    assert "main.duckdb.wal.checkpoint" in site.litter()
    published = Published(site.database, False, Progress(None))
    state = published.copy_to(tmp_path / "copy.duckdb")
    commit(tmp_path / "copy.duckdb", "checkpoint")
    assert published.replace_with(tmp_path / "copy.duckdb", state)
    assert site.rows("from notes") == [("before",), ("during",)]
    assert site.litter() == []


@pytest.mark.parametrize(
    ("sql", "is_current"),
    [
        ("create table notes as select 1", True),
        ("update robustness set vulnerability = 0 where strategy = 'joint-2'", False),
        ("update solve.solve_plans set defence = [] where strategy = 'joint-2'", False),
        ("create or replace view joint_gain as select 1", False),
    ],
)
def test_only_a_change_to_netforts_own_tables_calls_for_a_build(site, monkeypatch, sql, is_current):
    def stop(*_, **__):
        raise dbt.DbtError("dbt would start")

    monkeypatch.setattr(dbt, "start_dbt", stop)
    commit(site.database, sql)
    assert (main(site.arguments()) == 0) == is_current


def test_a_macro_that_hides_a_function_stops_all_that_would_use_it(site, tmp_path, capsys):
    commit(site.database, "create macro entropy(x) as 1")
    assert main(site.arguments()) == 0
    commit(site.database, "create macro round(x, digits) as 0")
    db = ["--db", str(site.database)]
    for arguments in (
        site.arguments("--force"),
        ["query", "top_strategies", *db],
        ["export", str(tmp_path / "out"), *db],
        ["report", "--out", str(tmp_path / "out.html"), *db],
    ):
        capsys.readouterr()
        assert main(arguments) == 1
        assert "main.round hides" in capsys.readouterr().err


@pytest.mark.parametrize("harm", ["cut", "overwritten"])
def test_a_damaged_database_is_called_so(site, tmp_path, capsys, harm):
    data = site.database.read_bytes()
    middle = len(data) // 2
    harmed = data[:middle] if harm == "cut" else data[:20_000] + b"x" * (len(data) - 20_000)
    site.database.write_bytes(harmed)
    for arguments in (site.arguments(), ["export", str(tmp_path), "--db", str(site.database)]):
        assert main(arguments) == 2
        assert "is damaged" in capsys.readouterr().err
    assert site.database.read_bytes() == harmed


@pytest.mark.parametrize("command", ["export", "export --format=xlsx", "docs --out"])
def test_a_full_disk_is_named_by_its_path(site, tmp_path, command):
    limit = "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)); "
    code = limit + "from netfort.cli import main; sys.exit(main())"
    arguments = [*command.split(), tmp_path / "out", "--db", site.database]
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 1
    [line] = done.stderr.splitlines()
    assert str(tmp_path / "out") in line
    assert os.strerror(errno.EFBIG) in line


def test_a_users_python_model_cannot_keep_the_database_open(tmp_path):
    step = {"name": "mine", "kind": "python", "status": "success", "message": "", "seconds": 0}
    events = [{"event": "finished", "success": True, "steps": [step]}, {"event": "described"}]
    command = [sys.executable, "-c", _DBT_WITH_A_CONNECTION, tmp_path / "a.duckdb"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([*command, *map(json.dumps, events)], **pipes) as process:
        runner = dbt.Dbt(process)
        runner.build(print, print)
        assert rows(tmp_path / "a.duckdb", "from mine") == [(1,)]
        runner.wait_for_manifest()


def test_a_relative_licence_file_is_found_from_dbts_folder(tmp_path, monkeypatch):
    class Started(Exception):
        pass

    def start(*_, environment, **__):
        raise Started(environment["GRB_LICENSE_FILE"])

    monkeypatch.setattr(dbt, "tethered", start)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRB_LICENSE_FILE", "keys/gurobi.lic")
    with pytest.raises(Started) as started, dbt.start_dbt(tmp_path):
        pass
    assert started.value.args == (str(tmp_path / "keys" / "gurobi.lic"),)
