"""`netfort report`: the results as one HTML file."""

import argparse
from pathlib import Path

from netfort.commands import Commands, add_database_option


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "report",
        help="write the recommendation, charts and a map as one HTML file",
        description="Write the recommendation, its evidence and a map as one offline HTML file.",
    )
    add_database_option(parser)
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("netfort-report.html"),
        metavar="FILE",
        help="the file to write (default: %(default)s)",
    )
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    from netfort.database import open_results

    with open_results(arguments.db) as connection:
        from netfort.report.page import write_report

        write_report(connection, arguments.out)
    print(f"Wrote {arguments.out}. Open it in a browser; it needs no network.")
