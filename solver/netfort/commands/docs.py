"""`netfort docs`: dbt's documentation site for a results database."""

import argparse
from pathlib import Path

from netfort.commands import Commands, add_database_option


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "docs",
        help="write dbt's documentation site, with the lineage graph",
        description="Write dbt's documentation site as one HTML file that works offline.",
    )
    add_database_option(parser)
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("netfort-docs"),
        metavar="FOLDER",
        help="where index.html goes (default: %(default)s)",
    )
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    from netfort.results.site import write_site

    print(write_site(arguments.db, arguments.out))
