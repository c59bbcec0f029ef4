"""Finds the worst attack on a plan, with a proof, and other bad ones without."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.backends.base import OutOfTime
from netfort.optimise.backends.highs import HighsModel
from netfort.optimise.model.interdiction import Interdiction
from netfort.optimise.model.system import Adaptive, System, typical

# Losses closer than this share of all weighted demand are the same.
_NOISE = 1e-9
_WHOLE = 1e-7


@dataclass(frozen=True)
class Attack:
    """Hits on the scenario's `targets`, which cause the weighted shortfall `loss`.

    Under any survivals z they cause at least `height` − `slopes`·z[targets].
    """

    targets: Ints
    loss: float
    height: float
    slopes: Floats


@dataclass(frozen=True)
class Worst:
    """No attack causes more than `bound`."""

    attack: Attack
    bound: float


class Attacker:
    """Takes the share of each target that would survive a hit. It always uses HiGHS."""

    def __init__(self, system: System, adaptive: Adaptive) -> None:
        self.problem = Interdiction(system, adaptive)
        self.noise = _NOISE * float(system.weight @ system.demand)
        self._unit = typical(system.weight * system.demand)
        program = self.problem.program
        self._relaxed = HighsModel(replace(program, integer=np.zeros_like(program.integer)))

    def ceiling(self, surviving: Floats) -> float:
        """The loss if hits could be split, which no attack exceeds."""
        self._relaxed.set_costs(self.problem.costs(surviving) / self._unit)
        self._open(surviving < 1)
        return max(-self._relaxed.solve().bound * self._unit, 0.0)

    def worst(self, surviving: Floats, deadline: float, gap: float = 0.0) -> Worst:
        """The relaxation is always solved, so there is an attack and a bound at any deadline."""
        bound = self.ceiling(surviving)
        attack = self._dive(surviving)
        if bound > attack.loss * (1 + gap) + self.noise and time.monotonic() < deadline:
            with suppress(OutOfTime):
                found, proven = self._branch(surviving, deadline, gap)
                attack, bound = max(attack, found, key=lambda a: a.loss), min(bound, proven)
        return Worst(attack, bound if bound > attack.loss + self.noise else attack.loss)

    def baseline(self, surviving: Floats, deadline: float, gap: float = 0.0) -> Worst:
        """The same for S, which others are a share of: it is 0 only where that is proven."""
        worst = self.worst(surviving, deadline, gap)
        if worst.attack.loss <= self.noise < worst.bound:
            return self.worst(surviving, np.inf, gap=1e3)
        return worst

    def bad_attacks(self, surviving: Floats) -> Iterator[Attack]:
        """Ever milder attacks, no two with a target in common."""
        self._relaxed.set_costs(self.problem.costs(surviving) / self._unit)
        is_open = surviving < 1
        while True:
            self._open(is_open)
            attack = self._dive(surviving)
            yield attack
            if not len(attack.targets):
                return
            is_open[attack.targets] = False

    def _open(self, is_open: np.ndarray) -> None:
        program = self.problem.program
        upper = program.upper.copy()
        upper[self.problem.hit] = is_open
        self._relaxed.set_bounds(program.lower, upper)

    def _dive(self, surviving: Floats) -> Attack:
        """Make whole the largest split hit, until none is split."""
        model, hit = self._relaxed, self.problem.hit
        while True:
            values = model.solve().values
            split = np.where(values[hit] < 1 - _WHOLE, values[hit], 0.0)
            if split.max(initial=0) <= _WHOLE:
                return self._attack(values, surviving)
            lower = model.lower.copy()
            lower[hit[split.argmax()]] = 1.0
            model.set_bounds(lower, model.upper)

    def _branch(self, surviving: Floats, deadline: float, gap: float) -> tuple[Attack, float]:
        relaxed, hit = self._relaxed, self.problem.hit
        model = HighsModel(replace(self.problem.program, upper=relaxed.upper))
        model.set_costs(relaxed.costs)
        found = model.solve(deadline - time.monotonic(), gap)
        # The integer solver's tolerances are looser, so its hits are valued again.
        self._open(found.values[hit] > 0.5)
        attack = self._dive(surviving)
        slack = float(model.costs @ found.values) - found.bound
        return attack, attack.loss + max(slack, 0.0) * self._unit

    def _attack(self, values: Floats, surviving: Floats) -> Attack:
        slopes = values @ self.problem.slopes
        targets = np.flatnonzero((slopes > 0) & (values[self.problem.hit] > 0.5))
        height = -float(self.problem.fixed @ values)
        loss = max(height - float(slopes[targets] @ surviving[targets]), 0.0)
        return Attack(targets, loss, height, slopes[targets])
