"""From a goal to a plan that holds under the exact contest function."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import OutOfTime
from netfort.optimise.curves import Curves
from netfort.optimise.formulation import Formulation
from netfort.optimise.live import Goal, LiveModel, Optimum
from netfort.optimise.problem import RESOLUTION, Problem
from netfort.optimise.system import Floats

# A plan counts as optimal once it is proven to be within this share of the best.
GAPS = {"ratio": 1e-3, "difference": 1e-2}


@dataclass(frozen=True)
class Plan:
    status: str
    defence: Floats | None = None
    gap: float | None = None


class Planner:
    """Solves goals of one kind, `budgeted` or not, for one problem."""

    def __init__(
        self, problem: Problem, backend: Backend, preference: Floats, budgeted: bool
    ) -> None:
        self._problem, self._backend = problem, backend
        self._preference, self._budgeted = preference, budgeted
        self._live = self._build(self._first_curves())

    def plan(self, limit: float, seconds: float) -> Plan:
        """`limit` is ε or the budget. `seconds` limits the search under a non-linear contest."""
        problem, goal = self._problem, Goal(limit, self._budgeted)
        if not problem.undefended.any() or (limit >= 1 and not goal.budgeted):
            return Plan("optimal", np.zeros(problem.system.components), 0.0)
        if not goal.budgeted and limit < problem.floor - RESOLUTION:
            return Plan("unreachable")
        curves = self._first_curves()
        if curves is None:
            return Plan("optimal", self._defence(goal, self._live.optimum(goal)), 0.0)
        return self._search(curves, goal, time.monotonic() + seconds)

    def _first_curves(self) -> Curves | None:
        """Each plan starts from these, so that it does not depend on which others are asked for."""
        problem = self._problem
        is_linear = problem.contest == "linear"
        return None if is_linear else Curves(problem.contest, problem.exposure.effort)

    def _build(self, curves: Curves | None) -> LiveModel:
        form = Formulation(self._problem, curves, self._budgeted)
        return LiveModel(self._problem, form, self._backend, self._preference)

    def _search(self, curves: Curves, goal: Goal, deadline: float) -> Plan:
        """Tighten the curves where the solutions lie, until the best plan is near their bound."""
        live, wanted = self._live, GAPS[curves.contest]
        noise = 100 * RESOLUTION if goal.budgeted else 0.0
        best, least, bound = None, np.inf, 0.0
        while True:
            for optimum in _optima(live, goal, deadline, wanted / 2):
                defence = self._defence(goal, optimum)
                score = self._score(goal, defence)
                if score < least:
                    best, least = defence, score
                bound = max(bound, optimum.bound)
                gap = 1 - bound / least if least - bound > noise else 0.0
                if gap <= wanted:
                    return Plan("optimal", best, gap)
            if time.monotonic() >= deadline:
                return Plan("time_limit", best, gap)
            if not curves.refine(optimum.needed, optimum.paid[self._problem.exposure.component]):
                return Plan("optimal", best, gap)
            live = self._build(curves)

    def _defence(self, goal: Goal, optimum: Optimum) -> Floats:
        """What the solution's flows need under the exact function, as far as a budget pays."""
        problem = self._problem
        defence = problem.defence(optimum.needed)
        if goal.budgeted:
            is_priced = problem.system.unit_cost > 0
            if problem.contest != "linear":
                defence[is_priced] = np.minimum(defence, optimum.paid)[is_priced]
            cost = problem.system.unit_cost @ defence
            if cost > goal.limit:
                defence[is_priced] *= goal.limit / cost
        return defence

    def _score(self, goal: Goal, defence: Floats) -> float:
        problem = self._problem
        if goal.budgeted:
            return float(problem.vulnerabilities(problem.losses(defence)).max())
        return float(problem.system.unit_cost @ defence)


def _optima(live: LiveModel, goal: Goal, deadline: float, gap: float) -> Iterator[Optimum]:
    """The continuous optimum always comes first, so there is a plan whatever the time limit."""
    yield live.optimum(goal)
    if live.form.program.integer.any() and time.monotonic() < deadline:
        with suppress(OutOfTime):
            yield live.whole_optimum(goal, deadline, gap)
