"""What each setting may be. A rule returns the value for `Settings`, or raises `Invalid`."""

import json
import math
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from netfort.reading import limits
from netfort.reading.findings import nearest
from netfort.settings import Comparison

Rule = Callable[[Any], Any]
_RANKS = ("high", "moderate", "low")


class Invalid(Exception):
    """`message` continues a sentence that begins with the setting's name."""

    def __init__(self, message: str, remedy: str) -> None:
        self.message, self.remedy = message, remedy


def _shown(value: object) -> str:
    text = (
        repr(value) if type(value) is float else json.dumps(value, default=str, ensure_ascii=False)
    )
    return text if len(text) <= 60 else f"{text[:57]}..."


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _number(wanted: str, holds: Callable[[float], bool]) -> Rule:
    def rule(value: Any) -> float:
        if not (_is_number(value) and holds(value)):
            quotes = ", without quotation marks" if isinstance(value, str) else ""
            negative = "negative: " if _is_number(value) and value < 0 else ""
            raise Invalid(f"cannot be {negative}{_shown(value)}", f"Write {wanted}{quotes}")
        return float(value) + 0.0

    return rule


def _whole(low: int, high: int) -> Rule:
    def rule(value: Any) -> int:
        if not (_is_number(value) and value == int(value) and low <= value <= high):
            raise Invalid(
                f"cannot be {_shown(value)}", f"Write a whole number from {low:,} to {high:,}"
            )
        return int(value)

    return rule


def _choice(*choices: str) -> Rule:
    def rule(value: Any) -> str:
        if not (isinstance(value, str) and value.strip().lower() in choices):
            listed = " or ".join(map(_shown, choices))
            raise Invalid(f"cannot be {_shown(value)}", f"Write {listed}")
        return value.strip().lower()

    return rule


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise Invalid(f"cannot be {_shown(value)}", "Write true or false, without quotation marks")
    return value


def _name(value: Any) -> str:
    if not isinstance(value, str | int) or isinstance(value, bool) or not str(value).strip():
        raise Invalid(f"cannot hold {_shown(value)}", "Write each name in quotation marks")
    return unicodedata.normalize("NFC", str(value).strip())


def _list(item: Rule, example: str, *, may_be_empty: bool = False) -> Rule:
    def rule(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise Invalid(f"must be a list, not {_shown(value)}", f"Write it as {example}")
        if not value and not may_be_empty:
            raise Invalid("is empty", f"List at least one, as in {example}, or remove the setting")
        if len(value) > limits.MAX_LISTED:
            raise Invalid(f"has {len(value):,} entries", f"List at most {limits.MAX_LISTED:,}")
        items = tuple(map(item, value))
        if repeats := [entry for at, entry in enumerate(items) if entry in items[:at]]:
            raise Invalid(f"lists {_shown(repeats[0])} twice", "List each once")
        return items

    return rule


_share = _number("a number from 0 to 1", lambda value: 0 <= value <= 1)
_amount = _number("a finite number, 0 or more", lambda value: value >= 0)
_positive = _number("a finite number above 0", lambda value: value > 0)
amounts = _list(_amount, "[50000, 250000]", may_be_empty=True)


def _weights(value: Any) -> dict[str, float]:
    if not isinstance(value, dict):
        raise Invalid(f"cannot be {_shown(value)}", "Write it as { name = 2, other = 1 }")
    weights = {}
    for name, weight in value.items():
        try:
            weights[_name(name)] = _amount(weight)
        except Invalid as fault:
            raise Invalid(f"for {_shown(name)} {fault.message}", fault.remedy) from None
    return weights


def _mix(value: Any) -> dict[str, float]:
    shares = _weights(value)
    if unknown := [name for name in shares if name not in _RANKS]:
        close = nearest(unknown[0], _RANKS)
        hint = f"Did you mean {close}? " if close else ""
        raise Invalid(f"has no rank {_shown(unknown[0])}", f"{hint}Use high, moderate and low")
    if not math.isclose(total := sum(shares.values()), 1, abs_tol=1e-6):
        raise Invalid(f"adds up to {total:g}", "Give shares that add up to 1")
    return {rank: shares.get(rank, 0.0) for rank in _RANKS}


def _comparisons(value: Any) -> tuple[Comparison, ...]:
    remedy = 'Write each as ["first", "second", 3], where first matters 3 times as much'
    if not isinstance(value, list):
        raise Invalid(f"must be a list, not {_shown(value)}", remedy)
    comparisons = []
    for entry in value:
        if not isinstance(entry, list) or len(entry) != 3:
            raise Invalid(f"cannot hold {_shown(entry)}", remedy)
        comparisons.append((_name(entry[0]), _name(entry[1]), _ratio(entry)))
    return tuple(comparisons)


def _ratio(entry: list[Any]) -> float:
    ratio = entry[2]
    if isinstance(ratio, str):
        numerator, slash, denominator = ratio.partition("/")
        with suppress(ValueError, ZeroDivisionError):
            ratio = float(numerator) / (float(denominator) if slash else 1)
    if not (_is_number(ratio) and 1e-6 <= ratio <= 1e6):
        raise Invalid(
            f"cannot hold {_shown(entry)}", 'Write a ratio above 0, usually from "1/9" to 9'
        )
    return float(ratio)


def _encoding(value: Any) -> str:
    try:
        b"a".decode(value, "replace")
    except (LookupError, TypeError, ValueError):
        raise Invalid(
            f"cannot be {_shown(value)}", 'Name a code page, such as "cp1252" or "cp1251"'
        ) from None
    return str(value)


RULES: dict[str, Rule] = {
    "seed": _whole(-(2**63), 2**63 - 1),
    "scenarios.use": _list(_name, '["capacity", "degree"]'),
    "scenarios.node_share": _share,
    "scenarios.link_share": _share,
    "scenarios.desirability_mix": _mix,
    "scenarios.draws": _whole(1, limits.MAX_DRAWS),
    "scenarios.radius_km": _positive,
    "scenarios.measure": _choice("mean", "cvar"),
    "scenarios.cvar_level": _number("a number from 0 to below 1", lambda value: 0 <= value < 1),
    "plans.epsilons": _list(_share, "[1, 0.5, 0]"),
    "plans.joint": _flag,
    "plans.budgets": amounts,
    "plans.contest": _choice("linear", "ratio", "difference"),
    "plans.frontier": _flag,
    "plans.frontier_tolerance": _number(
        "a number from 1e-9 to 0.5", lambda value: 1e-9 <= value <= 0.5
    ),
    "plans.time_limit": _positive,
    "ranking.weights": _weights,
    "ranking.comparisons": _comparisons,
    "ranking.stability_draws": _whole(1, limits.MAX_STABILITY_DRAWS),
    "networks.comparisons": _comparisons,
    "census.max_unmatched_share": _share,
    "files.encoding": _encoding,
    "files.decimal": _choice(".", ","),
    "history.keep": _whole(1, 1_000_000),
}
