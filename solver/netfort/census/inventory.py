"""Which of a study's files are census downloads. Imports nothing heavy."""

from pathlib import Path

from netfort.tabular.listing import entries, find

POLYGON_SUFFIXES = (".geojson", ".json", ".zip")


def census_files(folder: Path) -> list[Path]:
    """Every file in the study's `census` folder and its subfolders."""
    found, seen, pending = [], set(), find(folder, "census", ("",))
    while pending:
        path = pending.pop()
        if not path.is_dir():
            found.append(path)
        elif path.resolve() not in seen:
            seen.add(path.resolve())
            pending += entries(path)
    return sorted(found)
