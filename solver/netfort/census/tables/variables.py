"""Census variables: their codes, their labels, and finding one among a table's columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache

from netfort.tabular.columns import simplified

TABLE = r"(?:[BC]\d{5}[A-I]?|DP\d\d|S\d{4})(?:PR)?"
# B01001_003 and B01001_003E; DP05_0005PE; S1901_C01_002E; a summary file's B01001_E003; B01001003.
_CODE = re.compile(
    rf"({TABLE}(?:_C\d\d)?)(?:_(\d{{3,4}}P?)E?|_E(\d{{3}})|(?<=[BC]\d{{5}})(\d{{3}}))", re.ASCII
)
# Steps of a label that come and go between years and layouts without changing its meaning.
_FILLERS = {"", "estimate", "number", "total", "total population"}


@lru_cache(maxsize=2**14)
def code_of(name: str) -> str | None:
    """The code of the estimate that a column name stands for. Margins of error have none."""
    match = _CODE.fullmatch(re.sub(r"[\s.-]+", "_", name.upper()))
    return match and f"{match[1]}_{match[2] or match[3] or match[4]}"


def table_of(code: str) -> str:
    return code.partition("_")[0]


@lru_cache(maxsize=4096)
def _steps(label: str) -> list[str]:
    text = " ".join(label.casefold().split()).replace("percent estimate", "percent")
    steps = (step.strip(" :") for step in re.split(r"!!|;| - ", text))
    return [step for step in steps if step not in _FILLERS]


@dataclass(frozen=True)
class CensusColumn:
    """A column of a wide table, or one variable's rows in a long one."""

    key: str
    name: str
    code: str | None = None
    table: str | None = None
    label: str | None = None
    alias: str | None = None  # from a second row of the header

    @classmethod
    def named(cls, key: str, name: str, label: str | None = None) -> "CensusColumn":
        code = code_of(name)
        return cls(key, name, code, code and table_of(code), label)

    @cached_property
    def steps(self) -> list[str]:
        return _steps(self.label or "")


class UnknownYear(Exception):
    """A variable's code depends on the year, and neither the year nor a label settles it."""


@dataclass(frozen=True)
class Variable:
    """`name` is a census code or a column's name. `codes` gives its code by year, if that moves."""

    name: str
    labels: tuple[str, ...] = ()
    codes: Mapping[int, str] = field(default_factory=dict, hash=False)

    @cached_property
    def table(self) -> str | None:
        code = code_of(self.name)
        return code and table_of(code)

    def code_in(self, year: int | None) -> str | None:
        return self.codes.get(year or 0) if self.codes else self.name

    def fits(self, column: CensusColumn) -> bool:
        """Whether the column's label is one of this variable's. `*` stands for any words."""
        return column.label is not None and any(
            len(steps) == len(column.steps) and all(map(fnmatchcase, column.steps, steps))
            for steps in map(_steps, self.labels)
        )

    def find(self, columns: Sequence[CensusColumn], year: int | None) -> list[CensusColumn]:
        """The column that holds this variable: several only if their names are the same."""
        if self.table is None:
            return self._find_by_name(columns)
        own = [column for column in columns if column.table == self.table]
        code = self.code_in(year)
        if fitting := [column for column in own if self.fits(column)]:
            # Profiles repeat some labels further down, for a subgroup.
            first = min(
                fitting, key=lambda c: (c.code != code, _natural(c.code or "") or _natural(c.name))
            )
            return [c for c in fitting if c.name == first.name and (c.code or c is first)]
        unchecked = [column for column in own if not (self.labels and column.label)]
        if code is None and any(column.code for column in unchecked):
            raise UnknownYear
        return [column for column in unchecked if code and column.code == code]

    def _find_by_name(self, columns: Sequence[CensusColumn]) -> list[CensusColumn]:
        """tidycensus writes a variable that was named `income` as `incomeE` and `incomeM`."""
        exact = [column for column in columns if column.name == self.name]
        names, wanted = [simplified(column.name) for column in columns], simplified(self.name)
        if wanted not in names and f"{wanted}m" in names:
            wanted += "e"
        return (
            exact
            or [column for column in columns if wanted and simplified(column.name) == wanted]
            or [column for column in columns if wanted and simplified(column.alias or "") == wanted]
        )


def _natural(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,9}", name)]
