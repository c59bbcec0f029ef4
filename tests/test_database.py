import os
import shutil

import duckdb
import pytest

from netfort.database import open_results
from netfort.errors import NetfortError, UsageError
from tests.support import rows


@pytest.mark.parametrize(
    "write",
    [
        lambda path, real: None,
        lambda path, real: path.mkdir(),
        lambda path, real: path.write_text("a,b\n"),
        lambda path, real: duckdb.connect(path).close(),
        lambda path, real: path.write_bytes(real.read_bytes()[:20_000]),
    ],
    ids=["missing", "folder", "text", "another database", "cut off"],
)
def test_anything_but_results_gets_one_line_that_says_what_to_run(county_db, tmp_path, write):
    write(tmp_path / "x.duckdb", county_db)
    with pytest.raises(UsageError, match="netfort run") as refusal:
        open_results(tmp_path / "x.duckdb")
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize("name", ["meta.duckdb", "raw.duckdb", "it's?.db", "results.csv"])
def test_the_name_of_the_file_does_not_matter(county_db, tmp_path, name):
    with open_results(shutil.copy(county_db, tmp_path / name)) as connection:
        assert connection.execute("select run_id from runs, raw.settings").fetchall() == [(1,)]


def test_results_are_read_only(county_db):
    with open_results(county_db) as connection, pytest.raises(duckdb.Error, match="read-only"):
        connection.execute("create table mine (x integer)")


def test_a_replaced_file_is_read_afresh_while_the_old_one_is_open(county_db, tmp_path):
    old, new = (shutil.copy(county_db, tmp_path / name) for name in ("old.duckdb", "new.duckdb"))
    duckdb.connect(new).execute("create table marker as select 1").close()
    with duckdb.connect(old, read_only=True):
        os.replace(new, old)
        with open_results(old) as connection:
            assert connection.execute("from marker").fetchall() == [(1,)]


def test_a_writer_is_named(county_db, tmp_path):
    path = shutil.copy(county_db, tmp_path / "x.duckdb")
    with duckdb.connect(path), pytest.raises(NetfortError, match="writing in this process"):
        open_results(path)


def test_the_file_is_in_a_format_that_duckdb_1_4_opens(county_db):
    query = "select tags['storage_version'] from duckdb_databases() where path is not null"
    assert rows(county_db, query) == [("v1.2.0+",)]
