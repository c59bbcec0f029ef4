"""The shortfalls of fixed allocations in one scenario: the tasks of an evaluation."""

import time
from dataclasses import dataclass

import numpy as np

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.model.attacker import Attacker
from netfort.optimise.model.contest import survival
from netfort.optimise.model.exposure import Exposure
from netfort.optimise.model.flows import Router
from netfort.optimise.model.system import Adaptive, Draws, System

# Shortfalls below this share of a node's demand are rounding noise.
_NO_SHORTFALL = 1e-9


@dataclass(frozen=True)
class Score:
    """One plan's weighted shortfall, and each node's shortfall.

    Under the adaptive scenario the first is a proven bound, and the second is that of `attack`.
    """

    weighted: float
    shortfalls: Floats
    attack: Ints | None = None


class Server:
    """Serves nodes by weight, then shortfall cost, then id, so that the shortfalls are unique."""

    def __init__(self, system: System) -> None:
        order = np.lexsort((-np.arange(system.nodes), system.shortfall_cost, system.weight))
        self._system = system
        self._router = Router(system, np.argsort(order).astype(np.float64) + 1)

    def shortfalls(self, shares: Floats) -> Floats:
        """Each node's shortfall when every link keeps its share."""
        found = self._router.shortfalls(self._system.capacity * shares)
        return np.where(found > _NO_SHORTFALL * self._system.demand, found, 0.0)


def score_draws(
    system: System, draws: Draws, contest: str, defences: Floats
) -> tuple[Floats, Floats]:
    """For each plan: its weighted shortfall in each draw, and each node's summed shortfall."""
    exposure, server = Exposure(system, [draws]), Server(system)
    terms = [
        exposure.survivals(survival(contest, defence[exposure.component], exposure.effort))
        for defence in defences
    ]
    weighted = np.zeros((len(defences), draws.count))
    summed = np.zeros((len(defences), system.nodes))
    for draw in range(draws.count):
        known: dict[bytes, Floats] = {}
        for plan, of_plan in enumerate(terms):
            shares = exposure.link_shares(of_plan, draw)
            key = shares.tobytes()
            if key not in known:
                known[key] = server.shortfalls(shares)
            weighted[plan, draw] = system.weight @ known[key]
            summed[plan] += known[key]
    return weighted, summed


def score_adaptive(
    system: System, adaptive: Adaptive, contest: str, defences: Floats, seconds: float, gap: float
) -> list[Score]:
    """Each plan under the worst attack on it, without the hits that add nothing to that."""
    attacker, server = Attacker(system, adaptive), Server(system)
    scores = []
    for defence in defences:
        surviving = survival(contest, defence[adaptive.component], adaptive.effort)
        search = attacker.worst if defence.any() else attacker.baseline
        worst = search(surviving, time.monotonic() + seconds, gap)

        def lost(targets: Ints, surviving: Floats = surviving) -> Floats:
            return server.shortfalls(
                system.link_shares(adaptive.component[targets], surviving[targets])
            )

        targets = worst.attack.targets
        shortfalls = lost(targets)
        for target in worst.attack.targets[::-1]:
            without = lost(targets[targets != target])
            if system.weight @ (shortfalls - without) <= attacker.noise:
                targets, shortfalls = targets[targets != target], without
        caused = float(system.weight @ shortfalls)
        bound = max(worst.bound, caused) if worst.bound > worst.attack.loss else caused
        scores.append(Score(bound, shortfalls, adaptive.component[targets]))
    return scores
