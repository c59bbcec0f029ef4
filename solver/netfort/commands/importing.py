"""`netfort import`: a published network as a study folder."""

import argparse
import shlex
import sys
from pathlib import Path

from netfort.commands import Commands


def register(commands: Commands) -> None:
    summary = "turn a published network into a study folder"
    parser = commands.add_parser("import", help=summary, description=f"{summary.capitalize()}.")
    formats = parser.add_subparsers(title="formats", metavar="FORMAT", required=True)
    indp = formats.add_parser(
        "indp",
        help="the INDP testbed of Shelby County, 2015 or extended",
        description="Import MURI_INDP_data.txt with its probM*.txt files, or a set of "
        "*Nodes.csv, *Arcs.csv and Interdep.csv files.",
    )
    indp.add_argument("source", type=Path, metavar="SOURCE", help="the folder of published files")
    indp.add_argument("folder", type=Path, metavar="FOLDER", help="a new or empty folder")
    indp.add_argument(
        "--reverse",
        action="append",
        default=[],
        metavar="NETWORK",
        help="read this network's positive figures as demand, not supply; may be repeated",
    )
    indp.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    from netfort.importers.indp import import_indp
    from netfort.importers.writing import require_empty, write_study
    from netfort.terminal import format_table, printable

    require_empty(arguments.folder)
    imported = import_indp(arguments.source, arguments.reverse)
    write_study(arguments.folder, imported.tables)

    networks = imported.networks
    print(f"Read {imported.title}. A positive figure is a supply, unless reversed.\n")
    print(format_table([name.replace("_", " ") for name in networks.columns], networks.rows()))
    print("", *map(printable, imported.remarks), "", sep="\n")
    written = [f"{name}.csv ({table.height:,})" for name, table in imported.tables.items()]
    print(f"Wrote {', '.join(written)} to {arguments.folder}.")
    if "hazards" in imported.tables:
        names = ", ".join(imported.tables["hazards"]["hazard"].unique(maintain_order=True))
        print(f"Hazards are used when [scenarios] use names them in study.toml: {names}.")
    print(f"Next: netfort run {shlex.quote(str(arguments.folder))}", flush=True)
    for warning in imported.warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)
