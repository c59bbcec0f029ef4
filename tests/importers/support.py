"""Reading the study that an importer wrote."""

from netfort.study.read import read_study


def by_id(folder, table):
    rows = read_study(folder).tables[f"{table}s"].to_dicts()
    return {row[table]: row for row in rows}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
