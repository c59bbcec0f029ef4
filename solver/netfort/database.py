"""Opening a results database, and telling one from any other file."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from netfort.errors import NetfortError, UsageError
from netfort.interrupts import stop_on_interrupt

if TYPE_CHECKING:
    import polars as pl

# The layout of the file. Raise it together with a step in `netfort.pipeline.migrations`.
FORMAT_VERSION = 2

# The name that a results file is attached under. DuckDB would otherwise name it after the file,
# and in `history.duckdb` the table `history.runs` would be ambiguous.
CATALOG = "netfort"

_REMEDY = "Make one with `netfort run STUDY`, or name yours with --db."

_DAMAGE = re.compile(
    r"^(?:[\w ]+ Error: )?(?:Corrupt database|Could not read \w+ bytes|Failure while replaying WAL)"
    r"|^Serialization Error|has been invalidated.*Corrupt database"
)

_CONTENTS = " union all ".join(
    f"select 1 from duckdb_{kind}() where database_name = current_database() {condition}"
    for kind, condition in (
        *((kind, "and not internal") for kind in ("tables", "views", "functions", "types")),
        ("sequences", ""),
    )
)


class ForeignFile(UsageError):
    """The file is not one that netfort wrote."""

    def __str__(self) -> str:
        return f"{self.args[0]} is not a netfort results database. {_REMEDY}"


class DatabaseBusy(NetfortError):
    """A client has the file open for writing, which shuts out all others."""

    def __init__(self, path: Path, holder: str) -> None:
        super().__init__(path, holder)
        self.holder = holder

    def __str__(self) -> str:
        return (
            f"{self.args[0]} is open for writing in {self.holder}. Close it there, or open it "
            "read-only."
        )


class Damaged(UsageError):
    """DuckDB finds the file cut off or corrupt."""

    def __init__(self, path: str | Path, error: object) -> None:
        super().__init__(path, str(error).splitlines()[0])

    def __str__(self) -> str:
        return (
            f"{self.args[0]} is damaged ({self.args[1]}). Restore it from a backup. Or move it "
            "away, with any .wal files, and use `netfort run` again: that makes new results, but "
            "without the history and any tables of your own."
        )


def is_damage(error: BaseException) -> bool:
    """Damage shows on opening a file, or only once a query reads that part of it."""
    return isinstance(error, duckdb.Error) and bool(_DAMAGE.search(str(error).partition("\n")[0]))


def literal(text: str | Path) -> str:
    """`text` as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(*parts: str) -> str:
    """A quoted SQL name, qualified if there are several parts."""
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts)


def attach(path: Path, *options: str, catalog: str = CATALOG) -> duckdb.DuckDBPyConnection:
    """A connection whose default catalog is the DuckDB file now at `path`.

    `duckdb.connect(path)` would hand back whatever this process opened under that name before,
    even once a refresh has replaced it, and would fetch an extension to open an SQLite file.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    stop_on_interrupt(connection)
    try:
        settings = ", ".join(["type duckdb", *options])
        connection.execute(
            f"attach {literal(path.absolute())} as {identifier(catalog)} ({settings})"
        )
        connection.execute(f"use {identifier(catalog)}")
    except BaseException:
        connection.close()
        raise
    return connection


def format_version(connection: duckdb.DuckDBPyConnection) -> int | None:
    """The format of a results database, or None if netfort did not write it."""
    try:
        rows = connection.execute("select format_version from meta.netfort").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    return rows[0][0] if rows and isinstance(rows[0][0], int) else None


def read_database(path: Path) -> duckdb.DuckDBPyConnection:
    """Open, read-only, a results database of this format or an earlier one, or a blank file.

    A client leaves a blank DuckDB file, with nothing in it, on opening a name that is not there.
    """
    if not path.is_file():
        raise ForeignFile(path)
    try:
        connection = attach(path, "read_only")
    except duckdb.Error as error:
        raise explain_failure(path, error) from None
    try:
        version = format_version(connection)
        if version is None and connection.execute(_CONTENTS).fetchall():
            raise ForeignFile(path)
        if version is not None and version > FORMAT_VERSION:
            raise UsageError(
                f"{path} was written by a newer netfort (format {version}; this one reads up to "
                f"{FORMAT_VERSION}). Upgrade netfort."
            )
    except BaseException as error:
        connection.close()
        if is_damage(error):
            raise Damaged(path, error) from None
        raise
    return connection


def open_results(path: str | Path) -> duckdb.DuckDBPyConnection:
    """Open a results database, of this format or an earlier one, for reading.

    Any other file is a one-line `UsageError`.
    """
    path = Path(path)
    if not path.exists():
        raise UsageError(f"there is no results database at {path}. {_REMEDY}")
    connection = read_database(path)
    if format_version(connection) is None:
        connection.close()
        raise ForeignFile(path)
    return connection


def read_records(
    connection: duckdb.DuckDBPyConnection, query: str, *parameters: object
) -> list[dict[str, Any]]:
    """The rows of a query, each by column name."""
    result = connection.execute(query, parameters)
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


def as_frame(rows: duckdb.DuckDBPyRelation) -> "pl.DataFrame":
    """Through Arrow's stream, since DuckDB's own `pl()` needs pyarrow."""
    import polars as pl

    return pl.DataFrame(rows)


def records_if_there(
    connection: duckdb.DuckDBPyConnection, relation: str, query: str, *parameters: object
) -> list[dict[str, Any]]:
    """The same, or no rows where an earlier netfort wrote the file and built no such relation."""
    built = "from meta.relations where schema_name = 'main' and name = ?"
    is_there = connection.execute(built, [relation]).fetchall()
    return read_records(connection, query, *parameters) if is_there else []


def explain_failure(path: Path, error: duckdb.Error) -> NetfortError:
    """Why a file could not be opened, for the user."""
    reason = str(error).splitlines()[0]
    if holder := re.search(r"Conflicting lock is held in (.*?PID \d+\)?)", reason):
        return DatabaseBusy(path, holder[1])
    if "file handle conflict" in reason:
        return DatabaseBusy(path, "this process")
    if "Conflicting lock" in reason or "used by another process" in reason:
        return DatabaseBusy(path, "another client")
    if "not a valid DuckDB database" in reason:
        return ForeignFile(path)
    if is_damage(error) or isinstance(error, duckdb.InternalException):
        return Damaged(path, error)
    return UsageError(
        f"{path} cannot be opened ({reason}). Check that you may read it, and that no newer "
        "DuckDB wrote it."
    )
