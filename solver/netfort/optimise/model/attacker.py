"""Finds the worst attack on a plan, with a proof, and other bad ones without."""

import heapq
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy import sparse

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.backends.highs import HighsModel
from netfort.optimise.model.interdiction import Interdiction, Sets, levels
from netfort.optimise.model.system import Adaptive, System, typical
from netfort.optimise.model.targets import Targets

# Losses closer than this share of all weighted demand are the same.
_NOISE = 1e-9
_WHOLE = 1e-7

Places = tuple[int, ...]


@dataclass(frozen=True)
class Attack:
    """Hits on the scenario's `targets`, which cause the weighted shortfall `loss`.

    Under any survivals z they cause at least `height` − `slopes`·z[targets].
    """

    targets: Ints
    loss: float
    height: float
    slopes: Floats


def stacked(attacks: Sequence[Attack], targets: int) -> tuple[Floats, sparse.csr_array]:
    """The heights of some attacks, and their slopes as rows."""
    starts = np.cumsum([0, *(len(each.targets) for each in attacks)])
    data = np.concatenate([np.empty(0), *(each.slopes for each in attacks)])
    columns = np.concatenate([np.empty(0, np.int64), *(each.targets for each in attacks)])
    slopes = sparse.csr_array((data, columns, starts), (len(attacks), targets))
    return np.array([each.height for each in attacks]), slopes


@dataclass(frozen=True)
class Worst:
    """No attack causes more than `bound`. `met` are all those met on the way to `attack`."""

    attack: Attack
    bound: float
    met: list[Attack]


class Attacker:
    """Takes the share of each target that would survive a hit. It always uses HiGHS."""

    def __init__(self, system: System, adaptive: Adaptive) -> None:
        self.hits, self.targets = adaptive.hits, Targets.of(system, adaptive.component)
        self.sets = Sets(system, list(levels(system)))
        self.noise = _NOISE * float(system.weight @ system.demand)
        self.unit = typical(system.weight * system.demand)

    def in_general(self) -> Interdiction:
        """The program for any survivals."""
        lost = np.zeros(len(self.targets.component), bool)
        return Interdiction(self.sets, self.targets, self.hits, lost)

    def attack(self, hit: Ints, inside: Floats, surviving: Floats) -> Attack:
        """These hits, judged by the cuts around these sets. An arc counts its weakest hit."""
        sets, system = self.sets, self.targets.system
        hit = hit[np.argsort(-surviving[hit], kind="stable")]
        weakest = np.full(system.links, len(hit))
        for place, component in enumerate(self.targets.component[hit]):
            weakest[system.links_lost_with(component)] = place
        rise, by = np.maximum(inside[sets.head] - inside[sets.tail], 0), weakest[sets.link]
        left = np.append(surviving[hit], 1.0)[by]
        by[(rise < _WHOLE**2) | (sets.capacity * left > sets.in_full)] = len(hit)
        slopes = np.bincount(by, rise * sets.capacity, len(hit) + 1)[:-1].astype(np.float64)
        height = float(sets.gain @ inside - (rise * sets.in_full)[by == len(hit)].sum())
        loss = max(height - float(slopes @ surviving[hit]), 0.0)
        return Attack(hit[slopes > 0], loss, height, slopes[slopes > 0])

    def ceiling(self, surviving: Floats) -> float:
        """The loss if hits could be split, which no attack exceeds."""
        return _Relaxation(self, surviving).solve((), ())[0]

    def worst(
        self, surviving: Floats, deadline: float, gap: float = 0.0, harmless: float = 0.0
    ) -> Worst:
        """Branch and bound, which does not tell apart attacks that cause at most `harmless`.

        There is an attack and a bound at any deadline. HiGHS's own integer solver takes several
        times as long, nearly all of it in cuts that a tree of this size does not repay.
        """
        relaxation, order = _Relaxation(self, surviving), count()
        met: list[Attack] = []
        best, bound = -np.inf, 0.0
        pending: list[tuple[float, int, Places, Places]] = [(-np.inf, 0, (), ())]
        while pending and (not met or time.monotonic() < deadline):
            above, _, hit, spared = heapq.heappop(pending)
            ceiling = -above
            while ceiling > max(best * (1 + gap) + self.noise, harmless):
                ceiling, split = relaxation.solve(hit, spared)
                if split is None:
                    met.append(relaxation.attack())
                    best = max(best, met[-1].loss)
                    break
                heapq.heappush(pending, (-ceiling, next(order), hit, (*spared, split)))
                hit = (*hit, split)
                ceiling = ceiling if met else np.inf
            bound = max(bound, ceiling)
        bound = max(bound, -pending[0][0]) if pending else bound
        attack = max(met, key=lambda each: each.loss)
        return Worst(attack, bound if bound > best + self.noise else best, met)

    def baseline(self, surviving: Floats, deadline: float, gap: float = 0.0) -> Worst:
        """The same for S, which others are a share of: it is 0 only where that is proven."""
        worst = self.worst(surviving, deadline, gap)
        if worst.attack.loss <= self.noise < worst.bound:
            return self.worst(surviving, np.inf, gap=1e3)
        return worst

    def bad_attacks(self, surviving: Floats) -> Iterator[Attack]:
        """Ever milder attacks, no two with a target in common."""
        relaxation = _Relaxation(self, surviving)
        spared: Places = ()
        while True:
            hit: Places = ()
            while (split := relaxation.solve(hit, spared)[1]) is not None:
                hit = (*hit, split)
            attack = relaxation.attack()
            yield attack
            if not len(attack.targets):
                return
            spared = (*spared, *np.searchsorted(relaxation.places, attack.targets))


class _Relaxation:
    """The linear program for one plan, over the targets at `places`."""

    def __init__(self, attacker: Attacker, surviving: Floats) -> None:
        self._attacker, self.places = attacker, attacker.targets.worth_hitting(surviving)
        self._surviving, targets = surviving, attacker.targets.some(self.places)
        left = surviving[self.places]
        self._form = Interdiction(attacker.sets, targets, attacker.hits, left == 0)
        program = self._form.program
        self._model = HighsModel(replace(program, integer=np.zeros_like(program.integer)))
        self._model.set_costs(self._form.costs(left) / attacker.unit)
        self._sway = np.bincount(targets.reach.indices, minlength=len(self.places))

    def solve(self, hit: Places, spared: Places) -> tuple[float, int | None]:
        """The most loss with these targets hit and spared, and the one most worth deciding next."""
        form = self._form
        lower, upper = form.program.lower.copy(), form.program.upper.copy()
        lower[form.hit[list(hit)]], upper[form.hit[list(spared)]] = 1.0, 0.0
        self._model.set_bounds(lower, upper)
        solution = self._model.solve()
        self._values, loss = solution.values, -solution.bound * self._attacker.unit
        share = solution.values[form.hit]
        if not np.any((share > _WHOLE) & (share < 1 - _WHOLE)):
            return loss, None
        undecided = np.where(lower[form.hit] == 0, share, 0.0)
        return loss, int(np.argmax(undecided * (1 + 0.01 * self._sway)))

    def attack(self) -> Attack:
        """The last solution, which has no split hit."""
        hit = self.places[self._values[self._form.hit] > 0.5]
        return self._attacker.attack(hit, self._values[self._form.inside], self._surviving)
