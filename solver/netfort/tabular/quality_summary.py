"""`data_quality` in a few lines for the terminal."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any


def summarise_quality(rows: Iterable[Mapping[str, Any]], *, notes: bool = False) -> list[str]:
    """A line of counts, then one for each warning and, if asked, each note.

    `rows` are those of `data_quality`, by column name. No rows give no lines.
    """
    findings = sorted(rows, key=lambda row: row["severity"] != "warning")
    counts = Counter(row["severity"] for row in findings)
    if not counts:
        return []
    totals = [f"{count} {name}{'' if count == 1 else 's'}" for name, count in counts.items()]
    shown = [row for row in findings if notes or row["severity"] == "warning"]
    return [
        f"Data quality: {' and '.join(totals)}",
        *(f"  {row['severity']}: {describe(row)}" for row in shown),
    ]


def describe(row: Mapping[str, Any]) -> str:
    """One finding with its place."""
    place = [row["file"]] if row["file"] else []
    place += [f"{part} {row[part]}" for part in ("row", "column") if row[part] is not None]
    return ": ".join(filter(None, [", ".join(place), row["message"]]))
