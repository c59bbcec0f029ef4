"""Plans against the adaptive attacker, between a plan that holds and a bound.

The cautious model gives a plan that holds, and usually the best one. What remains is to prove that.
The hopeful model knows only some attacks, so its optimum is a bound. Each round looks for attacks
on a point between the two plans, which tell far more than those on the hopeful plan itself. Only
when these quick searches find nothing is a proof tried. Attacks are kept from one goal to the next.

Loss is convex in defence, so a point between two plans meets every limit that both meet.
"""

import time
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import SolverFailed
from netfort.optimise.model.guards import Cautious, Known
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.model.stakes import Stakes
from netfort.optimise.search.greedy_attacks import greedy_attacks
from netfort.optimise.search.planner import Plan, Planner, evident_plan, gap_between

# How far the point that is attacked lies from the plan that holds, towards the hopeful one.
_STEP = 0.3
# Tries at the hopeful plan itself, before most of the gap is spent on a margin of safety.
_PATIENCE = 4
_MOST_OF = 0.98
# Closer than this, a plan is as good as the bound whatever the gap asked for.
_LEAST_GAP = 1e-7


@dataclass(frozen=True)
class _Held:
    """A plan, its proven adaptive loss, and its cost or, under a budget, worst vulnerability."""

    defence: Floats
    loss: float
    score: float


class AdaptivePlanner:
    """Solves goals of one kind, `budgeted` or not, for an instance with the adaptive scenario."""

    def __init__(
        self, instance: Instance, backend: Backend, preference: Floats, budgeted: bool, gap: float
    ) -> None:
        assert instance.attacker and instance.adaptive is not None
        self._instance, self._budgeted, self._gap = instance, budgeted, max(gap, _LEAST_GAP)
        self._attacker, self._at = instance.attacker, instance.adaptive
        lowest = instance.lowest[self._at] * instance.loss_unit
        self._known = Known(len(self._attacker.targets.component), lowest)
        self._stakes = Stakes(instance.system)
        options = instance, backend, preference, budgeted
        self._cautious = Planner(*options, Cautious(self._attacker))
        self._hopeful = Planner(*options, self._known, precision=self._gap / 4)

    def plan(self, limit: float, seconds: float) -> Plan:
        if plan := evident_plan(self._instance, limit, self._budgeted):
            return plan
        deadline = time.monotonic() + seconds
        best = self._first_plan(limit, deadline)
        bound = self._instance.floor if self._budgeted else 0.0
        setbacks = 0
        while not self._is_close(best, bound):
            hope = self._hopeful.plan(limit, deadline - time.monotonic())
            assert hope.defence is not None
            bound = max(bound, hope.bound)
            if self._is_close(best, bound) or time.monotonic() >= deadline:
                break
            near = best.defence + _STEP * (hope.defence - best.defence)
            if self._hunt(near, hope.defence, self._allowed(limit, hope.defence), deadline):
                continue
            aim, allowed = hope.defence, self._allowed(limit, hope.defence)
            if setbacks >= _PATIENCE:
                aim, allowed = self._aim(limit, aim, bound, deadline)
            setbacks += 1
            surviving = self._instance.exposed(aim)
            if found := greedy_attacks(self._attacker, self._stakes, surviving, allowed, deadline):
                self._known.add(found)
                continue
            worst = self._attacker.worst(surviving, deadline, harmless=allowed)
            self._known.add(worst.met)
            if self._budgeted or worst.bound <= allowed:
                best = min(best, self._held(aim, worst.bound), key=lambda held: held.score)
            if worst.bound <= allowed:
                break
        is_late = not self._is_close(best, bound) and time.monotonic() >= deadline
        undefended = self._instance.undefended[self._at] * self._instance.loss_unit
        return Plan(
            "time_limit" if is_late else "optimal",
            best.defence,
            gap_between(bound, best.score, self._budgeted),
            bound,
            best.loss / undefended if undefended else None,
        )

    def _first_plan(self, limit: float, deadline: float) -> _Held:
        instance = self._instance
        defence = instance.least if self._budgeted else instance.most
        # Split hits can put an ε out of the cautious model's reach that whole ones cannot.
        with suppress(SolverFailed):
            plan = self._cautious.plan(limit, (deadline - time.monotonic()) / 2)
            defence = defence if plan.defence is None else plan.defence
        surviving = instance.exposed(defence)
        if not self._budgeted:
            ceiling = self._attacker.ceiling(surviving)
            return self._held(defence, min(ceiling, self._allowed(limit, defence)))
        worst = self._attacker.worst(surviving, deadline, self._gap / 4)
        self._known.add(worst.met)
        return self._held(defence, worst.bound)

    def _allowed(self, limit: float, hope: Floats) -> float:
        """The adaptive loss beyond which the hopeful plan is not what it seems."""
        instance = self._instance
        allowed = self._known_loss(hope)
        if not self._budgeted:
            allowed = max(allowed, instance.limits(limit)[self._at] * instance.loss_unit)
        return allowed + max(self._attacker.noise, 10 * RESOLUTION * instance.loss_unit)

    def _known_loss(self, defence: Floats) -> float:
        return self._known.loss(self._instance.exposed(defence))

    def _aim(
        self, limit: float, hope: Floats, bound: float, deadline: float
    ) -> tuple[Floats, float]:
        """A plan that would end the search, and the most that an attack may then cause.

        It turns the gap into a margin against attacks that are not yet known.
        """
        instance, allowed = self._instance, self._allowed(limit, hope)
        worst = bound / (1 - _MOST_OF * self._gap)
        if self._budgeted:
            return hope, max(allowed, worst * instance.undefended[self._at] * instance.loss_unit)
        tighter = limit - 4 * self._gap * (limit - instance.floor)
        safer = self._hopeful.plan(tighter, deadline - time.monotonic()).defence
        assert safer is not None
        extra = instance.cost(safer) - instance.cost(hope)
        share = np.clip((worst - instance.cost(hope)) / extra, 0, 1) if extra > 0 else 1.0
        return hope + share * (safer - hope), allowed

    def _hunt(self, point: Floats, plan: Floats, allowed: float, deadline: float) -> bool:
        """Learn attacks on the point that the plan does not withstand, if there are any."""
        found, surviving = [], self._instance.exposed(plan)
        for attack in self._attacker.bad_attacks(self._instance.exposed(point)):
            if attack.height - attack.slopes @ surviving[attack.targets] <= allowed:
                break
            found.append(attack)
            if time.monotonic() >= deadline:
                break
        self._known.add(found)
        return bool(found)

    def _held(self, defence: Floats, loss: float) -> _Held:
        instance = self._instance
        if not self._budgeted:
            return _Held(defence, loss, instance.cost(defence))
        losses = instance.losses(defence, lambda _: loss)
        return _Held(defence, loss, float(np.max(instance.vulnerabilities(losses))))

    def _is_close(self, held: _Held, bound: float) -> bool:
        return gap_between(bound, held.score, self._budgeted) <= self._gap
