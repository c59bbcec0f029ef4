"""Keeps an analyst's macros from standing in for the DuckDB functions that netfort calls."""

import re
from pathlib import Path

import duckdb

from netfort.database import identifier
from netfort.errors import NetfortError
from netfort.resources import DBT_PROJECT, QUERIES

# Written without a function call, as any could be the one that is hidden.
_FUNCTIONS = """
    select schema_name, function_name, internal from system.main.duckdb_functions()
    where internal
        or (database_name = 'netfort' and schema_name in ('main', 'staging', 'intermediate'))
"""
# What syntax such as count(*), [1, 2] or a.b stands for.
_IMPLIED = re.compile(r"\W+|count_star|list_value|struct_pack|(?:array|struct)_extract|row")


def refuse_hidden_functions(connection: duckdb.DuckDBPyConnection) -> None:
    """DuckDB prefers the database's macro to its own function, even within a stored view."""
    functions = connection.execute(_FUNCTIONS).fetchall()
    built_in = {name for _, name, is_internal in functions if is_internal}
    hiding = sorted({(s, n.lower()) for s, n, is_internal in functions if not is_internal})
    for schema, name in hiding:
        if name in built_in and (_IMPLIED.fullmatch(name) or _is_called(name)):
            raise NetfortError(
                f"the macro {schema}.{name} hides DuckDB's own {name}, which would change "
                "netfort's results. Create yours under another name or in a schema of your own, "
                f"then `drop macro {identifier(schema, name)}`. Nothing was changed."
            )


def _is_called(name: str) -> bool:
    package = Path(__file__).parents[1]
    files = [*QUERIES.glob("*.sql"), *(DBT_PROJECT / "macros").rglob("*.sql")]
    files += [*(DBT_PROJECT / "models").rglob("*.sql"), *(DBT_PROJECT / "tests").glob("*.sql")]
    files += [
        f for part in ("pipeline", "report", "results") for f in (package / part).rglob("*.py")
    ]
    call = re.compile(rf"(?<![\w.]){re.escape(name)}\(")
    return any(call.search(file.read_text(encoding="utf-8")) for file in files)
