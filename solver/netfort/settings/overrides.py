"""Settings that are given beside study.toml: by `--set`, or as a dict. Imports nothing heavy."""

import numbers
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from netfort.errors import UsageError


@dataclass(frozen=True)
class Overrides:
    """`values` are by `table.key`. `source` stands for the file in messages."""

    source: str = "--set"
    values: dict[str, Any] = field(default_factory=dict)


def from_pairs(pairs: Iterable[str]) -> Overrides:
    """From `KEY=VALUE`s, whose values are TOML. Text needs no quotation marks."""
    values = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise UsageError(f"--set takes KEY=VALUE, as in plans.protection=whole, not {pair!r}.")
        if key in values:
            raise UsageError(f"--set has {key!r} twice. Give it once.")
        try:
            [values[key]] = tomllib.loads(f"value = {text}").values()
        except (ValueError, RecursionError):
            values[key] = {"true": True, "false": False}.get(text.lower(), text)
    return Overrides("--set", values)


def from_mapping(config: Mapping[Any, Any]) -> Overrides:
    """From tables of settings as in study.toml, or from keys such as `plans.protection`."""
    values = {}
    for name, value in config.items():
        is_table = isinstance(value, Mapping) and "." not in str(name)
        for key, each in (
            ((f"{name}.{k}", v) for k, v in value.items()) if is_table else [(str(name), value)]
        ):
            if key in values:
                raise UsageError(f"config has {key!r} twice. Give it once.")
            values[key] = _plain(key, each)
    return Overrides("config", values)


def _plain(key: str, value: Any) -> Any:
    """As TOML would give it. A sweep hands over numpy's numbers and arrays, and ranges."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, numbers.Number) and hasattr(value, "__float__"):
        return float(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(key, each) for name, each in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return [_plain(key, each) for each in value]
    raise UsageError(
        f"config has {value!r} for {key}. Give a number, text, true or false, a list or a dict."
    )
