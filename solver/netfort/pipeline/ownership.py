"""Which tables and views are netfort's to rebuild, and which are the analysts' to keep."""

from collections.abc import Set

import duckdb

from netfort.database import identifier
from netfort.errors import NetfortError

Relation = tuple[str, str]  # schema and name, in lower case as DuckDB ignores it

# `create or replace` drops a comment, so the shape tells netfort's relation from an analyst's
# namesake even when their columns are the same.
_SHAPES = """
    with relations as (
        select schema_name, table_name as name, 'table' as kind, comment, column_count
        from duckdb_tables() where database_name = current_database()
        union all
        select schema_name, view_name, 'view', comment, null
        from duckdb_views() where database_name = current_database() and not internal
    )
    select
        lower(schema_name) as schema_name,
        lower(name) as name,
        concat_ws(' ', kind, column_count, if(comment <> '', 'described', null)) as shape
    from relations
"""
# A history table that was altered, and not replaced, stays: its rows have to outlast the run.
_ALTERED_HISTORY = f"""
    from ({_SHAPES}) semi join meta.relations using (schema_name, name)
    where schema_name = 'main' and ends_with(name, '_history') and shape like 'table % described'
"""
_REPLACED_MACRO = """
    select 1 from duckdb_functions()
    where database_name = current_database() and schema_name = 'main'
        and function_type = 'table_macro' and lower(function_name) = 'rank_with'
        and not contains(coalesce(comment, ''), 'rank_with(map')
"""


def record_relations(connection: duckdb.DuckDBPyConnection, built: Set[Relation]) -> None:
    """Remember what this run built."""
    connection.execute(f"create or replace table meta.relations as {_SHAPES}")
    connection.execute(
        "delete from meta.relations where not list_contains(?, [schema_name, name])",
        [[[schema.lower(), name.lower()] for schema, name in built]],
    )


def is_intact(connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether all that the last run built is still there."""
    return not connection.execute(f"from meta.relations except ({_SHAPES})").fetchall()


def make_room(
    connection: duckdb.DuckDBPyConnection, wanted: Set[Relation], run_id: int
) -> list[str]:
    """Rename what analysts keep under a name that netfort builds, and say so for each."""
    names = {(schema.lower(), name.lower()) for schema, name in wanted}
    theirs = connection.execute(
        f"({_SHAPES}) except from meta.relations except ({_ALTERED_HISTORY}) order by all"
    ).fetchall()
    warnings = []
    for schema, name, shape in theirs:
        if (schema, name) not in names:
            continue
        kind, kept = shape.split()[0], f"{name}_before_run_{run_id}"
        clash = f"the {kind} {schema}.{name} is not as netfort left it, and netfort needs the name"
        try:
            connection.execute(
                f"alter {kind} {identifier(schema, name)} rename to {identifier(kept)}"
            )
        except (duckdb.CatalogException, duckdb.DependencyException, duckdb.BinderException):
            raise NetfortError(f"{clash}. Rename or drop it, and run again.") from None
        warnings.append(f"{clash}: it is kept as {schema}.{kept}")
    return warnings


def protect_macro(connection: duckdb.DuckDBPyConnection) -> None:
    """Stop if an analyst's macro has the name of netfort's. DuckDB cannot rename or copy one."""
    if connection.execute(_REPLACED_MACRO).fetchall():
        raise NetfortError(
            "the macro main.rank_with is not netfort's, and netfort needs the name. Create yours "
            "under another, `drop macro table rank_with`, and run again."
        )
