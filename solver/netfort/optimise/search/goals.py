"""Which goals can be reached, and why the others cannot."""

import time
from functools import cached_property

from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.adaptive import AdaptivePlanner
from netfort.optimise.search.live import Goal
from netfort.optimise.search.planner import Plan, Planner

_NAMED = 5


class Goals:
    """Solves values of ε or, if `budgeted`, budgets for one instance, each within `seconds`."""

    def __init__(
        self,
        instance: Instance,
        backend: Backend,
        preference: Floats,
        budgeted: bool,
        gap: float,
        seconds: float,
    ) -> None:
        self._instance, self._budgeted, self._seconds = instance, budgeted, seconds
        kind = AdaptivePlanner if instance.attacker else Planner
        self._planner = kind(instance, backend, preference, budgeted, gap)
        self._hopeless = instance.unmet_floors(instance.most)
        self._at_risk = instance.unmet_floors(instance.least)

    def plan(self, limit: float) -> Plan:
        instance = self._instance
        if self._hopeless:
            return _unreachable(f"no protection meets {_listed(self._hopeless)}")
        if not self._budgeted:
            if limit >= 1 or not instance.undefended.any():
                return self._cheapest
            if limit < instance.safest - RESOLUTION:
                return _unreachable(None)
            return self._solve(Goal(limit), instance.most)
        cheapest = self._cheapest
        assert cheapest.defence is not None
        if (cost := instance.cost(cheapest.defence)) > limit * (1 + RESOLUTION):
            needs = ["the required projects"] if instance.cost(instance.least) else []
            needs += [_listed(self._at_risk)] if self._at_risk else []
            found = "" if cheapest.bound > limit else " that was found"
            price = f"{cost:,.2f}".removesuffix(".00")
            return _unreachable(
                f"the cheapest plan{found} with {' and '.join(needs)} costs {price}"
            )
        if not instance.undefended.any():
            return cheapest
        return self._solve(Goal(limit, budgeted=True), cheapest.defence)

    @cached_property
    def _cheapest(self) -> Plan:
        """With the required projects and the floors, and no limit on vulnerability."""
        instance = self._instance
        if self._at_risk:
            return self._solve(Goal(1.0), instance.most)
        return Plan("optimal", instance.least, 0.0, instance.cost(instance.least))

    def _solve(self, goal: Goal, fallback: Floats) -> Plan:
        return self._planner.plan(goal, time.monotonic() + self._seconds, fallback)


def _unreachable(cause: str | None) -> Plan:
    return Plan("unreachable", cause=cause)


def _listed(floors: list[str]) -> str:
    more = f" and {len(floors) - _NAMED:,} more" if len(floors) > _NAMED else ""
    return f"the floor{'s' if len(floors) > 1 else ''} of {', '.join(floors[:_NAMED])}{more}"
