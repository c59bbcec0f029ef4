"""Which files make up a study. Imports nothing heavy, so that an unchanged refresh is quick."""

from pathlib import Path

TABLES = (
    "nodes",
    "links",
    "networks",
    "dependencies",
    "scenarios",
    "hazards",
    "service_areas",
    "indicators",
)
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
POLYGON_SUFFIXES = (".geojson", ".json", ".zip")


def entries(folder: Path) -> list[Path]:
    """What a folder holds, without hidden files and the ones that Windows and Office leave."""
    if not folder.is_dir():
        return []
    return sorted(
        path
        for path in folder.iterdir()
        if not path.name.startswith((".", "~$", "__MACOSX"))
        and path.name.lower() not in ("thumbs.db", "desktop.ini")
    )


def find(folder: Path, stem: str, suffixes: tuple[str, ...] = TABLE_SUFFIXES) -> list[Path]:
    """The files of that name, in any case and with spaces or hyphens for underscores."""
    return [
        path
        for path in entries(folder)
        if path.suffix.lower() in suffixes
        and path.stem.lower().replace(" ", "_").replace("-", "_") == stem
    ]


def settings_files(folder: Path, config: Path | None) -> list[Path]:
    return [config] if config is not None else find(folder, "study", (".toml",))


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


def study_files(folder: Path, config: Path | None = None) -> list[Path]:
    """Every file that a run would read."""
    paths = [
        *settings_files(folder, config),
        *(path for table in TABLES for path in find(folder, table)),
        *find(folder, "areas", POLYGON_SUFFIXES),
        *census_files(folder),
    ]
    return [path for path in paths if path.is_file()]
