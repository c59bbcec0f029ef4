"""The networks and the attacks on them, as arrays.

Nodes and links share one numbering, as components: the nodes first, then the links.
"""

from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from netfort.optimise.arrays import Flags, Floats, Ints
from netfort.optimise.model.dependencies import Dependencies


@dataclass(frozen=True)
class Draws:
    """A scenario's equally likely draws: hit `i` strikes `component[i]` in draw `draw[i]`.

    `tail` is the share of worst draws whose mean is the scenario's measure: 1 for the plain mean.
    """

    count: int
    draw: Ints
    component: Ints
    effort: Floats
    tail: float = 1.0

    def shares(self, losses: Floats) -> Floats:
        """What each draw counts for in the measure of these losses, one for each draw."""
        size = self.tail * self.count
        shares = np.empty(self.count)
        shares[np.argsort(-losses, kind="stable")] = np.clip(size - np.arange(self.count), 0, 1)
        return shares / size

    def measure(self, losses: Floats) -> float:
        return float(self.shares(losses) @ losses)


@dataclass(frozen=True)
class Adaptive:
    """An attacker who sees the plan, and hits the worst `hits` of the targets in `component`."""

    hits: int
    component: Ints
    effort: Floats
    count: ClassVar[int] = 0


Scenario: TypeAlias = Draws | Adaptive


@dataclass(frozen=True)
class System:
    """The networks. `unit_cost`, `effort` and `can_fail` have an entry for each component."""

    network: Ints
    supply: Floats
    demand: Floats
    weight: Floats
    shortfall_cost: Floats
    start: Ints
    end: Ints
    directed: Flags
    capacity: Floats
    unit_cost: Floats
    effort: Floats
    can_fail: Flags
    dependencies: Dependencies

    @property
    def nodes(self) -> int:
        return len(self.supply)

    @property
    def links(self) -> int:
        return len(self.capacity)

    @property
    def components(self) -> int:
        return len(self.unit_cost)

    def links_at(self, nodes: Ints) -> Ints:
        is_given = np.zeros(self.nodes, bool)
        is_given[nodes] = True
        return np.flatnonzero(is_given[self.start] | is_given[self.end])

    def links_lost_with(self, component: int) -> Ints:
        """The links whose capacity a hit on this component lowers (Eq. 11–14)."""
        if component >= self.nodes:
            return np.array([component - self.nodes])
        return self.links_at(self.dependencies.fail_with(component))

    def link_shares(self, hit: Ints, surviving: Floats) -> Floats:
        """What a few hits, each leaving the share given, leave of every link."""
        shares = np.ones(self.links)
        for component, share in zip(hit, surviving, strict=True):
            links = self.links_lost_with(component)
            shares[links] = np.minimum(shares[links], share)
        return shares

    def flow_units(self) -> Floats:
        """For each node, a power of two near its network's typical demand.

        Models count flow in these units, so that tolerances mean the same in litres and megawatts.
        """
        served = self.demand > 0
        size = self.network.max(initial=0) + 1
        logs = np.bincount(self.network[served], np.log2(self.demand[served]), size)
        counts = np.bincount(self.network[served], minlength=size)
        return np.exp2(np.round(logs / np.maximum(counts, 1)))[self.network]


def typical(values: Floats) -> float:
    """The geometric mean of the positive values, or 1 if there are none."""
    positive = values[values > 0]
    return float(np.exp(np.log(positive).mean())) if len(positive) else 1.0
