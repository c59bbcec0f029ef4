"""Notices when netfort's tables no longer hold what it published."""

import duckdb

from netfort.database import identifier, literal
from netfort.pipeline.ownership import Relation

_TABLES = """
    select lower(schema_name) as schema_name, lower(table_name) as name
    from duckdb_tables() where database_name = current_database()
    intersect select schema_name, name from meta.relations
"""


def record(connection: duckdb.DuckDBPyConnection) -> None:
    """Remember a digest of each table and view that the run built."""
    digests = _digests(connection)
    connection.execute("delete from meta.contents")
    connection.execute(
        "insert into meta.contents values "
        + ", ".join(f"({', '.join(map(literal, (*key, d)))})" for key, d in digests.items())
    )


def altered(connection: duckdb.DuckDBPyConnection) -> list[Relation]:
    """Those whose rows or definition have changed since. Reading them all also finds damage."""
    digests = _digests(connection)
    recorded = connection.execute("from meta.contents order by all").fetchall()
    return [(s, n) for s, n, digest in recorded if digests.get((s, n), digest) != digest]


def is_comparable(connection: duckdb.DuckDBPyConnection) -> bool:
    """DuckDB's hashes, and its text of a view, can change with its version."""
    last = "select arg_max(library_versions['duckdb'], run_id) from meta.runs"
    return connection.execute(last).fetchall() == [(duckdb.__version__,)]


def _digests(connection: duckdb.DuckDBPyConnection) -> dict[Relation, str]:
    """A table's is the sum of its rows' hashes, so their order is of no account."""
    parts = [
        f"select {literal(schema)}, {literal(name)}, "
        f"concat(count(*), ' ', sum(hash(*columns(*)))) from {identifier(schema, name)}"
        for schema, name in connection.execute(_TABLES).fetchall()
    ]
    parts.append(
        """
        select lower(schema_name), lower(view_name), md5(sql) from duckdb_views()
        where database_name = current_database() and not internal
            and (lower(schema_name), lower(view_name))
                in (select (schema_name, name) from meta.relations)
        """
    )
    rows = connection.execute(" union all ".join(parts)).fetchall()
    return {(schema, name): digest for schema, name, digest in rows}
