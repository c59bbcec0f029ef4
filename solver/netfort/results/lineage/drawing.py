"""A column's lineage as text: a tree back to the sources, then the source columns by table."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from netfort.results.lineage.graph import Lineage
from netfort.results.lineage.statement import TableColumn


def draw(lineage: Lineage, column: TableColumn) -> str:
    values = lineage.sources(column)
    choosers = lineage.sources(column, with_row_choosers=True) - values
    sections = [
        [lineage.description(column)],
        [*_branch(lineage, column, "", "", set())],
        _listed("Its values come from these source columns:", values),
        _listed("These can decide which rows count, through joins, filters and groups:", choosers),
    ]
    return "\n\n".join("\n".join(section) for section in sections if any(section))


def _branch(
    lineage: Lineage, column: TableColumn, lead: str, indent: str, drawn: set[tuple[str, ...]]
) -> Iterator[str]:
    label = ".".join(column if lineage.is_source(column) else column[1:])
    parents = sorted(lineage.parents(column))
    # All the columns of a solver step have the same inputs, which are drawn once.
    is_declared = lineage.is_declared(column)
    key = column[:2] if is_declared else column
    if parents and key in drawn:
        yield f"{lead}{label}  (see above)"
        return
    drawn.add(key)
    yield f"{lead}{label}{'  (by its declared inputs)' if is_declared else ''}"
    for parent in parents:
        fork, rail = ("└─ ", "   ") if parent == parents[-1] else ("├─ ", "│  ")
        yield from _branch(lineage, parent, indent + fork, indent + rail, drawn)


def _listed(heading: str, columns: Iterable[TableColumn]) -> list[str]:
    lines = [
        f"  {schema}.{table}: {', '.join(column.name for column in group)}"
        for (schema, table), group in groupby(sorted(columns), key=lambda column: column[:2])
    ]
    return [heading, *lines] if lines else []
