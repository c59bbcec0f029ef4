"""Opening a results database, and telling one from any other file."""

from pathlib import Path

import duckdb

from netfort.errors import NetfortError, UsageError

# The layout of the file. Raise it together with a step in `netfort.pipeline.migrations`.
FORMAT_VERSION = 1

# The name that a results file is attached under. DuckDB would otherwise name it after the file,
# and in `history.duckdb` the table `history.runs` would be ambiguous.
CATALOG = "netfort"


def literal(text: str | Path) -> str:
    """`text` as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(*parts: str) -> str:
    """A quoted SQL name, qualified if there are several parts."""
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts)


def attach(path: Path, *options: str) -> duckdb.DuckDBPyConnection:
    """A connection whose default catalog is the DuckDB file now at `path`.

    `duckdb.connect(path)` would hand back whatever this process opened under that name before,
    even once a refresh has replaced it, and would fetch an extension to open an SQLite file.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    try:
        settings = ", ".join(["type duckdb", *options])
        connection.execute(f"attach {literal(path.absolute())} as {CATALOG} ({settings})")
        connection.execute(f"use {CATALOG}")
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


def refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise UsageError(
            f"{path} was written by a newer netfort (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Upgrade netfort."
        )


def open_results(path: str | Path) -> duckdb.DuckDBPyConnection:
    """Open a results database for reading. Any other file is a one-line `UsageError`."""
    path = Path(path)
    remedy = "Make one with `netfort run STUDY`, or name yours with --db."
    if not path.exists():
        raise UsageError(f"there is no results database at {path}. {remedy}")
    foreign = UsageError(f"{path} is not a netfort results database. {remedy}")
    if not path.is_file():
        raise foreign
    try:
        connection = attach(path, "read_only")
    except duckdb.Error as error:
        reason = str(error).splitlines()[0]
        if "Conflicting lock" in reason or "file handle conflict" in reason:
            raise NetfortError(
                f"{path} is open for writing in another client. Close that, or open it "
                "read-only there."
            ) from None
        if "not a valid DuckDB database" in reason:
            raise foreign from None
        raise UsageError(f"{path} cannot be opened ({reason}). {remedy}") from None
    try:
        version = format_version(connection)
        if version is None:
            raise foreign
        refuse_newer(path, version)
        if version < FORMAT_VERSION:
            raise UsageError(f"{path} has an earlier format. `netfort run STUDY` updates it.")
    except BaseException:
        connection.close()
        raise
    return connection
