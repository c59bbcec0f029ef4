"""Checks a model's solution by routing it as an evaluation would, and trims it."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.model.floors import SLACK
from netfort.optimise.model.guards import Guard
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.live import Goal

_TOLERANCE = 100 * RESOLUTION
# A margin grows by this many times what was still missing.
_OVERSHOOT = 1.25


class Inspector:
    """`is_needed` where a solution can fail: options are rounded, or floors hold in the mean."""

    def __init__(self, instance: Instance, guards: Sequence[Guard]) -> None:
        self._instance, self._guards = instance, guards
        system, is_sampled = instance.system, any(each.count > 1 for each in instance.scenarios)
        self.is_needed = bool(len(system.market.options) or (system.first.any() and is_sampled))

    def score(self, goal: Goal, plan: Floats) -> float:
        """Its cost or, under a budget, its worst vulnerability; infinite if it fails the goal."""
        instance = self._instance
        if not (self.is_needed or goal.budgeted):
            return instance.cost(plan)
        losses, excess = self._outcome(plan)
        if self.is_needed and not self._holds(plan, losses - self._limits(goal), excess):
            return np.inf
        return (
            float(instance.vulnerabilities(losses).max()) if goal.budgeted else instance.cost(plan)
        )

    def tightened(self, goal: Goal, plan: Floats) -> Goal:
        """The goal with wider margins wherever this plan fails it."""
        losses, excess = self._outcome(plan)
        missing = np.maximum(losses - self._limits(goal), 0), np.maximum(excess, 0)
        on_losses, on_floors = goal.margins or (0.0, 0.0)
        margins = on_losses + _OVERSHOOT * missing[0], on_floors + _OVERSHOOT * missing[1]
        return replace(goal, margins=margins)

    def without_waste(self, goal: Goal, plan: Floats, deadline: float) -> Floats:
        """Drop each option that the goal does not need, the dearest first, and free ones too."""
        market = self._instance.system.market
        limits = self._outcome(plan)[0] if goal.budgeted else self._limits(goal)
        is_chosen, costs = market.chosen(plan), market.option_costs
        for option in sorted(np.flatnonzero(is_chosen & ~market.required), key=lambda o: -costs[o]):
            if time.monotonic() >= deadline:
                break
            is_chosen[option] = False
            leaner = market.plan(market.options[is_chosen], plan)
            losses, excess = self._outcome(leaner)
            if self._holds(leaner, losses - limits, excess):
                plan = leaner
            else:
                is_chosen[option] = True
        return plan

    def _limits(self, goal: Goal) -> Floats:
        return self._instance.limits(1.0 if goal.budgeted else goal.limit)

    def _outcome(self, plan: Floats) -> tuple[Floats, Floats]:
        return self._instance.outcome(plan, self._guards[0].loss if self._guards else None)

    def _holds(self, plan: Floats, over: Floats, excess: Floats) -> bool:
        instance = self._instance
        if np.any(over > _TOLERANCE * instance.undefended + RESOLUTION) or np.any(excess > SLACK):
            return False
        return all(
            guard.loss(instance.exposed(plan)) <= watch.allowed + watch.slack
            for guard, watch in zip(self._guards[1:], instance.watches, strict=False)
        )
