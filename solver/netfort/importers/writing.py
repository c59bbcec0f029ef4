"""Puts files into a study folder: all of them or none."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import polars as pl

from netfort.errors import NetfortError, UsageError
from netfort.results.output import require_folder
from netfort.tabular.listing import entries


def require_empty(folder: Path) -> None:
    require_folder(folder)
    if entries(folder):
        raise UsageError(f"{folder} is not empty, so nothing was written. Name a new folder.")


def as_text(table: pl.DataFrame) -> pl.DataFrame:
    """The cells as they are written, so that neither netfort nor a spreadsheet misreads one."""
    number = pl.col(pl.Float64).fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    number = number.replace("-0", "0")
    text = pl.col(pl.String)
    # A spreadsheet runs what begins like a formula. ="..." is a formula that is that text.
    is_risky = text.str.contains(r"^[=+\-@\t\r]") & ~text.str.contains(r"^[-+]?[0-9.]+$")
    guarded = ('="' + text.str.replace_all('"', '""') + '"').name.keep()
    return table.with_columns(
        # 1.234 could be taken for a thousand where other files have decimal commas.
        number.str.replace(r"^(-?[1-9][0-9]{0,2}\.[0-9]{3})$", "${1}0"),
        pl.when(is_risky).then(guarded).otherwise(text),
    ).cast(pl.String)


def write_study(folder: Path, tables: Mapping[str, pl.DataFrame]) -> None:
    require_empty(folder)
    write_files(folder, {f"{name}.csv": as_text(each).write_csv() for name, each in tables.items()})


def write_files(
    folder: Path, files: Mapping[str, str], moves: Mapping[Path, Path] | None = None
) -> None:
    """Write or replace `files`, after moving others aside. Any failure undoes it all."""
    require_folder(folder)
    try:
        with ExitStack() as undo:
            for missing in [each for each in (*folder.parents[::-1], folder) if not each.exists()]:
                missing.mkdir()
                undo.callback(_quietly_remove, missing)
            with tempfile.TemporaryDirectory(prefix=".netfort-", dir=folder) as scratch:
                _swap_in(folder, Path(scratch), files, moves or {})
            undo.pop_all()
    except OSError as error:
        raise NetfortError(
            f"could not write in {folder}: {error.strerror}. Nothing was changed."
        ) from None


def _swap_in(
    folder: Path, scratch: Path, files: Mapping[str, str], moves: Mapping[Path, Path]
) -> None:
    for name, text in files.items():
        with open(scratch / name, "w", encoding="utf-8", errors="replace", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
    with ExitStack() as undo:

        def move(source: Path, target: Path) -> None:
            source.rename(target)
            undo.callback(target.rename, source)

        for source, target in moves.items():
            target.parent.mkdir(exist_ok=True)
            move(source, target)
        # nodes.csv comes last: until it is there, a new folder is not taken for a study.
        for name in sorted(files, key=lambda name: name == "nodes.csv"):
            if (folder / name).exists():
                (scratch / name).chmod((folder / name).stat().st_mode)
                move(folder / name, scratch / f"{name}.old")
            move(scratch / name, folder / name)
        undo.pop_all()


def _quietly_remove(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
