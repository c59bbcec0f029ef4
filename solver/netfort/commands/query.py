"""`netfort query`: a named query or any SQL, on the results."""

import argparse
import io
import sys

from netfort.commands import Commands, add_database_option


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "query",
        help="answer a named query or SQL from the results",
        description="Answer a named query or one SQL statement. The database is only read.",
    )
    parser.add_argument(
        "query", nargs="?", metavar="NAME|SQL", help="leave it out to list the named queries"
    )
    add_database_option(parser)
    parser.add_argument(
        "--format",
        choices=["table", "csv", "json"],
        default="table",
        help="how to print the answer (default: %(default)s)",
    )
    parser.add_argument(
        "--param",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a parameter of a named query, or the value of $KEY in SQL; may be repeated",
    )
    parser.add_argument(
        "--dialect",
        type=str.lower,
        choices=["duckdb", "postgres", "tsql", "bigquery", "snowflake"],
        default="duckdb",
        help="the dialect that the SQL is written in (default: %(default)s)",
    )
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    if arguments.query is None:
        from netfort.results.named import listing

        print(listing())
        print("\nRun one with: netfort query NAME [--param KEY=VALUE]...")
        print('Or write SQL:  netfort query "show tables"')
        return

    from netfort.results.formats import write_csv, write_json
    from netfort.results.parameters import split_pairs
    from netfort.results.query import answer
    from netfort.terminal import format_table, printable, write_data

    given = split_pairs(arguments.param)
    columns, rows = answer(arguments.db, arguments.query, given, arguments.dialect)
    text = io.StringIO(newline="")
    if arguments.format == "csv":
        for note in write_csv(text, columns, rows):
            print(f"note: {note}", file=sys.stderr)
        write_data(text.getvalue())
    elif arguments.format == "json":
        write_json(text, columns, rows)
        write_data(text.getvalue())
    elif columns == ["explain_key", "explain_value"]:
        print(*(printable(line) for _, plan in rows for line in plan.splitlines()), sep="\n")
    else:
        print(format_table(columns, rows))
        if not rows:
            print("(no rows)", file=sys.stderr)
