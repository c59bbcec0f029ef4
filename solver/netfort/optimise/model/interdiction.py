"""The problem of an attacker who has seen the plan, as one integer program.

Within a network, the least weighted shortfall is a sum over the distinct weights w₁ < w₂ < …:

    W = Σ (wⱼ − wⱼ₋₁) × deficit of the demand that weighs at least wⱼ

and by max-flow min-cut each deficit is the greatest, over all sets χ of nodes, of their demand less
their supply less the capacity that enters them. So the attacker chooses hits x and a set for each
weight together. An entering arc is paid for in full (y), or at what a hit upstream leaves (v).

Two things keep the continuous relaxation close, and often exact: a set for each weight in place of
one price for each node, and letting a hit on a node cheapen its entering or its leaving arcs, never
both, since the node is on one side of the cut.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from netfort.errors import UsageError
from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.backends.program import Builder
from netfort.optimise.model.system import Adaptive, System

# Pairs of a hit and a node that fails with it. Each makes several columns.
MAX_REACHED = 1_000_000


@dataclass(frozen=True)
class Level:
    """`demand` has an entry for each node. Its deficit within `network` counts `step` times."""

    network: int
    step: float
    demand: Floats


def levels(system: System) -> Iterator[Level]:
    for network in np.unique(system.network):
        demand = np.where(system.network == network, system.demand, 0.0)
        weights = np.unique(system.weight[demand > 0])
        for weight, step in zip(weights, np.diff(weights, prepend=0), strict=True):
            yield Level(network, step, np.where(system.weight >= weight, demand, 0.0))


class Interdiction:
    """Under survivals z, one for each target, a solution p causes the loss −costs(z)·p.

    hit: the columns x, one for each of the scenario's targets
    fixed: the costs with z = 0
    slopes: how the costs rise with z, a row for each column
    """

    def __init__(self, system: System, adaptive: Adaptive) -> None:
        self._system, self._builder = system, Builder()
        builder, targets = self._builder, adaptive.component
        self.hit = builder.columns(0.0, np.ones(len(targets)), integer=True)
        builder.enter(builder.rows(adaptive.hits), self.hit, 1.0)
        self._target_of_link = np.full(system.links, -1)
        is_link = targets >= system.nodes
        self._target_of_link[targets[is_link] - system.nodes] = np.flatnonzero(is_link)
        self._reach = _reach(system, targets)

        self._fixed: list[tuple[Ints, Floats]] = []
        self._slopes: list[tuple[Floats, Ints, Ints]] = []
        self._ceiling = 0.0
        for level in levels(system):
            self._deficit(level)
        self.program = builder.program()
        self.fixed = np.zeros(self.program.columns)
        for columns, costs in self._fixed:
            self.fixed[columns] = costs
        nothing = np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64)
        data, rows, columns = map(np.concatenate, zip(nothing, *self._slopes, strict=True))
        self.slopes = sparse.csr_array((data, (rows, columns)), (len(self.fixed), len(targets)))

    def costs(self, surviving: Floats) -> Floats:
        # An arc that carries all the demand there is, is never worth cutting.
        return np.minimum(self.fixed + self.slopes @ surviving, 2 * self._ceiling)

    def _deficit(self, level: Level) -> None:
        """χ(head) − χ(tail) ≤ y + Σ v, for each arc."""
        system, builder = self._system, self._builder
        nodes = np.flatnonzero(system.network == level.network)
        inside = np.full(system.nodes, -1)
        inside[nodes] = builder.columns(0.0, np.ones(len(nodes)))
        most = level.step * level.demand.sum()
        self._ceiling += most
        gain = level.step * (system.supply - level.demand)[nodes]
        self._fixed.append((inside[nodes], np.minimum(gain, 2 * most)))

        links = np.flatnonzero((inside[system.start] >= 0) & (system.capacity > 0))
        back = links[~system.directed[links]]
        link = np.r_[links, back]
        tail = np.r_[system.start[links], system.end[back]]
        head = np.r_[system.end[links], system.start[back]]
        capacity = level.step * system.capacity[link]
        arcs = builder.rows(np.zeros(len(link)))
        builder.enter(arcs, inside[head], 1.0)
        builder.enter(arcs, inside[tail], -1.0)
        in_full = builder.columns(0.0, np.full(len(link), np.inf))
        builder.enter(arcs, in_full, -1.0)
        self._fixed.append((in_full, np.minimum(capacity, 2 * most)))

        self._link_hits(arcs, link, capacity)
        self._node_hits(arcs, tail, head, capacity)

    def _link_hits(self, arcs: Ints, link: Ints, capacity: Floats) -> None:
        """v(forward) + v(backward) ≤ x"""
        builder, target = self._builder, self._target_of_link[link]
        arc = np.flatnonzero(target >= 0)
        targets, which = np.unique(target[arc], return_inverse=True)
        limits = builder.rows(np.zeros(len(targets)))
        builder.enter(limits, self.hit[targets], -1.0)
        builder.enter(limits[which], self._cheapened(arcs[arc], capacity[arc], target[arc]), 1.0)

    def _node_hits(self, arcs: Ints, tail: Ints, head: Ints, capacity: Floats) -> None:
        """v ≤ entering at the arc's head, v ≤ leaving at its tail, and entering + leaving ≤ x."""
        builder, size = self._builder, len(self.hit)
        (into, by_head), (out_of, by_tail) = (self._reach[end].nonzero() for end in (head, tail))
        # A hit that takes down both ends of an arc needs only one column for it.
        alone = ~np.isin(out_of * np.int64(size) + by_tail, into * np.int64(size) + by_head)
        out_of, by_tail = out_of[alone], by_tail[alone]
        arc, target = np.r_[into, out_of], np.r_[by_head, by_tail]
        node = np.r_[head[into], tail[out_of]]
        pairs, which = np.unique(node * size + target, return_inverse=True)
        sides = builder.columns(0.0, np.full((len(pairs), 2), np.inf)).reshape(-1, 2)
        split = builder.rows(np.zeros(len(pairs)))
        builder.enter(split[:, None], sides, 1.0)
        builder.enter(split, self.hit[pairs % max(size, 1)], -1.0)
        limits = builder.rows(np.zeros(len(arc)))
        builder.enter(limits, self._cheapened(arcs[arc], capacity[arc], target), 1.0)
        builder.enter(limits, sides[which, (np.arange(len(arc)) >= len(into)).astype(int)], -1.0)

    def _cheapened(self, arcs: Ints, capacity: Floats, target: Ints) -> Ints:
        """Columns v, each costing capacity × z."""
        columns = self._builder.columns(0.0, np.full(len(arcs), np.inf))
        self._builder.enter(arcs, columns, -1.0)
        self._slopes.append((capacity, columns, target))
        return columns


def _reach(system: System, targets: Ints) -> sparse.csr_array:
    """A row for each node, marking the targets that it fails with."""
    reached, count = [], 0
    for node in targets[targets < system.nodes]:
        reached.append(system.dependencies.fail_with(node))
        count += len(reached[-1])
        if count > MAX_REACHED:
            raise UsageError(
                "the chains of dependencies are too long for the adaptive scenario: its hits reach "
                f"over {MAX_REACHED:,} nodes in all. Set can_fail to false for some nodes, or "
                'adaptive_kinds to ["link"].'
            )
    rows = np.concatenate([np.empty(0, np.int64), *reached])
    columns = np.repeat(np.arange(len(reached)), [len(each) for each in reached]).astype(np.int64)
    return sparse.csr_array((np.ones(count, bool), (rows, columns)), (system.nodes, len(targets)))
