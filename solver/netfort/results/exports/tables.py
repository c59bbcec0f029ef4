"""Every table and view of schema `main`, each in a CSV or a Parquet file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from netfort.database import identifier, literal
from netfort.results.formats import distinct, write_csv
from netfort.results.relations import relations


@dataclass(frozen=True)
class Exported:
    name: str
    description: str
    columns: list[str]
    # A name that is safe for a file or a sheet. Analysts' own tables may be called anything.
    stem: str


def readable_tables(connection: DuckDBPyConnection) -> tuple[list[Exported], list[str]]:
    """All that can be read, and a note on each view that no longer works."""
    described = relations(connection)
    stems = distinct(re.sub(r"[^\w-]", "_", name)[:100] for name in described)
    tables, notes = [], []
    for (name, description), stem in zip(described.items(), stems, strict=True):
        try:
            columns = connection.sql(f"from {identifier(name)}").columns
        except duckdb.Error as error:
            notes.append(f"{name} is left out: {str(error).splitlines()[0]}")
        else:
            tables.append(Exported(name, description, columns, stem))
    return tables, notes


def stream(connection: DuckDBPyConnection, sql: str) -> Iterator[tuple[Any, ...]]:
    connection.execute(sql)
    while batch := connection.fetchmany(10_000):
        yield from batch


def export_csv(connection: DuckDBPyConnection, folder: Path) -> list[str]:
    tables, notes = readable_tables(connection)
    for table in tables:
        path = folder / f"{table.stem}.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            rows = stream(connection, f"from {identifier(table.name)}")
            notes += [f"{path.name}: {note}" for note in write_csv(file, table.columns, rows)]
    return notes


def export_parquet(connection: DuckDBPyConnection, folder: Path) -> list[str]:
    tables, notes = readable_tables(connection)
    for table in tables:
        target = literal(folder / f"{table.stem}.parquet")
        connection.execute(f"copy (from {identifier(table.name)}) to {target} (format parquet)")
    return notes
