"""How census tables are arranged: where the header, labels, GEOIDs and values are."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from netfort.census.geoids import PREFIX
from netfort.census.variables import CensusColumn, code_of
from netfort.tabular import limits
from netfort.tabular.columns import simplified
from netfort.tabular.findings import Findings
from netfort.tabular.text_grid import Cells, Grid, tidy

# Simplified column names, the most trusted first.
GEOID_NAMES = ("geoid", "geoidfq", "affgeoid", "geoid20", "geoid10", "geoid2", "ucgid")
_LOOSE_NAMES = (
    *("fips", "fipscode", "tractfips", "zcta", "zcta5", "zipcodetabulationarea"),
    *("id", "id2", "geography", "tractid", "censustract", "tract", "blockgroup"),
)
# The API splits a GEOID over several columns, of these widths.
PART_WIDTHS = {"state": 2, "county": 3, "tract": 6, "blockgroup": 1, "block": 4}
_AREA_NAMES = ("name", "geodisplaylabel", "geographicareaname")
_LABEL_ROW = re.compile(r"!!|^(?:estimate|margin of error|percent)\b", re.IGNORECASE)
_FACTFINDER = re.compile(r"(H[CD]\d\d)_(?:V[CD]|EST_VC|MOE_VC)(\d{1,4})", re.IGNORECASE | re.ASCII)
_SUMMARY_FILE = re.compile(r"_E\d{3}$", re.IGNORECASE)


def is_known_name(cell: str) -> bool:
    return (
        simplified(cell) in (*GEOID_NAMES, *_LOOSE_NAMES, *PART_WIDTHS) or code_of(cell) is not None
    )


@dataclass(frozen=True)
class Arrangement:
    """Columns are given by their keys in the grid."""

    header: dict[str, str]
    geoid: tuple[str, ...]  # one column, or the API's parts
    has_label_row: bool
    columns: tuple[CensusColumn, ...]
    long_value: str | None  # the values of a table with one row for each area and variable

    def key(self, *names: str) -> str | None:
        """The column with the first of these simplified names that the table has."""
        keys = {simplified(name): key for key, name in reversed(self.header.items())}
        return next((keys[name] for name in names if name in keys), None)

    @property
    def area_name(self) -> str | None:
        return self.key(*_AREA_NAMES)

    @property
    def width(self) -> int:
        return max(int(key[1:]) for key in self.header) + 1

    @property
    def is_summary_file(self) -> bool:
        return any(column.code and _SUMMARY_FILE.search(column.name) for column in self.columns)

    def annotation(self, column: CensusColumn) -> str | None:
        """The column in which the Bureau explains this one's special values."""
        return self.key(f"{simplified(column.name)}a") if column.code else None


def find_arrangement(top: Sequence[Cells], table: str | None) -> Arrangement | None:
    """What the first rows show, if any has a GEOID. `table` is from the file's name."""
    rows = [{f"c{at}": cell for at, cell in enumerate(row) if cell} for row in top]
    for at, header in enumerate(rows):
        if len(header) < 2 or not (geoid := _geoid_columns(header, rows[at + 1 :])):
            continue
        second = rows[at + 1] if at + 1 < len(rows) else {}
        has_labels = not re.search(r"\d{2}", second.get(geoid[0], "")) and (
            simplified(second.get(geoid[0], "")) in ("geography", "id", "id2")
            or any(_LABEL_ROW.search(cell) for cell in second.values())
        )
        names = {key: name for key, name in header.items() if key not in geoid}
        columns = _columns(names, second if has_labels else {}, table)
        return Arrangement(header, geoid, has_labels, columns, _long_value(names))
    return None


