"""Between the solver's arrays and the nested columns of its result frames."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import polars as pl

from netfort.optimise.arrays import Floats


def empty_lists(dtype: pl.DataType, count: int) -> pl.Series:
    """Repeated within polars, which makes a frame of each list of structs that Python gives it."""
    return _empty_list(dtype).gather(np.zeros(count, np.int64))


@cache
def _empty_list(dtype: pl.DataType) -> pl.Series:
    return pl.Series("item", [[]], dtype)


def nest(names: pl.DataFrame, value: str, vectors: Sequence[Floats | None]) -> pl.Series:
    """For each vector, a list of the named rows at which it is not 0, with that value."""
    if all(vector is None for vector in vectors):
        fields = {**names.schema, value: pl.Float64()}
        return empty_lists(pl.List(pl.Struct(fields)), len(vectors))
    places = [np.flatnonzero(vector if vector is not None else []) for vector in vectors]
    values = [v[p] for v, p in zip(vectors, places, strict=True) if v is not None]
    items = names[np.concatenate([np.empty(0, np.int64), *places])].with_columns(
        pl.Series(value, np.concatenate([np.empty(0), *values]))
    )
    owner = np.repeat(np.arange(len(places)), [len(each) for each in places])
    filled = pl.DataFrame({"owner": owner, "item": items.to_struct()})
    lists = filled.group_by("owner", maintain_order=True).agg("item")["item"]
    # The empty list goes last, for the vectors that own nothing.
    lists = lists.append(empty_lists(lists.dtype, 1))
    owns = np.array([len(each) > 0 for each in places], bool)
    return lists.gather(np.where(owns, owns.cumsum() - 1, len(lists) - 1))
