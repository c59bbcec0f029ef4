"""From a goal to a plan that holds under the exact contest function and the exact routing."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import OutOfTime, SolverFailed
from netfort.optimise.model.curves import Curves
from netfort.optimise.model.formulation import Formulation
from netfort.optimise.model.guards import Guard
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.model.purchases import graded_threats
from netfort.optimise.search import slope_scaling
from netfort.optimise.search.inspection import Inspector
from netfort.optimise.search.live import Goal, LiveModel, Optimum

# A plan counts as optimal once it is proven to be within this share of the best.
GAPS = {"ratio": 1e-3, "difference": 1e-2}
LEAST_GAP = 1e-7
# Choices of options that may be ruled out one by one, and tries in all, where a solution fails.
_RULED_OUT, _TRIES = 30, 80
# The most of a plan's time that goes before branch and bound.
_SCALING_SHARE = 0.7


@dataclass(frozen=True)
class Plan:
    """`bound` is the least that its cost, or under a budget its worst vulnerability, could be.

    `proven` is the most that its vulnerability in the adaptive scenario can be. `cause` says why a
    goal is unreachable.
    """

    status: str
    defence: Floats | None = None
    gap: float | None = None
    bound: float = 0.0
    proven: float | None = None
    cause: str | None = None


def gap_between(bound: float, score: float, budgeted: bool) -> float:
    noise = 100 * RESOLUTION if budgeted else 0.0
    return 1 - bound / score if score - bound > noise and score > 0 else 0.0


class Planner:
    """Solves goals for one instance; budgets only if it is `budgeted`.

    `gap` is for choices of options. Under guards it also binds the contest function's curves.
    """

    def __init__(
        self,
        instance: Instance,
        backend: Backend,
        preference: Floats,
        budgeted: bool,
        gap: float,
        guards: Sequence[Guard] = (),
    ) -> None:
        self._instance, self._backend, self._guards = instance, backend, guards
        self._preference, self._budgeted = preference, budgeted
        self._inspector = Inspector(instance, guards)
        curves = self._first_curves()
        self._live = self._build(curves)
        self._has_options = bool(len(self._live.form.purchases.choice))
        self._gap = max(gap, LEAST_GAP)
        if curves:
            own = min(GAPS[curves.contest], self._gap) if guards else GAPS[curves.contest]
            self._gap = max(own, self._gap) if self._has_options else own

    def plan(self, goal: Goal, deadline: float, fallback: Floats) -> Plan:
        """`fallback` is a plan that is known to meet the goal."""
        curves = self._first_curves()
        if curves is None and not self._inspector.is_needed:
            optimum = self._live.optimum(goal)
            return Plan("optimal", self._defence(goal, optimum), 0.0, optimum.bound)
        started = time.monotonic()
        found = self._search(curves, goal, deadline, fallback)
        assert found.defence is not None
        if not self._has_options:
            return found
        grace = time.monotonic() + max(0.1 * (deadline - started), 1.0)
        lean = self._inspector.without_waste(goal, found.defence, max(deadline, grace))
        gap = gap_between(found.bound, self._inspector.score(goal, lean), goal.budgeted)
        return Plan("optimal" if gap <= self._gap else found.status, lean, gap, found.bound)

    def _first_curves(self) -> Curves | None:
        """Each plan starts from these, so that it does not depend on which others are asked for."""
        instance = self._instance
        effort = instance.exposure.effort[graded_threats(instance)]
        return (
            Curves(instance.contest, effort)
            if instance.contest != "linear" and len(effort)
            else None
        )

    def _build(self, curves: Curves | None) -> LiveModel:
        form = Formulation(self._instance, curves, self._budgeted, self._guards)
        return LiveModel(self._instance, form, self._backend, self._preference)

    def _search(self, curves: Curves | None, goal: Goal, deadline: float, fallback: Floats) -> Plan:
        """Tighten the model where its solutions lie, until the best plan is near their bound."""
        live, aim, graded = self._live, goal, graded_threats(self._instance)
        best, least, bound, status = fallback, np.inf, 0.0, "optimal"
        for tries in count(1):
            optimum = None
            for optimum in self._optima(live, aim, deadline, curves is not None):
                defence = self._defence(goal, optimum)
                score = self._inspector.score(goal, defence)
                is_settled = optimum.is_whole or not (goal.budgeted and self._has_options)
                if score < least or (optimum.is_whole and score <= least + RESOLUTION < np.inf):
                    best, least = defence, score
                bound = bound if aim.margins else max(bound, optimum.bound)
                gap = gap_between(bound, least, goal.budgeted)
                if gap <= self._gap and is_settled:
                    return Plan("optimal", best, gap, bound)
            if time.monotonic() >= deadline:
                status = "time_limit"
            if status != "optimal" or optimum is None:
                break
            if score == np.inf:
                if tries > _TRIES:
                    break
                # The model routes a sampled scenario's floors more freely than an evaluation does.
                if not len(graded) and tries <= _RULED_OUT:
                    aim = replace(aim, too_little=(*aim.too_little, optimum.shares > 0.5))
                else:
                    aim = self._inspector.tightened(aim, defence)
                continue
            paid = optimum.paid[self._instance.exposure.component[graded]]
            if curves is None or not curves.refine(optimum.needed[graded], paid):
                break
            live = self._build(curves)
        if (spare := self._inspector.score(goal, fallback)) < least:
            best, least = fallback, spare
        return Plan(status, best, gap_between(bound, least, goal.budgeted), bound)

    def _optima(
        self, live: LiveModel, goal: Goal, deadline: float, curved: bool
    ) -> Iterator[Optimum]:
        """The continuous optimum always comes first, so there is a plan whatever the time limit.

        Margins and choices that are ruled out can leave none.
        """
        is_narrowed = bool(goal.margins or goal.too_little)
        with suppress(OutOfTime, *([SolverFailed] if is_narrowed else [])):
            yield (relaxed := live.optimum(goal))
            if len(live.form.purchases.choice) >= slope_scaling.MANY_OPTIONS and not self._guards:
                now = time.monotonic()
                with suppress(OutOfTime, SolverFailed):
                    end = now + _SCALING_SHARE * (deadline - now)
                    yield from slope_scaling.scaled_optima(live, goal, relaxed, end)
            if live.form.program.integer.any() and time.monotonic() < deadline:
                yield live.whole_optimum(goal, deadline, self._gap * (0.5 if curved else 0.999))

    def _defence(self, goal: Goal, optimum: Optimum) -> Floats:
        """What the solution's flows need under the exact function, as far as a budget pays."""
        instance, market = self._instance, self._instance.system.market
        amounts = instance.defence(optimum.needed) * market.graded
        is_chosen = optimum.shares > (0.5 if optimum.is_whole else RESOLUTION)
        if goal.budgeted:
            costs, left = market.option_costs, goal.limit
            for option in sorted(
                np.flatnonzero(is_chosen),
                key=lambda each: (~market.required[each], -optimum.shares[each]),
            ):
                is_chosen[option] = costs[option] <= left + RESOLUTION * goal.limit
                left -= costs[option] * is_chosen[option]
            price = market.price[: len(amounts)]
            if instance.contest != "linear":
                amounts[price > 0] = np.minimum(amounts, optimum.paid)[price > 0]
            if (cost := price @ amounts) > max(left, 0):
                amounts[price > 0] *= max(left, 0) / cost
        return market.plan(market.options[is_chosen], amounts)
