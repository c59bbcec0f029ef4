"""From a goal to a plan that holds under the exact contest function."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import OutOfTime
from netfort.optimise.model.curves import Curves
from netfort.optimise.model.formulation import Formulation
from netfort.optimise.model.guards import Guard
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.live import Goal, LiveModel, Optimum

# A plan counts as optimal once it is proven to be within this share of the best.
GAPS = {"ratio": 1e-3, "difference": 1e-2}


@dataclass(frozen=True)
class Plan:
    """`bound` is the least that its cost, or under a budget its worst vulnerability, could be.

    `proven` is the most that its vulnerability in the adaptive scenario can be.
    """

    status: str
    defence: Floats | None = None
    gap: float | None = None
    bound: float = 0.0
    proven: float | None = None


def evident_plan(instance: Instance, limit: float, budgeted: bool) -> Plan | None:
    """The answer, where it takes no search."""
    if not instance.undefended.any() or (limit >= 1 and not budgeted):
        return Plan("optimal", instance.least, 0.0)
    if not budgeted and limit < instance.floor - RESOLUTION:
        return Plan("unreachable")
    return None


def gap_between(bound: float, score: float, budgeted: bool) -> float:
    noise = 100 * RESOLUTION if budgeted else 0.0
    return 1 - bound / score if score - bound > noise and score > 0 else 0.0


class Planner:
    """Solves goals of one kind, `budgeted` or not, for one instance."""

    def __init__(
        self,
        instance: Instance,
        backend: Backend,
        preference: Floats,
        budgeted: bool,
        guard: Guard | None = None,
        precision: float = 1.0,
    ) -> None:
        """`precision` is a gap to reach, if that is finer than the contest function's own."""
        self._guard, self._precision = guard, precision
        self._instance, self._backend = instance, backend
        self._preference, self._budgeted = preference, budgeted
        self._live = self._build(self._first_curves())

    def plan(self, limit: float, seconds: float) -> Plan:
        """`limit` is ε or the budget. `seconds` limits the search under a non-linear contest."""
        instance, goal = self._instance, Goal(limit, self._budgeted)
        if plan := evident_plan(instance, limit, goal.budgeted):
            return plan
        curves = self._first_curves()
        if curves is None:
            optimum = self._live.optimum(goal)
            return Plan("optimal", self._defence(goal, optimum), 0.0, optimum.bound)
        return self._search(curves, goal, time.monotonic() + seconds)

    def _first_curves(self) -> Curves | None:
        """Each plan starts from these, so that it does not depend on which others are asked for."""
        instance = self._instance
        is_linear = instance.contest == "linear"
        return None if is_linear else Curves(instance.contest, instance.exposure.effort)

    def _build(self, curves: Curves | None) -> LiveModel:
        form = Formulation(self._instance, curves, self._budgeted, self._guard)
        return LiveModel(self._instance, form, self._backend, self._preference)

    def _search(self, curves: Curves, goal: Goal, deadline: float) -> Plan:
        """Tighten the curves where the solutions lie, until the best plan is near their bound."""
        live, wanted = self._live, min(GAPS[curves.contest], self._precision)
        best, least, bound = None, np.inf, 0.0
        while True:
            for optimum in _optima(live, goal, deadline, wanted / 2):
                defence = self._defence(goal, optimum)
                score = self._score(goal, defence)
                if score < least:
                    best, least = defence, score
                bound = max(bound, optimum.bound)
                gap = gap_between(bound, least, goal.budgeted)
                if gap <= wanted:
                    return Plan("optimal", best, gap, bound)
            if time.monotonic() >= deadline:
                return Plan("time_limit", best, gap, bound)
            if not curves.refine(optimum.needed, optimum.paid[self._instance.exposure.component]):
                return Plan("optimal", best, gap, bound)
            live = self._build(curves)

    def _defence(self, goal: Goal, optimum: Optimum) -> Floats:
        """What the solution's flows need under the exact function, as far as a budget pays."""
        instance = self._instance
        defence = instance.defence(optimum.needed)
        if goal.budgeted:
            is_priced = instance.system.unit_cost > 0
            if instance.contest != "linear":
                defence[is_priced] = np.minimum(defence, optimum.paid)[is_priced]
            cost = instance.system.unit_cost @ defence
            if cost > goal.limit:
                defence[is_priced] *= goal.limit / cost
        return defence

    def _score(self, goal: Goal, defence: Floats) -> float:
        instance = self._instance
        if goal.budgeted:
            losses = instance.losses(defence, self._guard.loss if self._guard else None)
            return float(instance.vulnerabilities(losses).max())
        return instance.cost(defence)


def _optima(live: LiveModel, goal: Goal, deadline: float, gap: float) -> Iterator[Optimum]:
    """The continuous optimum always comes first, so there is a plan whatever the time limit."""
    yield live.optimum(goal)
    if live.form.program.integer.any() and time.monotonic() < deadline:
        with suppress(OutOfTime):
            yield live.whole_optimum(goal, deadline, gap)
