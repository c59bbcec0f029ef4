"""Rows as CSV and as JSON."""

import csv
import json
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import chain, count
from typing import TextIO

Rows = Iterable[Sequence[object]]

# What a spreadsheet would run, quoted or not. A signed number is harmless.
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]")


def plain(value: object) -> object:
    """`value` in the types that JSON has. NaN and infinity, which it lacks, become text."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    return value.isoformat() if isinstance(value, date | time) else str(value)


def cell(value: object) -> object:
    """`value` as null, a boolean, a number or text. Lists and maps become JSON text."""
    value = plain(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def write_csv(file: TextIO, columns: Sequence[str], rows: Rows) -> list[str]:
    """Write CSV that a spreadsheet can open safely, and return a note if that changed any text."""
    guarded = 0

    def field(value: object) -> object:
        nonlocal guarded
        if isinstance(value, str) and _FORMULA.match(value):
            guarded += 1
            return f"'{value}"
        if isinstance(value, bool):
            return "true" if value else "false"
        return cell(value)

    writer = csv.writer(file, lineterminator="\n")
    writer.writerows(map(field, row) for row in chain([columns], rows))
    note = f"text that a spreadsheet would run as a formula now starts with ' (cells: {guarded})"
    return [note] if guarded else []


def write_json(file: TextIO, columns: Sequence[str], rows: Rows) -> None:
    """Write an array of objects, one to a line."""
    keys = distinct(columns)
    objects = (plain(dict(zip(keys, row, strict=True))) for row in rows)
    lines = ",".join(f"\n  {json.dumps(item, ensure_ascii=False)}" for item in objects)
    file.write(f"[{lines}\n]\n")


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that repeats an earlier one in any case."""
    chosen: dict[str, str] = {}
    for name in names:
        candidates = chain([name], (f"{name}_{number}" for number in count(2)))
        free = next(candidate for candidate in candidates if candidate.lower() not in chosen)
        chosen[free.lower()] = free
    return list(chosen.values())
