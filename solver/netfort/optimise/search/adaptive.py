"""Plans against the adaptive attacker, between a plan that holds and a bound.

The cautious model gives a plan that holds, and usually the best one. What remains is to prove that.
The hopeful model knows only some attacks, so its optimum is a bound. Each round looks for attacks
on a point between the two plans, which tell far more than those on the hopeful plan itself. If
there are none, that point holds too, and is better. The attacks are kept from one goal to the next.
"""

import time
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import SolverFailed
from netfort.optimise.model.attacker import Attack
from netfort.optimise.model.guards import Cautious, Known
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.planner import Plan, Planner, evident_plan, gap_between

# How far the point that is attacked lies from the plan that holds, towards the hopeful one.
_STEP = 0.3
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
        self._known = Known(len(self._attacker.problem.hit), lowest)
        options = instance, backend, preference, budgeted
        self._cautious = Planner(*options, Cautious(self._attacker))
        self._hopeful = Planner(*options, self._known, precision=self._gap / 4)

    def plan(self, limit: float, seconds: float) -> Plan:
        if plan := evident_plan(self._instance, limit, self._budgeted):
            return plan
        deadline = time.monotonic() + seconds
        best = self._first_plan(limit, deadline)
        centre, step = best.defence, _STEP
        bound = self._instance.floor if self._budgeted else 0.0
        while True:
            hope = self._hopeful.plan(limit, deadline - time.monotonic())
            assert hope.defence is not None
            bound = max(bound, hope.bound)
            if self._is_close(best, bound) or time.monotonic() >= deadline:
                break
            allowed = self._allowed(limit, hope.defence)
            point = self._between(centre, hope.defence, step)
            if self._hunt(point, hope.defence, allowed, deadline):
                step = _STEP
                continue
            centre = point
            # A proof is dear, so it waits for a point that would end the search.
            if step == 1 or self._is_close(self._held(point, self._known_loss(point)), bound):
                worst = self._attacker.worst(self._instance.exposed(point), deadline)
                if self._budgeted or worst.bound <= allowed:
                    best = min(best, self._held(point, worst.bound), key=lambda held: held.score)
                if self._is_new(worst.attack, hope.defence, allowed):
                    self._known.add([worst.attack])
                    centre, step = best.defence, _STEP
                    continue
                if step == 1:
                    break
            step = min(2 * step, 1.0)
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
        self._known.add([worst.attack])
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

    def _between(self, centre: Floats, hope: Floats, step: float) -> Floats:
        """Loss is convex in defence, so the point meets every limit that both plans meet."""
        return hope if step == 1 else centre + step * (hope - centre)

    def _hunt(self, point: Floats, hope: Floats, allowed: float, deadline: float) -> bool:
        """Learn attacks on the point that the hopeful plan does not withstand, if there are any."""
        found = []
        for attack in self._attacker.bad_attacks(self._instance.exposed(point)):
            if not self._is_new(attack, hope, allowed):
                break
            found.append(attack)
            if time.monotonic() >= deadline:
                break
        if found:
            self._known.add(found)
        return bool(found)

    def _is_new(self, attack: Attack, hope: Floats, allowed: float) -> bool:
        surviving = self._instance.exposed(hope)[attack.targets]
        return bool(attack.height - attack.slopes @ surviving > allowed)

    def _held(self, defence: Floats, loss: float) -> _Held:
        instance = self._instance
        if not self._budgeted:
            return _Held(defence, loss, instance.cost(defence))
        losses = instance.losses(defence, lambda _: loss)
        return _Held(defence, loss, float(np.max(instance.vulnerabilities(losses))))

    def _is_close(self, held: _Held, bound: float) -> bool:
        return gap_between(bound, held.score, self._budgeted) <= self._gap
