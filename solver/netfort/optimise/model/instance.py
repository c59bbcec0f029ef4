"""What one plan is solved against: some scenarios of a study, under one contest function."""

from collections.abc import Sequence

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.model.contest import HIGHEST_SURVIVAL, defence_for, survival
from netfort.optimise.model.exposure import Exposure
from netfort.optimise.model.flows import Router
from netfort.optimise.model.system import Draws, System

# Vulnerabilities closer than this are the same.
RESOLUTION = 1e-9


class Instance:
    """Losses are weighted shortfalls, in a unit that makes a typical node's weight about 1.

    `undefended` (S) and `lowest` hold each scenario's loss with no defence and with the most.
    `floor` is the least worst-case vulnerability that can be reached, and `dearest` the cost of
    the most defence.
    """

    def __init__(self, system: System, scenarios: Sequence[Draws], contest: str) -> None:
        self.system, self.scenarios, self.contest = system, scenarios, contest
        self.exposure = Exposure(system, scenarios)
        self.units = system.flow_units()
        weight = system.weight * self.units
        self.weight = weight / typical(weight)
        self.router = Router(system, self.weight)
        self.undefended = self.losses(np.zeros(system.components))
        self.highest_survival = 1.0 if contest == "linear" else HIGHEST_SURVIVAL
        most = np.full(self.exposure.threats, self.highest_survival)
        self.dearest = float(system.unit_cost @ self.defence(most))
        if contest == "linear":
            self.lowest = np.full(len(scenarios), self._loss(system.capacity))
        else:
            self.lowest = self._losses(most)
        self.undefended[self.undefended < RESOLUTION] = 0.0
        self.floor = float(self.vulnerabilities(self.lowest).max())

    def losses(self, defence: Floats) -> Floats:
        """Each scenario's loss under the exact contest function."""
        exposure = self.exposure
        return self._losses(survival(self.contest, defence[exposure.component], exposure.effort))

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

    def _losses(self, surviving: Floats) -> Floats:
        terms = self.exposure.survivals(surviving)
        found = []
        for draws, span in zip(self.scenarios, self.exposure.spans, strict=True):
            shares = (self.exposure.link_shares(terms, draw) for draw in span)
            losses = [self._loss(self.system.capacity * share) for share in shares]
            found.append(draws.measure(np.array(losses)))
        return np.array(found)

    def _loss(self, capacity: Floats) -> float:
        return float(self.weight @ (self.router.shortfalls(capacity) / self.units))


def typical(values: Floats) -> float:
    """The geometric mean of the positive values, or 1 if there are none."""
    positive = values[values > 0]
    return float(np.exp(np.log(positive).mean())) if len(positive) else 1.0
