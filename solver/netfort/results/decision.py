"""Keeps the ranking and the recommendation at hand for a series of queries."""

from collections.abc import Iterator
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

_VIEWS = ("ranking", "recommendation")


@contextmanager
def ranked_once(connection: DuckDBPyConnection) -> Iterator[None]:
    """Temporary tables hide these views, which would compute TOPSIS again for every query."""
    for name in _VIEWS:
        connection.execute(f"create temporary table {name} as from {name}")
    yield
    for name in _VIEWS:
        connection.execute(f"drop table temp.{name}")
