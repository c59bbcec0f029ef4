"""The copy and the swap, and what can happen between and within them."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from netfort.errors import NetfortError, UsageError
from netfort.pipeline.progress import Progress
from netfort.pipeline.publishing import Published
from tests.pipeline.support import client, commit, commit_and_crash

_DIE_IN_THE_SWAP = """
import os, sys
from pathlib import Path
from netfort.database import attach
from netfort.pipeline.progress import Progress
from netfort.pipeline.publishing import Published

database, copy, moment = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
published = Published(database, False, Progress(None))
state = published.copy_to(copy)
attach(copy).execute("insert into log values ('built'); checkpoint").close()

def die(source, target):
    if moment == "after":
        os.replace(source, target)
    os._exit(9)

Path.replace = die
published.replace_with(copy, state)
"""


@pytest.fixture
def published(site):
    return Published(site.database, False, Progress(sys.stderr))


def die_in_the_swap(site, tmp_path, moment):
    commit_and_crash(site.database, "create table log as select 'crashed' as entry")
    arguments = [site.database, tmp_path / "copy.duckdb", moment]
    assert subprocess.run([sys.executable, "-c", _DIE_IN_THE_SWAP, *arguments]).returncode == 9
    assert site.rows("select count(*) from runs") == [(1,)]


@pytest.mark.parametrize(
    ("moment", "entries"), [("before", [("crashed",)]), ("after", [("crashed",), ("built",)])]
)
def test_a_log_is_applied_once_wherever_the_swap_is_killed(
    site, published, tmp_path, moment, entries
):
    die_in_the_swap(site, tmp_path, moment)
    published.recover()
    assert site.rows("from log") == entries
    assert site.litter() == (["main.duckdb.wal"] if moment == "before" else [])


def test_a_log_that_no_longer_fits_is_kept_but_not_applied(site, tmp_path, capsys):
    die_in_the_swap(site, tmp_path, "before")
    commit(site.database, "create table log as select 'later' as entry")
    Published(site.database, False, Progress(sys.stderr)).recover()
    [kept] = site.litter()
    assert kept in capsys.readouterr().err
    assert site.rows("from log") == [("later",)]


def test_a_writer_that_arrives_during_the_build_stops_the_swap(site, published, tmp_path):
    state = published.copy_to(tmp_path / "copy.duckdb")
    with client(site.database, "write") as writer:
        with pytest.raises(NetfortError, match="open for writing"):
            published.replace_with(tmp_path / "copy.duckdb", state)
        writer.ask("create table mine as select 1")
    assert site.rows("from mine") == [(1,)]


def test_a_commit_during_the_build_stops_the_swap(site, published, tmp_path):
    state = published.copy_to(tmp_path / "copy.duckdb")
    commit(site.database, "create table mine as select 1")
    assert not published.replace_with(tmp_path / "copy.duckdb", state)
    assert site.rows("from mine") == [(1,)]


def test_no_writer_gets_in_during_the_swap(site, published, tmp_path, monkeypatch):
    state = published.copy_to(tmp_path / "copy.duckdb")

    def replace(source, target):
        with pytest.raises(AssertionError, match="Conflicting lock"):
            commit(site.database, "create table lost as select 1")
        os.replace(source, target)

    monkeypatch.setattr("pathlib.Path.replace", replace)
    assert published.replace_with(tmp_path / "copy.duckdb", state)
    assert not (tmp_path / "copy.duckdb").exists()


def test_a_file_that_appears_during_a_first_run_is_not_overwritten(tmp_path):
    published = Published(tmp_path / "new.duckdb", False, Progress(None))
    state = published.copy_to(tmp_path / "copy.duckdb")
    (tmp_path / "copy.duckdb").write_text("built")
    published.path.write_text("theirs")
    with pytest.raises(UsageError, match="never overwritten"):
        published.replace_with(tmp_path / "copy.duckdb", state)
    assert published.path.read_text() == "theirs"


def test_a_log_without_its_database_is_refused(tmp_path):
    published = Published(tmp_path / "new.duckdb", False, Progress(None))
    Path(f"{published.path}.wal").write_bytes(b"changes")
    with pytest.raises(UsageError, match="no longer there"):
        published.copy_to(tmp_path / "copy.duckdb")


def test_the_blank_file_that_a_client_leaves_makes_way(site, tmp_path):
    published = Published(tmp_path / "blank.duckdb", False, Progress(None))
    commit(published.path, "select 1")
    state = published.copy_to(tmp_path / "copy.duckdb")
    assert not (tmp_path / "copy.duckdb").exists()
    results = site.database.read_bytes()
    assert published.replace_with(site.database, state)
    assert published.path.read_bytes() == results
