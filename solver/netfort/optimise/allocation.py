"""Solves a study's strategies: a task for each front, and one for the budgets."""

import hashlib
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from netfort.optimise import tally
from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend, with_solver
from netfort.optimise.execution import Execution
from netfort.optimise.inputs import TARGET, Inputs
from netfort.optimise.model.instance import Instance
from netfort.optimise.model.system import Draws, Scenario, System
from netfort.optimise.nesting import nest
from netfort.optimise.numbering import NumberedStudy, number_study
from netfort.optimise.search.goals import Goals
from netfort.optimise.search.planner import Plan

_SCHEMA = {
    "strategy": pl.String,
    "status": pl.String,
    "optimality_gap": pl.Float64,
    "proven_vulnerability": pl.Float64,
    "cause": pl.String,
    "solver": pl.String,
    "solver_note": pl.String,
    "seconds": pl.Float64,
}

# From this many components times draws, a second start costs less than an idle core.
_LONG_SERIES = 8_000


@dataclass(frozen=True)
class _Series:
    """Plans that share a model: for these scenarios, at these values of ε or budgets."""

    scenarios: tuple[str, ...]
    budgeted: bool
    limits: tuple[float, ...]


def allocate(inputs: Inputs, targets: pl.DataFrame, execution: Execution) -> pl.DataFrame:
    """Solve each of targets(strategy, solved_for, epsilon, budget).

    Returns the columns of `_SCHEMA`, and defence: a list of (kind, network, component, amount)
    of the lone components, and of the projects, whose kind is `project`.
    """
    study = number_study(inputs)
    settings = inputs.settings.row(0, named=True)
    wanted = {}
    for strategy, solved_for, epsilon, budget in sorted(targets.select(TARGET).rows()):
        budgeted = solved_for == "budget"
        wanted[strategy] = (
            scenarios_of(study, solved_for),
            budgeted,
            budget if budgeted else epsilon,
        )

    series = _in_series(study, set(wanted.values()))
    preference = _preference(study)
    results = execution.run(
        [
            partial(
                _solve,
                study.system,
                [study.planning[name] for name in each.scenarios],
                each,
                settings,
                preference,
                execution.solver,
            )
            for each in series
        ],
        "plans",
        [len(each.limits) for each in series],
    )
    solved = {
        (each.scenarios, each.budgeted, limit): (plan, solver, note, seconds)
        for each, (plans, solver, note) in zip(series, results, strict=True)
        for limit, (plan, seconds) in zip(each.limits, plans, strict=True)
    }
    rows, defences = [], []
    for strategy, key in wanted.items():
        plan, *how = solved[key]
        rows.append((strategy, plan.status, plan.gap, plan.proven, plan.cause, *how))
        defences.append(
            None if plan.defence is None else study.system.market.paid_for(plan.defence)
        )
    frame = pl.DataFrame(rows, schema=_SCHEMA, orient="row")
    return frame.with_columns(defence=nest(study.names, "amount", defences))


def scenarios_of(study: NumberedStudy, solved_for: str) -> tuple[str, ...]:
    return tuple(study.planning) if solved_for in ("joint", "budget") else (solved_for,)


def _in_series(
    study: NumberedStudy, wanted: set[tuple[tuple[str, ...], bool, float]]
) -> list[_Series]:
    """The largest instances first, and within each the cheapest plan first."""
    series = []
    for scenarios, budgeted in {key[:2] for key in wanted}:
        limits = [key[2] for key in wanted if key[:2] == (scenarios, budgeted)]
        limits.sort(reverse=not budgeted)
        draws = sum(study.planning[name].count for name in scenarios)
        is_long = draws > 1 and draws * study.system.components >= _LONG_SERIES
        is_search = draws > 1 and len(study.system.market.options) > 0
        # Under fixed attacks, the lowest ε take a linear program by far the most pivots.
        share = 2 / 3 if draws == len(scenarios) and not is_search else 1 / 2
        first = int(share * len(limits) + 0.5)
        is_split = (is_long or is_search) and len(limits) > 1
        for part in (limits[:first], limits[first:]) if is_split else (limits,):
            series.append(_Series(scenarios, budgeted, tuple(part)))
    return sorted(
        series, key=lambda each: (-len(each.scenarios), each.scenarios, not each.budgeted)
    )


def _preference(study: NumberedStudy) -> Floats:
    """The tie-break's weight for each component's defence.

    Of equally good allocations, the one with the least weighted defence is taken. A weight is lower
    the more scenarios attack the component, and a hash of its name makes the least one unique.
    """
    attacks = np.zeros(len(study.numbers))
    for draws in study.planning.values():
        if isinstance(draws, Draws):
            attacks += np.bincount(draws.component, draws.weight[draws.draw], len(attacks))
    names = map("\0".join, study.numbers)
    digests = b"".join(hashlib.blake2b(name.encode(), digest_size=4).digest() for name in names)
    return (1 + np.frombuffer(digests, "<u4") / 2**33) / (0.5 + attacks)


def _solve(
    system: System,
    scenarios: Sequence[Scenario],
    series: _Series,
    settings: dict,
    preference: Floats,
    solver: str,
) -> tuple[list[tuple[Plan, float]], str, str | None]:
    instance = Instance(system, scenarios, settings["contest"], settings["time_limit"])

    counted = 0  # The work starts again if Gurobi has to give way.

    def work(backend: Backend) -> list[tuple[Plan, float]]:
        nonlocal counted
        plans = []
        started = time.perf_counter()
        search = settings["gap"], settings["time_limit"]
        goals = Goals(instance, backend, preference, series.budgeted, *search)
        for limit in series.limits:
            plan = goals.plan(limit)
            finished = time.perf_counter()
            plans.append((plan, finished - started))
            started = finished
            tally.advance(int(len(plans) > counted))
            counted = max(counted, len(plans))
        return plans

    return with_solver(solver, work)
