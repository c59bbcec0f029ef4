"""Warns where headers state units that disagree, since netfort converts none."""

import re

from netfort.tabular.columns import unit_of
from netfort.tabular.typed_table import Table

_MULTIPLE = re.compile(r"000|thousand|million|billion|^(?:[kmb]|mn|bn|mm)(?:\W|usd|eur)$|^\W[kmb]$")
# The columns that the model adds up or compares with each other.
_ALIKE = (("supply", "demand", "capacity"), ("unit_cost",), ("attack_effort",))


def warn_of_mixed_units(nodes: Table, links: Table) -> None:
    """A column without a unit agrees with any other, unless that one counts in thousands."""
    for names in _ALIKE:
        columns = [
            (table, title, unit_of(title))
            for table in (nodes, links)
            for name, title in table.written.items()
            if name in names
        ]
        is_scaled = any(_MULTIPLE.search(unit) for _, _, unit in columns)
        if len({unit for _, _, unit in columns if unit or is_scaled}) > 1:
            listed = ", ".join(f"{title!r} in {table.file}" for table, title, _ in columns)
            message = f"these columns need one unit, and netfort converts none: {listed}"
            nodes.findings.warn("suspect", "units", message, count=len(columns))
