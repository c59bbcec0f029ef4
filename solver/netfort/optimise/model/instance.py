"""What one plan is solved against: some scenarios of a study, under one contest function."""

import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.model.attacker import Attacker
from netfort.optimise.model.contest import HIGHEST_SURVIVAL, defence_for, survival
from netfort.optimise.model.exposure import Exposure
from netfort.optimise.model.flows import Router
from netfort.optimise.model.system import Adaptive, Scenario, System, typical

# Vulnerabilities closer than this are the same.
RESOLUTION = 1e-9

# The adaptive scenario's weighted shortfall, given the survival of each of its targets.
Judge = Callable[[Floats], float]


class Instance:
    """Losses are weighted shortfalls in `loss_unit`, which makes a typical node's weight about 1.

    `undefended` (S) and `lowest` hold each scenario's loss under the defences `least` and `most`.
    `floor` is the least worst-case vulnerability that can be reached, and `dearest` the cost of
    `most`. `adaptive` is the place of that scenario, if it is one of them; where `seconds` do not
    suffice to prove its losses, they err towards a higher vulnerability.
    """

    def __init__(
        self, system: System, scenarios: Sequence[Scenario], contest: str, seconds: float = np.inf
    ) -> None:
        self.system, self.scenarios, self.contest = system, scenarios, contest
        self.exposure = Exposure(system, scenarios)
        self.units = system.flow_units()
        self.loss_unit = typical(system.weight * self.units)
        self.weight = system.weight * self.units / self.loss_unit
        self.router = Router(system, self.weight)
        self.adaptive: int | None = None
        self.attacker: Attacker | None = None
        for place, scenario in enumerate(scenarios):
            if isinstance(scenario, Adaptive):
                self.adaptive, self.attacker = place, Attacker(system, scenario)

        self.highest_survival = 1.0 if contest == "linear" else HIGHEST_SURVIVAL
        self.least = np.zeros(system.components)
        self.most = self.defence(np.full(self.exposure.threats, self.highest_survival))
        self.dearest = self.cost(self.most)
        self.undefended = self.losses(self.least, partial(self._baseline, seconds))
        if contest == "linear":
            self.lowest = np.full(len(scenarios), self._loss(system.capacity))
        else:
            self.lowest = self.losses(self.most, partial(self._bound, seconds))
        self.undefended[self.undefended < RESOLUTION] = 0.0
        self.floor = float(self.vulnerabilities(self.lowest).max())

    def losses(self, defence: Floats, judge: Judge | None = None) -> Floats:
        """Each scenario's loss under the exact contest function."""
        exposure = self.exposure
        surviving = survival(self.contest, defence[exposure.component], exposure.effort)
        terms = exposure.survivals(surviving)
        found = []
        for scenario, span in zip(self.scenarios, exposure.spans, strict=True):
            if isinstance(scenario, Adaptive):
                assert judge
                found.append(judge(self.exposed(defence)) / self.loss_unit)
            else:
                shares = (exposure.link_shares(terms, draw) for draw in span)
                losses = [self._loss(self.system.capacity * share) for share in shares]
                found.append(scenario.measure(np.array(losses)))
        return np.array(found)

    def exposed(self, defence: Floats) -> Floats:
        """What a hit would leave of each target of the adaptive scenario."""
        assert self.adaptive is not None
        targets = self.scenarios[self.adaptive]
        return survival(self.contest, defence[targets.component], targets.effort)

    def cost(self, defence: Floats) -> float:
        return float(self.system.unit_cost @ defence)

    def vulnerabilities(self, losses: Floats) -> Floats:
        at_risk = self.undefended > 0
        return np.divide(losses, self.undefended, out=np.zeros(len(losses)), where=at_risk)

    def limits(self, epsilon: float) -> Floats:
        """The losses that a vulnerability allows, or the lowest that can be reached."""
        return np.maximum(epsilon * self.undefended, self.lowest)

    def defence(self, surviving: Floats) -> Floats:
        """The least allocation under which each threat leaves this share."""
        exposure = self.exposure
        amounts = np.zeros(self.system.components)
        needed = defence_for(self.contest, surviving, exposure.effort)
        np.maximum.at(amounts, exposure.component, needed)
        return amounts

    def _baseline(self, seconds: float, surviving: Floats) -> float:
        assert self.attacker
        return self.attacker.baseline(surviving, time.monotonic() + seconds).attack.loss

    def _bound(self, seconds: float, surviving: Floats) -> float:
        assert self.attacker
        return self.attacker.worst(surviving, time.monotonic() + seconds).bound

    def _loss(self, capacity: Floats) -> float:
        return float(self.weight @ (self.router.shortfalls(capacity) / self.units))
