"""Writes tables as a new study folder: all of them or none, and never over anything."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from netfort.errors import UsageError
from netfort.results.output import require_folder
from netfort.tabular.listing import entries


def require_empty(folder: Path) -> None:
    require_folder(folder)
    if entries(folder):
        raise UsageError(f"{folder} is not empty, so nothing was written. Name a new folder.")


def write_study(folder: Path, tables: Mapping[str, pl.DataFrame]) -> None:
    require_empty(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".netfort-", dir=folder) as scratch:
        # nodes.csv comes last: until it is there, the folder is not taken for a study.
        names = sorted(tables, key=lambda name: name == "nodes")
        for name in names:
            shortest = pl.col(pl.Float64).cast(pl.String).str.strip_suffix(".0")
            text = tables[name].with_columns(shortest).write_csv()
            Path(scratch, name).write_text(text, encoding="utf-8", newline="")
        for name in names:
            Path(scratch, name).rename(folder / f"{name}.csv")
