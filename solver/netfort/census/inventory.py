"""Which of a study's files are census downloads. Imports nothing heavy."""

from pathlib import Path

from netfort.tabular.listing import STAGED, entries, find

POLYGON_SUFFIXES = (".geojson", ".json", ".zip", ".shp", ".parquet", STAGED)
SHAPEFILE_PARTS = (".dbf", ".prj")


def polygon_files(folder: Path) -> list[Path]:
    """The study's `areas` files, with the other parts of a shapefile."""
    paths = find(folder, "areas", POLYGON_SUFFIXES)
    is_loose = any(path.suffix.lower() == ".shp" for path in paths)
    return paths + (find(folder, "areas", SHAPEFILE_PARTS) if is_loose else [])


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
