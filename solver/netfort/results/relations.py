"""The tables and views that a results database offers its readers."""

from duckdb import DuckDBPyConnection

_RELATIONS = """
with relations as (
    select database_name, schema_name, table_name, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_name, comment from duckdb_views() where not internal
)
select table_name, coalesce(comment, '')
from relations
where database_name = current_database() and schema_name = 'main'
order by table_name != 'recommendation', table_name != 'ranking', table_name
"""


def relations(connection: DuckDBPyConnection) -> dict[str, str]:
    """The description of everything in schema `main`, by name, with the conclusions first."""
    return dict(connection.execute(_RELATIONS).fetchall())
