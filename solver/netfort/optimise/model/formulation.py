"""The allocation model (Eq. 5–17), stated once for every back end and every kind of plan.

It is written in survivals z = 1 − u. Each scenario's loss has a column of its own, so that the
goals differ only in bounds and costs, and one can start from the basis of another.
"""

import numpy as np

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.backends.program import Builder
from netfort.optimise.model.curves import Curves
from netfort.optimise.model.flows import Balances
from netfort.optimise.model.guards import Guard
from netfort.optimise.model.instance import Instance
from netfort.optimise.model.system import Draws, typical

# Flows below this many flow units are rounding noise, and call for no defence.
_NO_FLOW = 1e-11
_NO_SURVIVAL = 1e-13


def suits_decomposition(draws: Draws) -> bool:
    """Cuts converge in a few rounds when there are many draws for each component to defend."""
    return draws.count >= max(30, len(np.unique(draws.component)) / 10)


class Formulation:
    """The program, and where its parts are.

    term: the column of each term but the first
    amount: the columns of the `attacked` components' defence, in units of `scale`
    loss: the column of each scenario's loss
    guard: what stands in for the adaptive scenario
    blocks: for each draw that is left to Benders cuts, the columns of its networks' losses
    worst, spent: with `budgeted`, the columns of the highest vulnerability (in units of
        1 / `worst_unit`) and of the allocation cost (in units of `cost_unit`)
    """

    def __init__(
        self, instance: Instance, curves: Curves | None, budgeted: bool, guard: Guard | None = None
    ) -> None:
        self._instance, self._builder, self.guard = instance, Builder(), guard
        system, exposure = instance.system, instance.exposure
        self._capacity = system.capacity / instance.units[system.start]
        self._exposed: dict[int, tuple[Ints, Ints, Ints]] = {}
        self.blocks: dict[int, Ints] = {}
        self.term = np.r_[-1, self._builder.columns(0.0, np.ones(exposure.terms - 1))]
        self.attacked, self._owner = np.unique(exposure.component, return_inverse=True)
        self.scale = np.zeros(len(self.attacked))
        np.maximum.at(self.scale, self._owner, exposure.effort)

        self._cascade()
        self.amount = self._linear_contest() if curves is None else self._curved_contest(curves)
        prices = system.unit_cost[self.attacked] * self.scale
        self.cost_unit = typical(prices)
        self.prices = prices / self.cost_unit
        self.worst_unit = typical(instance.undefended)
        # Free, so that a loss without a limit enters the basis and its dense row does not bind.
        self.loss = self._builder.columns(-np.inf, np.full(len(instance.scenarios), np.inf))
        for draws, span, loss in zip(instance.scenarios, exposure.spans, self.loss, strict=True):
            if isinstance(draws, Draws):
                self._measure(draws, span, loss)
        if guard:
            guard.constrain(self._builder, *self.guarded())
        if budgeted:
            self.worst, self.worst_rows = self._worst_case()
            self.spent = self._spending()
        self.program = self._builder.program()

    def guarded(self) -> tuple[Ints, int, float]:
        """The columns of the adaptive scenario's survivals and loss, and that loss's unit."""
        instance, place = self._instance, self._instance.adaptive
        assert place is not None
        return self.term[instance.exposure.hit_terms[place]], self.loss[place], instance.loss_unit

    def objective(self, columns: Ints, costs: Floats | float) -> Floats:
        vector = np.zeros(self.program.columns)
        vector[columns] = costs
        return vector

    def needed(self, values: Floats) -> Floats:
        """The survival under each threat that a solution's flows need.

        Reading it from the flows, not from the survival columns, keeps a plan right even where a
        huge capacity turns a survival within the solver's tolerance into real flow.
        """
        exposure = self._instance.exposure
        terms = np.zeros(exposure.terms)
        for draw, (links, forward, backward) in self._exposed.items():
            flow = np.abs(values[forward] - np.where(backward < 0, 0.0, values[backward]))
            share = np.where(flow > _NO_FLOW, flow / self._capacity[links], 0.0)
            np.maximum.at(terms, exposure.limits[draw, links], share[:, None])
        if self.blocks or self.guard:
            threats = slice(1, exposure.threats + 1)
            stated = values[self.term[threats]]
            terms[threats] = np.maximum(terms[threats], np.where(stated > _NO_SURVIVAL, stated, 0))
        return np.minimum(exposure.requirements(terms), self._instance.highest_survival)

    def defence(self, values: Floats) -> Floats:
        """The amount on each component that a solution pays for."""
        amounts = np.zeros(self._instance.system.components)
        amounts[self.attacked] = np.maximum(values[self.amount], 0.0) * self.scale
        return amounts

    def _at_most(self, smaller: Ints, larger: Ints, factor: Floats | float = 1.0) -> Ints:
        """smaller ≤ factor × larger"""
        rows = self._builder.rows(np.zeros(len(smaller)))
        self._builder.enter(rows, smaller, 1.0)
        self._builder.enter(rows, larger, -factor)
        return rows

    def _cascade(self) -> None:
        """A node survives no better than its own threat or any node it depends on (Eq. 14)."""
        exposure = self._instance.exposure
        self._at_most(self.term[exposure.gate], self.term[exposure.child])

    def _linear_contest(self) -> Ints:
        """z ≤ d / g (Eq. 3–4). The survival under a component's greatest effort stands for d."""
        exposure = self._instance.exposure
        threat = self.term[1 : exposure.threats + 1]
        ratio = self.scale[self._owner] / exposure.effort
        is_greatest = np.diff(self._owner, append=-1) != 0
        amount, lesser = threat[is_greatest], ~is_greatest
        self._at_most(threat[lesser], amount[self._owner[lesser]], ratio[lesser])
        return amount

    def _curved_contest(self, curves: Curves) -> Ints:
        """z ≤ z(0) + Σ Δz·fill and d ≥ Σ Δd·fill, over the segments of a threat's curve (Eq. 1–2).

        Where a later segment is cheaper than an earlier one, a binary b keeps them in order:
        later fill ≤ b ≤ earlier fill.
        """
        builder, segments = self._builder, curves.segments()
        if curves.contest == "difference":
            self.scale = np.maximum(self.scale, 1.0)
        amount = builder.columns(0.0, np.full(len(self.attacked), np.inf))
        fill = builder.columns(0.0, np.ones(len(segments.threat)))
        gains = builder.rows(curves.undefended)
        builder.enter(gains, self.term[1 : len(gains) + 1], 1.0)
        builder.enter(gains[segments.threat], fill, -segments.survival)
        costs = builder.rows(np.zeros(len(gains)))
        builder.enter(costs, amount[self._owner], -1.0)
        scale = self.scale[self._owner[segments.threat]]
        builder.enter(costs[segments.threat], fill, segments.defence / scale)

        forced = np.flatnonzero(segments.forced)
        if len(forced):
            binary = builder.columns(0.0, np.ones(len(forced)), integer=True)
            self._at_most(binary, fill[forced])
            latest = np.searchsorted(forced, np.arange(len(fill))) - 1
            later = np.flatnonzero(
                (latest >= 0) & (segments.threat[forced][latest] == segments.threat)
            )
            self._at_most(fill[later], binary[latest[later]])
        return amount

    def _measure(self, draws: Draws, span: range, loss: int) -> None:
        """loss ≥ the mean of the draws' losses, or their CVaR: t + Σ max(0, W − t) / (tail × n)."""
        builder = self._builder
        total = builder.rows(0.0)
        builder.enter(total, loss, -1.0)
        if draws.tail < 1:
            threshold = builder.columns(0.0, np.inf)
            builder.enter(total, threshold, 1.0)
        is_decomposed = suits_decomposition(draws)
        for draw in span:
            columns, weight = self._block(draw) if is_decomposed else self._flows(draw)
            if draws.tail < 1:
                excess, row = builder.columns(0.0, np.inf), builder.rows(0.0)
                builder.enter(row, columns, weight)
                builder.enter(row, np.r_[excess, threshold], -1.0)
                builder.enter(total, excess, 1 / (draws.tail * draws.count))
            else:
                builder.enter(total, columns, weight / draws.count)

    def _block(self, draw: int) -> tuple[Ints, Floats]:
        networks = self._instance.system.network.max() + 1
        self.blocks[draw] = self._builder.columns(0.0, np.full(networks, np.inf))
        return self.blocks[draw], np.ones(networks)

    def _flows(self, draw: int) -> tuple[Ints, Floats]:
        """forward + backward ≤ capacity × z, for each term z that limits a link (Eq. 10–13).

        Opposite flows cancel, so one row serves both directions, and a link that no failure
        reaches needs only a signed flow.
        """
        system, capacity = self._instance.system, self._capacity
        limits = self._instance.exposure.limits[draw]
        balances = Balances(self._builder, system, self._instance.units)
        is_exposed = limits.any(axis=1)
        safe = np.flatnonzero(~is_exposed)
        balances.flows(safe, np.where(system.directed, 0.0, -capacity)[safe], capacity[safe])

        links = np.flatnonzero(is_exposed & (capacity > 0))
        forward = balances.flows(links, 0.0, capacity[links])
        two_way = ~system.directed[links]
        backward = np.full(len(links), -1)
        backward[two_way] = balances.flows(links[two_way], 0.0, capacity[links[two_way]], -1.0)
        which, slot = np.nonzero(limits[links])
        limiting = self.term[limits[links[which], slot]]
        rows = self._at_most(forward[which], limiting, capacity[links[which]])
        self._builder.enter(rows[two_way[which]], backward[which[two_way[which]]], 1.0)
        self._exposed[draw] = links, forward, backward
        return balances.shortfall, self._instance.weight[balances.served]

    def _worst_case(self) -> tuple[Ints, Ints]:
        """loss / S ≤ worst, in every scenario."""
        worst = self._builder.columns(0.0, np.inf)
        undefended = self._instance.undefended
        at_risk = undefended > 0
        return worst, self._at_most(
            self.loss[at_risk], worst, undefended[at_risk] / self.worst_unit
        )

    def _spending(self) -> Ints:
        """Σ unit cost × d ≤ spent (Eq. 6)."""
        spent, row = self._builder.columns(0.0, np.inf), self._builder.rows(0.0)
        self._builder.enter(row, self.amount, self.prices)
        self._builder.enter(row, spent, -1.0)
        return spent
