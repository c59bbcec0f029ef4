"""Schema `main` as one Excel workbook: the pages for people, the contents, then every table."""

from pathlib import Path

from duckdb import DuckDBPyConnection
from xlsxwriter import Workbook
from xlsxwriter.exceptions import XlsxFileError

from netfort.database import identifier
from netfort.results.decision import ranked_once
from netfort.results.exports.front_sheets import front_sheets
from netfort.results.exports.sheets import CHARACTERS_PER_CELL, Book
from netfort.results.exports.tables import Exported, readable_tables, stream
from netfort.results.formats import distinct

# The header takes one of a sheet's 1,048,576 rows.
ROWS_PER_SHEET = 1_048_575
# Of the 31 characters of a sheet's name, some are kept for a number.
_NAME_LENGTH = 27
# Excel keeps the name "History" for itself.
_TAKEN_NAMES = ("summary", "what to buy", "calculation", "inputs", "contents", "history")


def export_workbook(connection: DuckDBPyConnection, folder: Path) -> list[str]:
    tables, notes = readable_tables(connection)
    parts = []
    # Polygons do not fit in cells. They are in every other format.
    for table in (table for table in tables if table.name != "areas"):
        [(count,)] = connection.execute(f"select count(*) from {identifier(table.name)}").fetchall()
        starts = range(0, max(count, 1), ROWS_PER_SHEET)
        parts += [(table, start, min(count - start, ROWS_PER_SHEET)) for start in starts]
        if len(starts) > 1:
            notes.append(f"{table.name} has more rows than fit a sheet, so it takes {len(starts)}")
    stems = (table.stem[:_NAME_LENGTH] for table, _, _ in parts)
    names = distinct([*_TAKEN_NAMES, *stems])[len(_TAKEN_NAMES) :]
    try:
        _write(connection, folder, dict(zip(names, parts, strict=True)), notes)
    except XlsxFileError as error:
        raise error.args[0] from None  # the OSError behind it
    return notes


def _write(
    connection: DuckDBPyConnection,
    folder: Path,
    sheets: dict[str, tuple[Exported, int, int]],
    notes: list[str],
) -> None:
    with Workbook(folder / "netfort.xlsx", {"constant_memory": True}) as workbook:
        book = Book(workbook)
        with ranked_once(connection):
            pages = front_sheets(connection)
        for name, page in pages.items():
            book.add_page(name, page)
        contents = [(name, count, table.description) for name, (table, _, count) in sheets.items()]
        book.add_table("contents", ["sheet", "rows", "description"], contents).set_column(0, 0, 30)
        for name, (table, start, count) in sheets.items():
            sql = f"{table.query} limit {count} offset {start}"
            book.add_table(name, table.columns, stream(connection, sql))
    notes += [
        f"{place} is cut to Excel's {CHARACTERS_PER_CELL:,} characters a cell"
        for place in sorted(book.cut)
    ]