def _geoid_columns(header: dict[str, str], below: Sequence[dict[str, str]]) -> tuple[str, ...]:
    keys = {simplified(name): key for key, name in reversed(header.items())}
    candidates = [keys[name] for name in (*GEOID_NAMES, *_LOOSE_NAMES) if name in keys]
    # A spreadsheet cannot damage a GEOID that has its prefix.
    for key in candidates:
        if any(re.match(PREFIX, row.get(key, "")) for row in below):
            return (key,)
    if any(name in keys for name in GEOID_NAMES):
        return (candidates[0],)
    parts = {name: keys[name] for name in PART_WIDTHS if name in keys}
    is_nested = list(parts) in ([*PART_WIDTHS][: len(parts)], ["state", "county", "tract", "block"])
    is_coded = not below or any(
        all(
            re.fullmatch(rf"[0-9]{{1,{PART_WIDTHS[name]}}}", row.get(key, ""))
            for name, key in parts.items()
        )
        for row in below
    )
    if len(parts) > 2 and is_nested and is_coded:
        return tuple(parts.values())
    # A column `Geography` or `Tract` as often holds names, which are no use.
    for key in candidates:
        if not below or any(re.fullmatch(r"\S*\d\S*", row.get(key, "")) for row in below):
            return (key,)
    return tuple(parts.values()) if len(parts) == 2 and is_nested and is_coded else ()


def _columns(
    names: dict[str, str], labels: dict[str, str], table: str | None
) -> tuple[CensusColumn, ...]:
    """FactFinder numbers its columns in its own way, and names the table only in the file's name.

    Its numbers are a detailed table's line numbers unless a heading takes one, which leaves a gap.
    """
    found = {key: match for key, name in names.items() if (match := _FACTFINDER.fullmatch(name))}
    lines = {key: int(match[2]) for key, match in found.items() if match[1].upper() == "HD01"}
    is_by_line = sorted(lines.values()) == list(range(1, len(lines) + 1))
    columns = []
    for key, name in names.items():
        if key in found:
            code = f"{table}_{lines[key]:03}" if table and is_by_line and key in lines else None
            columns.append(CensusColumn(key, name, code, table, labels.get(key)))
        elif _LABEL_ROW.search(name):  # the row of codes was deleted
            columns.append(CensusColumn(key, name, None, table, name))
        else:
            columns.append(CensusColumn.named(key, name, labels.get(key)))
    return tuple(columns)


def _long_value(names: dict[str, str]) -> str | None:
    keys = {simplified(name): key for key, name in names.items()}
    if "variable" not in keys:
        return None
    described = ("variable", "moe", "label", "concept", "year", "geometry", *_AREA_NAMES)
    others = [key for name, key in keys.items() if name not in described]
    return keys.get("estimate") or keys.get("value") or (others[0] if len(others) == 1 else None)


def is_unnamed_table(arrangement: Arrangement) -> bool:
    """Whether the columns are FactFinder's or bare labels, but of no known table."""
    return any(
        column.table is None and (_FACTFINDER.fullmatch(column.name) or "!!" in column.name)
        for column in arrangement.columns
    )


def is_unreadable_factfinder(arrangement: Arrangement, tables: set[str]) -> bool:
    """Whether one of `tables` has neither labels nor column names that give its codes."""
    own = [column for column in arrangement.columns if column.table in tables]
    return bool(own) and not any(column.code or column.label for column in own)


def json_grid(text: str, file: str, findings: Findings) -> Grid | None:
    """The API's reply, a list of rows with the header first; or a list of records."""
    remedy = "Save the reply of the Census API again, or use `netfort census fetch`"
    try:
        rows = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        is_page = text.lstrip().startswith("<")
        message = "this is a web page, not data" if is_page else "the JSON is damaged or cut off"
        findings.problem(file, message, remedy, row=getattr(error, "lineno", None))
        return None
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        if not limits.table_excess(len(rows), len(names)):
            rows = [names, *([row.get(name) for name in names] for row in rows)]
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)):
        findings.problem(file, "the JSON is not a list of rows with the header first", remedy)
        return None
    width = max(1, *map(len, rows))
    if excess := limits.table_excess(len(rows), width):
        findings.problem(file, excess, "Keep only what the study needs")
        return None
    fields = pl.Series("fields", list(map(len, rows)))
    columns = [
        pl.Series(f"c{at}", [_text(row[at]) if at < len(row) else None for row in rows], pl.String)
        for at in range(width)
    ]
    return Grid(file, tidy(pl.DataFrame([fields, *columns]).with_row_index("row", 1)), ",")


def _text(cell: object) -> str | None:
    if cell is None or (isinstance(cell, str) and cell.isascii()):
        return cell
    return str(cell).encode(errors="replace").decode()  # JSON can hold half a surrogate pair
