"""Answers a named query, or one of the user's own, without the means to change anything."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
from duckdb import DuckDBPyConnection, StatementType

from netfort.database import identifier, is_damage, open_results
from netfort.errors import UsageError
from netfort.results.hidden_functions import refuse_hidden_functions
from netfort.results.named import NamedQuery, named_queries
from netfort.results.parameters import bindable, refuse_unknown, typed_values
from netfort.results.relations import relations
from netfort.results.stand_ins import provide_stand_ins
from netfort.results.suggestions import suggest

# A read-only file still lets SQL write others (COPY, ATTACH) and download extensions. Without
# external access, DuckDB 1.5 would still let EXPLAIN ANALYZE COPY overwrite the database itself.
_SEAL = """
set temp_directory = '';
set autoload_known_extensions = false;
set enable_external_access = false;
set disabled_filesystems = 'LocalFileSystem';
set lock_configuration = true;
"""
# MULTI is a PIVOT that first has to find its columns.
_READING = {
    StatementType.SELECT,
    StatementType.MULTI,
    StatementType.EXPLAIN,
    StatementType.PRAGMA,
    StatementType.CALL,
}
_ONLY_READS = (
    "`netfort query` only reads the database, and no other file. To save an answer, redirect "
    "--format csv or use `netfort export`; for anything else, use a DuckDB client."
)


class Answer(NamedTuple):
    columns: list[str]
    rows: list[tuple[Any, ...]]


def answer(database: Path, text: str, given: dict[str, str], dialect: str = "duckdb") -> Answer:
    """Run `text`, which is the name of a query or a statement in `dialect`."""
    if re.search("[\ud800-\udfff]", "".join([text, *given, *given.values()])):
        raise UsageError("the query or a parameter is not UTF-8. Set the terminal to UTF-8.")
    with open_results(database) as connection:
        connection.execute(_SEAL)
        try:
            if is_named(text):
                connection.execute(prepare_named(connection, text, given))
            else:
                _run_own(connection, _in_duckdb_sql(text, dialect), given)
            return Answer([column[0] for column in connection.description], connection.fetchall())
        except duckdb.Error as error:
            if is_damage(error):
                raise
            raise UsageError(_explain(connection, error)) from None


def is_named(text: str) -> bool:
    return re.fullmatch(r"[\w./-]+", text) is not None


def prepare_named(connection: DuckDBPyConnection, name: str, given: dict[str, str]) -> str:
    """Check and set a named query's parameters, and return its SQL."""
    query = _find(connection, name)
    refuse_hidden_functions(connection)
    provide_stand_ins(connection)
    _set_variables(connection, typed_values(connection, query, given))
    return query.sql


def _find(connection: DuckDBPyConnection, name: str) -> NamedQuery:
    queries = named_queries()
    if name in relations(connection):
        raise UsageError(f'{name} is a table, not a named query. Try: netfort query "from {name}"')
    refuse_unknown([name], queries, "named query")
    return queries[name]


def _set_variables(connection: DuckDBPyConnection, values: dict[str, object]) -> None:
    for name, value in values.items():
        connection.execute(f"set variable {identifier(name)} = ?", [value])


def _run_own(connection: DuckDBPyConnection, sql: str, given: dict[str, str]) -> None:
    """A parameter is `$name` or, as in the named queries, `getvariable('name')`."""
    statements = connection.extract_statements(sql)
    if any(statement.type not in _READING for statement in statements):
        raise UsageError(_ONLY_READS)
    if len(statements) != 1:
        raise UsageError(f"give one SQL statement, not {len(statements)}.")
    placeholders = sorted(statements[0].named_parameters)
    variables = re.findall(r"getvariable\(\s*'([^']+)'", sql, re.IGNORECASE)
    refuse_unknown(given, [*placeholders, *variables], "parameter")
    if missing := [f"--param {name}=VALUE" for name in placeholders if name not in given]:
        raise UsageError(f"the query needs {' '.join(missing)}.")
    _set_variables(connection, {name: given[name] for name in variables if name in given})
    connection.execute(sql, {name: bindable(given[name]) for name in placeholders})


def _in_duckdb_sql(sql: str, dialect: str) -> str:
    if dialect == "duckdb":
        return sql
    import sqlglot

    try:
        return ";\n".join(
            sqlglot.transpile(sql, dialect, "duckdb", unsupported_level=sqlglot.ErrorLevel.RAISE)
        )
    except sqlglot.errors.SqlglotError as error:
        reason = str(error).splitlines()[0].rstrip(". ")
        raise UsageError(f"this {dialect} SQL cannot be translated: {reason}.") from None


def _explain(connection: DuckDBPyConnection, error: duckdb.Error) -> str:
    """DuckDB's message, but with hints that point to the results and not to its own tables."""
    message = str(error).strip()
    if isinstance(error, duckdb.PermissionException):
        return _ONLY_READS
    if table := re.match(r'Catalog Error: Table with name "?(.+?)"? does not exist!', message):
        if table[1] == "plan_items":
            return (
                "an earlier netfort wrote this database, without plan_items. Run the study again."
            )
        return f"there is no table {table[1]!r}. {suggest(table[1], relations(connection))}"
    if extension := re.search(r"exists in the (\w+) extension", message):
        return f"this needs DuckDB's {extension[1]} extension, which `netfort query` does not load."
    return message
