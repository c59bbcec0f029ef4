"""How a table's columns are declared, and how a header is matched to them."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, get_args

import polars as pl

# `id` keeps its case and `network` loses it. `text` is never checked. A `rank` is 1, 2 or 3. An
# `amount` is a number from 0, a `positive` one above 0, and a `fraction` lies from 0 to 1. A `word`
# is one of the column's `words`, in any case. A `count` is a whole number from 1. `days` are above
# 0, and may be written in another unit of time. A `weight` is an amount or a percentage.
_Numeric = Literal["number", "degrees", "amount", "positive", "fraction", "count", "days", "weight"]
Kind = Literal["id", "network", "text", "word", "flag", "rank", _Numeric]
NUMERIC: tuple[Kind, ...] = get_args(_Numeric)
_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")


@dataclass(frozen=True)
class Column:
    """`aliases` always mean this column. `loose_aliases` may mean something else, and give way.

    Where something else may stand in for a blank, `is_tracked` adds a flag `has_NAME`. Text that
    `is_remark` is taken from the first column of just that name, and has no say in how the file is
    read, so a table can gain one without any file being refused or read otherwise. A column that
    netfort writes for the user to fill `is_left_blank`, and gets no note while all of it is.
    """

    name: str
    kind: Kind
    required: bool = False
    default: float | bool | str | None = None
    aliases: tuple[str, ...] = ()
    loose_aliases: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    is_tracked: bool = False
    is_remark: bool = False
    is_left_blank: bool = False

    @property
    def default_text(self) -> str:
        return "blank" if self.default is None else str(self.default).lower().removesuffix(".0")

    @property
    def dtype(self) -> pl.DataType:
        if self.kind in NUMERIC:
            return pl.Float64()
        return {"flag": pl.Boolean(), "rank": pl.Int32()}.get(self.kind, pl.String())


@dataclass(frozen=True)
class Layout:
    """A row without any of `subjects`, which are optional, may be one of totals or a remark."""

    name: str
    columns: tuple[Column, ...]
    subjects: tuple[str, ...] = ()

    @property
    def schema(self) -> pl.Schema:
        flags: dict[str, pl.DataType] = {
            f"has_{c.name}": pl.Boolean() for c in self.columns if c.is_tracked
        }
        return pl.Schema({column.name: column.dtype for column in self.columns} | flags)

    @cached_property
    def spellings(self) -> dict[str, tuple[Column, bool]]:
        """For each accepted name, its column and whether the name is a loose one."""
        return {
            simplified(name): (column, name in column.loose_aliases)
            for column in self.columns
            if not column.is_remark
            for name in (*column.loose_aliases, *column.aliases, column.name)
        }

    def match(self, header: str) -> tuple[Column, bool] | None:
        """The column that a header cell names, and whether loosely, as with a unit in brackets."""
        if len(header) > 200:
            return None
        if exact := self.spellings.get(simplified(header)):
            return exact
        without_unit = self.spellings.get(simplified(_UNIT.sub("", header)))
        return (without_unit[0], True) if without_unit else None

    def is_name(self, header: str) -> bool:
        return self.match(header) is not None


def unit_of(header: str) -> str:
    """What a header has in brackets at its end, without case or spaces."""
    unit = _UNIT.search(header)
    return re.sub(r"[\s()\[\]]", "", unit[0].casefold()) if unit else ""


def says_percent(header: str) -> bool:
    return bool(re.search("%|percent|pct", header.lower()))


@lru_cache(maxsize=2**14)
def simplified(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())
