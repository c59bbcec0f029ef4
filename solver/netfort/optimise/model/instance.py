"""What one plan is solved against: some scenarios of a study, under one contest function."""

import time
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.model.attacker import Attacker
from netfort.optimise.model.contest import HIGHEST_SURVIVAL, defence_for
from netfort.optimise.model.exposure import Exposure
from netfort.optimise.model.floors import SLACK
from netfort.optimise.model.flows import Router
from netfort.optimise.model.service import Server
from netfort.optimise.model.system import Adaptive, Draws, Scenario, System, typical
from netfort.optimise.model.watches import Watch, floor_watches

# Vulnerabilities closer than this are the same.
RESOLUTION = 1e-9
_SERVERS = 4

# The adaptive scenario's weighted shortfall, given what `Instance.exposed` returns.
Judge = Callable[[Floats], float]


class Instance:
    """Losses are weighted shortfalls in `loss_unit`, which makes a typical node's weight about 1.

    least, most: the plans that buy only what is required, and everything
    undefended, lowest: each scenario's loss with only what is built (S), and under `most`
    safest: the least worst-case vulnerability that can be reached
    adaptive: the place of that scenario, if it is one of them. Where `seconds` do not suffice to
        prove its losses, they err towards a higher vulnerability
    """

    def __init__(
        self, system: System, scenarios: Sequence[Scenario], contest: str, seconds: float = np.inf
    ) -> None:
        self.system, self.scenarios, self.contest = system, scenarios, contest
        self.exposure = Exposure(system, scenarios)
        self._servers: dict[int, Server] = {}
        self.units, self._seconds = system.flow_units(), seconds
        self.loss_unit = typical(system.weight * self.units)
        self.weight = system.weight * self.units / self.loss_unit
        self.adaptive: int | None = None
        self.attacker: Attacker | None = None
        self.watches: list[Watch] = []
        for place, scenario in enumerate(scenarios):
            if isinstance(scenario, Adaptive):
                self.adaptive, self.attacker = place, Attacker(system, scenario)
                self.watches = floor_watches(system, scenario)

        market = system.market
        self.highest_survival = 1.0 if contest == "linear" else HIGHEST_SURVIVAL
        self.least = market.plan(market.options[market.required])
        amounts = self.defence(np.full(self.exposure.threats, self.highest_survival))
        self.most = market.plan(market.options, amounts)
        self.dearest = self.cost(self.most)
        self.undefended = self.losses(market.built, self._baseline)
        self.undefended[self.undefended < RESOLUTION] = 0.0

    def only(self, place: int) -> "Instance":
        return Instance(self.system, [self.scenarios[place]], self.contest, self._seconds)

    @cached_property
    def lowest(self) -> Floats:
        return self.losses(self.most, self._bound)

    @property
    def safest(self) -> float:
        return float(self.vulnerabilities(self.lowest).max())

    @cached_property
    def router(self) -> Router:
        return Router(self.system, self.weight)

    def outcome(self, plan: Floats, judge: Judge | None = None) -> tuple[Floats, Floats]:
        """Each scenario's loss, and each floor's greatest excess over the scenarios with draws."""
        system, exposure = self.system, self.exposure
        terms = exposure.under(self.contest, plan)
        losses, excess = [], np.full(len(system.floors), -np.inf)
        for number, (scenario, span) in enumerate(zip(self.scenarios, exposure.spans, strict=True)):
            if isinstance(scenario, Draws):
                server = self._server(number)
                weighted, summed = np.empty(len(span)), np.zeros(system.nodes)
                for place, draw in enumerate(span):
                    shortfalls = server.in_draw(exposure, terms, draw)
                    weighted[place] = system.weight @ shortfalls
                    summed += scenario.weight[place] * shortfalls
                losses.append(scenario.measure(weighted))
                if len(excess):
                    excess = np.maximum(excess, system.floors.excess(summed))
            else:
                assert judge
                losses.append(judge(self.exposed(plan)))
        return np.array(losses) / self.loss_unit, excess

    def losses(self, plan: Floats, judge: Judge | None = None) -> Floats:
        return self.outcome(plan, judge)[0]

    def unmet_floors(self, plan: Floats) -> list[str]:
        """The floors that a plan misses in some scenario, or cannot be proven to meet."""
        floors = self.system.floors
        if not len(floors):
            return []
        is_unmet = self.outcome(plan, lambda _: 0.0)[1] > SLACK
        for watch in self.watches:
            exposed, harmless = self.exposed(plan), watch.allowed + watch.slack
            worst = watch.attacker.worst(exposed, self._deadline(), harmless=harmless)
            if worst.bound > harmless:
                shares = watch.attacker.link_shares(worst.attack.hits, exposed)
                excess = floors.excess(self._server(0).shortfalls(shares))
                is_unmet |= excess >= min(SLACK, excess.max())
        return [name for name, is_so in zip(floors.names, is_unmet, strict=True) if is_so]

    def exposed(self, plan: Floats) -> Floats:
        assert self.attacker
        return self.attacker.exposed(self.contest, plan)

    def cost(self, plan: Floats) -> float:
        return float(self.system.market.price @ plan)

    def vulnerabilities(self, losses: Floats) -> Floats:
        at_risk = self.undefended > 0
        return np.divide(losses, self.undefended, out=np.zeros(len(losses)), where=at_risk)

    def limits(self, epsilon: float) -> Floats:
        """The losses that ε allows, or the lowest that can be reached. 1 is no limit."""
        if epsilon >= 1:
            return np.full(len(self.scenarios), np.inf)
        return np.maximum(epsilon * self.undefended, self.lowest)

    def defence(self, surviving: Floats) -> Floats:
        """The least defence of each component under which each threat leaves this share."""
        exposure = self.exposure
        amounts = np.zeros(self.system.components)
        some = np.isfinite(exposure.effort)
        needed = defence_for(self.contest, surviving[some], exposure.effort[some])
        np.maximum.at(amounts, exposure.component[some], needed)
        return amounts

    def _server(self, scenario: int) -> Server:
        """The first scenarios have one each, so that a routing starts from a like one."""
        key = min(scenario, _SERVERS - 1)
        if key not in self._servers:
            self._servers[key] = Server(self.system, totals_only=True)
        return self._servers[key]

    def _deadline(self) -> float:
        return time.monotonic() + self._seconds

    def _baseline(self, exposed: Floats) -> float:
        assert self.attacker
        return self.attacker.baseline(exposed, self._deadline()).loss

    def _bound(self, exposed: Floats) -> float:
        assert self.attacker
        return self.attacker.worst(exposed, self._deadline()).bound
