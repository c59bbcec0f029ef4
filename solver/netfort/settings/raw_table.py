"""The settings as the one row of the raw table `settings`."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from netfort.settings.declaration import SETTINGS, Settings
from netfort.settings.setting import Schema, Setting

_TYPES = {"number": pl.Float64(), "string": pl.String(), "boolean": pl.Boolean()}


def settings_row(settings: Settings) -> pl.DataFrame:
    return pl.DataFrame(
        pl.Series(column, [list(value) if isinstance(value, tuple) else value], dtype, strict=False)
        for _, column, dtype, value in columns(settings)
    )


def columns(settings: Settings) -> Iterator[tuple[Setting, str, pl.DataType, Any]]:
    """Each column with its type and value. A setting that is a table has one for each key."""
    for each in SETTINGS.values():
        if not each.column:
            continue
        name, value = each.key if each.column is True else each.column, each.value_in(settings)
        if isinstance(value, dict):
            dtype = _dtype(each.schema["additionalProperties"])
            yield from ((each, f"{name}_{key}", dtype, item) for key, item in value.items())
        else:
            yield each, name, _dtype(each.schema), value


def _dtype(schema: Schema) -> pl.DataType:
    if schema["type"] == "array":
        return pl.List(_dtype(schema["items"]))
    if schema["type"] == "integer":
        return pl.Int32() if schema["maximum"] < 2**31 else pl.Int64()
    return _TYPES[schema["type"]]
