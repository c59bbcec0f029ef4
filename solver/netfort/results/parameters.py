"""Checks `--param` values, so that a slip is an error and never an empty or default answer."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal

from duckdb import DuckDBPyConnection

from netfort.errors import UsageError
from netfort.results.named import NamedQuery
from netfort.results.suggestions import suggest


def split_pairs(
    pairs: Sequence[str],
    what: str = "--param",
    split: Callable[[str, str], tuple[str, str, str]] = str.partition,
) -> dict[str, str]:
    values = {}
    for pair in pairs:
        key, equals, value = split(pair, "=")
        key = key.strip()
        if not (key and equals):
            raise UsageError(f"{what} takes KEY=VALUE, not {pair!r}.")
        if key in values:
            raise UsageError(f"{what} has {key!r} twice. Give it once.")
        values[key] = value
    return values


def refuse_unknown(given: Collection[str], known: Collection[str], what: str) -> None:
    for name in given:
        if name not in known:
            raise UsageError(f"there is no {what} {name!r}. {suggest(name, known)}")


def bindable(text: str) -> str | Decimal:
    """Text, which DuckDB converts as the query needs; but it would round a fraction to suit."""
    is_fraction = re.fullmatch(r"[+-]?(0|[1-9]\d*)?(\.\d+|(\.\d+)?(?<=\d)[eE]-\d\d?)", text)
    return Decimal(text) if is_fraction else text


def typed_values(
    connection: DuckDBPyConnection, query: NamedQuery, given: dict[str, str]
) -> dict[str, object]:
    kinds = {parameter.name: parameter.kind for parameter in query.parameters}
    refuse_unknown(given, kinds, f"{query.name} parameter")
    return {name: _KINDS[kinds[name]](connection, value) for name, value in given.items()}


def _names(connection: DuckDBPyConnection, sql: str) -> list[str]:
    return [name for (name,) in connection.execute(sql).fetchall()]


def _strategy(connection: DuckDBPyConnection, name: str) -> str:
    solved = _names(connection, "select strategy from ranking order by rank, strategy")
    if name not in solved and name in _names(connection, "select strategy from strategies"):
        raise UsageError(
            f"strategy {name!r} has no plan, because none was found that meets its limit. "
            "`netfort query top_strategies` lists those that have one."
        )
    refuse_unknown([name], solved, "strategy")
    return name


def _scenario(connection: DuckDBPyConnection, name: str) -> str:
    scenarios = _names(connection, "select scenario from scenarios order by position")
    refuse_unknown([name], scenarios, "scenario")
    return name


def _amount(text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise UsageError(f"{text!r} is not an amount. Write 0 or more, as in 250000 or 1.5e6.")
    return amount


def _count(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", text.strip()):
        raise UsageError(f"{text!r} is not a count. Write a whole number from 1, as in 10.")
    return int(text)


def _weights(connection: DuckDBPyConnection, text: str) -> dict[str, float]:
    # A scenario's name may hold "=" or ",", so only a comma after a weight parts two pairs.
    pairs = re.sub(r"(=[^=,]*\d\s*),", "\\1\0", text).split("\0")
    weights = split_pairs(pairs, "weights", str.rpartition)
    refuse_unknown(weights, _names(connection, "select criterion from criteria"), "criterion")
    return {criterion: _amount(weight) for criterion, weight in weights.items()}


_KINDS: dict[str, Callable[[DuckDBPyConnection, str], object]] = {
    "STRATEGY": _strategy,
    "SCENARIO": _scenario,
    "AMOUNT": lambda _, text: _amount(text),
    "COUNT": lambda _, text: _count(text),
    "WEIGHTS": _weights,
}
