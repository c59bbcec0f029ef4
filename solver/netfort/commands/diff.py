"""`netfort diff`: what the last run changed."""

import argparse
import json
from contextlib import closing

from netfort.commands import Commands, add_database_option


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "diff",
        help="show what the last run changed",
        description="Compare the last run with the one before: the areas and nodes whose SoVI rank "
        "changed, how the recommended plan moved, and how the previous plan scores now.",
    )
    add_database_option(parser)
    parser.add_argument(
        "--format", choices=("table", "json"), default="table", help="default: %(default)s"
    )
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    from netfort.database import open_results
    from netfort.results.changes import describe_changes, read_changes

    with closing(open_results(arguments.db)) as connection:
        changes = read_changes(connection)
    as_json = arguments.format == "json"
    print(json.dumps(changes, indent=2) if as_json else describe_changes(changes))
