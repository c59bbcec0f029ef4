"""Evaluates fixed allocations in every scenario (the thesis's Appendix B).

This shares no model with the optimisation, and always uses HiGHS, so it is a fresh check of a plan
and does not depend on the solver that found it.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import polars as pl

from netfort.optimise.arrays import Floats
from netfort.optimise.execution import Execution
from netfort.optimise.inputs import Inputs
from netfort.optimise.model.contest import CONTESTS, survival
from netfort.optimise.model.exposure import Exposure
from netfort.optimise.model.flows import Router
from netfort.optimise.model.system import Draws, System
from netfort.optimise.nesting import nest
from netfort.optimise.numbering import NumberedStudy, number_study

NO_DEFENCE, NO_ATTACK = "(none)", "(intact)"
_DRAWS_PER_TASK = 50
# Shortfalls below this share of a node's demand are rounding noise.
_NO_SHORTFALL = 1e-9

_SCHEMA = {
    "strategy": pl.String,
    "scenario": pl.String,
    "sample": pl.String,
    "contest": pl.String,
    "weighted_shortfall": pl.Float64,
    "shortfall": pl.Float64,
}


def evaluate(
    inputs: Inputs, plans: pl.DataFrame, execution: Execution, contests: Sequence[str] = CONTESTS
) -> pl.DataFrame:
    """Score plans(strategy, defence), and the references `(none)` and `(intact)`.

    Returns strategy, scenario, sample, contest, weighted_shortfall (the scenario's measure),
    shortfall (the mean), and shortfalls: a list of (network, node, shortfall), filled for the
    planning sample under the study's own contest function. Fresh samples use only that function.
    """
    study, own = number_study(inputs), inputs.settings["contest"].item()
    system = study.system
    strategies, defences = _defences(study, plans)
    cases = [
        *((name, "planning", c, draws) for name, draws in study.planning.items() for c in contests),
        *((name, "fresh", own, draws) for name, draws in study.fresh.items()),
    ]
    batches = [list(_batches(draws)) for *_, draws in cases]
    tasks = [
        partial(_shortfalls, system, batch, case[2], defences)
        for case, of_case in zip(cases, batches, strict=True)
        for batch in of_case
    ]
    nothing = np.empty(0, np.int64)
    calm = Draws(1, nothing, nothing, np.empty(0))
    *of_tasks, (_, (intact,)) = execution.run(
        [*tasks, partial(_shortfalls, system, calm, own, defences[:1])]
    )
    results = iter(of_tasks)

    rows, details = [], []
    for (scenario, sample, contest, draws), of_case in zip(cases, batches, strict=True):
        weighted, summed = zip(*(next(results) for _ in of_case), strict=True)
        measures = [draws.measure(losses) for losses in np.concatenate(weighted, axis=1)]
        for strategy, measure, means in zip(
            [*strategies, NO_ATTACK],
            [*measures, system.weight @ intact],
            [*(np.sum(summed, axis=0) / draws.count), intact],
            strict=True,
        ):
            rows.append((strategy, scenario, sample, contest, measure, means.sum()))
            details.append(means if (sample, contest) == ("planning", own) else None)
    nodes = study.names[["network", "component"]].rename({"component": "node"})
    frame = pl.DataFrame(rows, schema=_SCHEMA, orient="row")
    return frame.with_columns(shortfalls=nest(nodes, "shortfall", details))


def _defences(study: NumberedStudy, plans: pl.DataFrame) -> tuple[list[str], Floats]:
    """The plans' names and amounts, in an order that makes neighbours alike."""
    order = plans["strategy"].arg_sort()
    defences = plans["defence"].gather(order)
    amounts = np.zeros((plans.height + 1, study.system.components))
    plan = np.repeat(np.arange(1, len(amounts)), defences.list.len().to_numpy())
    if len(plan):
        items = defences.explode().drop_nulls().struct.unnest()
        component = study.locate(items)
        known = component >= 0
        amounts[plan[known], component[known]] = items["amount"].to_numpy()[known]
    return [NO_DEFENCE, *plans["strategy"].gather(order)], amounts


def _batches(draws: Draws) -> Iterator[Draws]:
    for first in range(0, draws.count, _DRAWS_PER_TASK):
        count = min(_DRAWS_PER_TASK, draws.count - first)
        hits = (draws.draw >= first) & (draws.draw < first + count)
        yield Draws(count, draws.draw[hits] - first, draws.component[hits], draws.effort[hits])


def _router(system: System) -> Router:
    """Serves nodes by weight, then shortfall cost, then id, so that the shortfalls are unique."""
    order = np.lexsort((-np.arange(system.nodes), system.shortfall_cost, system.weight))
    return Router(system, np.argsort(order).astype(np.float64) + 1)


def _shortfalls(
    system: System, draws: Draws, contest: str, defences: Floats
) -> tuple[Floats, Floats]:
    """For each plan: its weighted shortfall in each draw, and each node's summed shortfall."""
    exposure, router = Exposure(system, [draws]), _router(system)
    terms = [
        exposure.survivals(survival(contest, defence[exposure.component], exposure.effort))
        for defence in defences
    ]
    weighted = np.zeros((len(defences), draws.count))
    summed = np.zeros((len(defences), system.nodes))
    for draw in range(draws.count):
        known: dict[bytes, Floats] = {}
        for plan, of_plan in enumerate(terms):
            shares = exposure.link_shares(of_plan, draw)
            key = shares.tobytes()
            if key not in known:
                known[key] = _without_noise(system, router.shortfalls(system.capacity * shares))
            weighted[plan, draw] = system.weight @ known[key]
            summed[plan] += known[key]
    return weighted, summed


def _without_noise(system: System, shortfalls: Floats) -> Floats:
    return np.where(shortfalls > _NO_SHORTFALL * system.demand, shortfalls, 0.0)
