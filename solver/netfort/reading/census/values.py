"""Census cells as numbers: sentinels and annotations are missing, top codes are their bound."""

from collections.abc import Collection, Mapping

import polars as pl

from netfort.reading.findings import Action, Findings, counted, first_few, quoted
from netfort.reading.grid import Grid
from netfort.reading.numbers import parse_numbers

# The Bureau's annotations, what R, Stata and Excel write for a gap, and -999 from the CDC's SVI.
_ANNOTATION = r"(?i)^(?:[-–—.]|n|\(?x\)?|\*+|null|none|nan?|#?n/a|\(na\))$"
_SENTINEL = (
    r"^-(?:"
    + "|".join(rf"{digit}{{3}}(?:[,. \xa0\u202f']?{digit}{{3}}){{2}}" for digit in "235689")
    + r"|999)(?:[.,]0+)?$|^-(?:2[.,]2+|3[.,]3+|5[.,]5+6?|6[.,]6+7?|8[.,]8+9?|9[.,]9+)[eE]\+?0?8$"
    + r"|^-1(?:[.,]0+)?[eE]\+?0?9$"
)
_BOUND = r"^\$?([0-9]{1,3}(?:,[0-9]{3})+|[0-9]+(?:\.[0-9]+)?) ?[+-]$"


def annotated(value: str, annotation: str) -> pl.Expr:
    """A value with an annotation beside it is only a placeholder, so the annotation is read."""
    note = pl.col(annotation)
    is_meant = note.str.contains(_BOUND) | note.is_in(["-", "N", "(X)"])
    return pl.when(is_meant).then(note).otherwise(pl.col(value)).alias(value)


def read_values(
    cells: pl.DataFrame,
    columns: Mapping[str, str],
    counts: Collection[str],
    grid: Grid,
    findings: Findings,
    decimal: str | None,
) -> pl.DataFrame:
    """`cells` with `columns` (each with its name in messages) as floats.

    `counts` are those that cannot be negative.
    """
    gaps, bounds, whole, written = [], [], [], {}
    for key, name in columns.items():
        text = pl.col(key)
        odd = cells.select("row", text=text, column=pl.lit(name)).filter(
            ~pl.col("text").str.contains(r"^[0-9]{1,15}$")
        )
        if odd.height:
            is_gap = pl.col("text").str.contains(f"{_SENTINEL}|{_ANNOTATION}")
            gaps.append(odd.filter(is_gap))
            bounds.append(odd.filter(pl.col("text").str.contains(_BOUND)))
            bound = text.str.extract(_BOUND).str.replace_all(",", "", literal=True)
            number = pl.coalesce(bound, text.str.replace(r"([0-9])\s?%$", "${1}"))
            is_missing = text.is_in(gaps[-1]["text"].unique().implode())
            cells = cells.with_columns(pl.when(~is_missing).then(number).alias(key))
        if odd.height and odd.height > gaps[-1].height:
            written[key] = name
        else:
            whole.append(key)
    _note(gaps, "set aside", "missing values", "read as missing", grid.file, findings)
    _note(bounds, "assumed", "top codes", "read as the bound", grid.file, findings)
    cells = cells.with_columns(pl.col(key).cast(pl.Float64) for key in whole)
    cells = parse_numbers(cells, written, grid, findings, decimal)
    for key in written:
        if key in counts:
            findings.problem_rows(
                grid.file,
                cells.select("row", value=key).filter(pl.col("value") < 0),
                lambda row: f"{quoted(format(row['value'], '.15g'))} is negative",
                "Leave the cell empty if the value is unknown",
                column=columns[key],
            )
    return cells


def _note(
    parts: list[pl.DataFrame], action: Action, topic: str, how: str, file: str, findings: Findings
) -> None:
    if not any(part.height for part in parts):
        return
    cells = pl.concat(parts).sort("row", maintain_order=True)
    texts = [quoted(text) for text in cells["text"].unique(maintain_order=True)]
    findings.note(
        action,
        topic,
        f"{counted(cells.height, 'cell')} {how}: {first_few(texts)}",
        file=file,
        row=cells["row"][0],
        column=cells["column"][0],
        count=cells.height,
    )
