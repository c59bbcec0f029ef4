"""`netfort lineage`: where a column of the results comes from."""

import argparse

from netfort.commands import Commands, add_database_option


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "lineage",
        help="trace a result column back to the study's columns",
        description="Trace a column through the SQL models and the solver to its source columns.",
    )
    parser.add_argument("column", metavar="TABLE.COLUMN", help="such as ranking.closeness")
    add_database_option(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    from netfort.results.lineage.drawing import draw
    from netfort.results.lineage.graph import Lineage
    from netfort.results.project import read_project

    lineage = Lineage(read_project(arguments.db))
    print(draw(lineage, lineage.find(arguments.column)))
