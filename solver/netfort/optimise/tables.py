"""Between the solver's arrays and the nested columns of its result frames."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
import polars as pl

from netfort.optimise.system import Floats


def nest(names: pl.DataFrame, value: str, vectors: Sequence[Floats | None]) -> pl.Series:
    """For each vector, a list of the named rows at which it is not 0, with that value."""
    places = [np.flatnonzero(vector if vector is not None else []) for vector in vectors]
    values = [v[p] for v, p in zip(vectors, places, strict=True) if v is not None]
    items = names[np.concatenate([np.empty(0, np.int64), *places])].with_columns(
        pl.Series(value, np.concatenate([np.empty(0), *values]))
    )
    structs = items.to_struct()
    empty = structs.clear().implode()
    sizes = [len(each) for each in places]
    lists = [
        structs.slice(end - size, size).implode() if size else empty
        for size, end in zip(sizes, accumulate(sizes), strict=True)
    ]
    return pl.concat([empty.clear(), *lists], rechunk=True)
