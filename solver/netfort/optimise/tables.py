"""Between the solver's arrays and the nested columns of its result frames."""

from collections.abc import Sequence

import numpy as np
import polars as pl
import pyarrow as pa

from netfort.optimise.system import Floats


def nest(names: pl.DataFrame, value: str, vectors: Sequence[Floats | None]) -> pl.Series:
    """For each vector, a list of the named rows at which it is not 0, with that value."""
    places = [np.flatnonzero(vector if vector is not None else []) for vector in vectors]
    values = [v[p] for v, p in zip(vectors, places, strict=True) if v is not None]
    items = names[np.concatenate([np.empty(0, np.int64), *places])].with_columns(
        pl.Series(value, np.concatenate([np.empty(0), *values]))
    )
    structs = items.to_struct().to_arrow()
    offsets = np.cumsum([0, *map(len, places)])
    return pl.Series(pa.LargeListArray.from_arrays(offsets, structs))
