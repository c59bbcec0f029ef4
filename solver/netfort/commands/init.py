"""`netfort init`: an editable copy of the example study."""

import argparse
import shlex
import shutil
from pathlib import Path

from netfort.commands import Commands
from netfort.errors import UsageError
from netfort.resources import EXAMPLE_STUDY


def register(commands: Commands) -> None:
    summary = "make an editable copy of the example study"
    parser = commands.add_parser("init", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="nothing in it is overwritten")
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    from netfort.results.output import require_folder

    folder: Path = arguments.folder
    require_folder(folder)
    _refuse_if_taken(folder)
    # Contents only, so that the copy is editable even where the installation is read-only.
    for source in sorted(EXAMPLE_STUDY.rglob("*.*")):
        target = folder / source.relative_to(EXAMPLE_STUDY)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    print(f"Copied the synthetic example to {folder}. Its README.md says what each file holds.")
    print(f"Next: netfort run {shlex.quote(str(folder))}")


def _refuse_if_taken(folder: Path) -> None:
    """Compare names without their endings: beside nodes.xlsx, nodes.csv would spoil a study."""
    stems = {source.stem.lower() for source in EXAMPLE_STUDY.iterdir()}
    taken = sorted(path.name for path in folder.glob("*") if path.stem.lower() in stems)
    if taken:
        raise UsageError(
            f"{folder} already holds {', '.join(taken)}, so nothing was written. "
            "Name a new or empty folder."
        )
