"""The networks and the attacks on them, as arrays.

Nodes and links share one numbering, as components: the nodes first, then the links, each in
the order of their networks.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, TypeAlias

import numpy as np

from netfort.optimise.arrays import Flags, Floats, Ints
from netfort.optimise.model.dependencies import Dependencies
from netfort.optimise.model.floors import Floors
from netfort.optimise.model.market import Market


@dataclass(frozen=True)
class Draws:
    """A scenario's draws, each with its chance `weight`.

    Hit `i` strikes `component[i]` in draw `draw[i]`, and the hits are in the order of their draws.
    One that no defence prevents has infinite effort. `tail` is the share of worst draws whose mean
    is the scenario's measure: 1 for the plain mean.
    """

    weight: Floats
    draw: Ints
    component: Ints
    effort: Floats
    tail: float = 1.0

    @property
    def count(self) -> int:
        return len(self.weight)

    def hit_in(self, draw: int) -> Ints:
        return self.component[self.draw == draw]

    def shares(self, losses: Floats) -> Floats:
        """What each draw counts for in the measure of these losses, one for each draw."""
        if self.tail == 1:
            return self.weight
        order, shares = np.argsort(-losses, kind="stable"), np.empty(self.count)
        weight = self.weight[order]
        shares[order] = np.clip(self.tail - (np.cumsum(weight) - weight), 0, weight)
        return shares / self.tail

    def measure(self, losses: Floats) -> float:
        return float(self.shares(losses) @ losses)


@dataclass(frozen=True)
class Adaptive:
    """An attacker who sees the plan, and hits the worst `hits` of the targets in `component`."""

    hits: int
    component: Ints
    effort: Floats
    count: ClassVar[int] = 0

    def hit_in(self, draw: int) -> Ints:
        """All that may be hit."""
        return self.component


Scenario: TypeAlias = Draws | Adaptive


@dataclass(frozen=True)
class System:
    """The networks. `effort` and `can_fail` have an entry for each component.

    `first` is the part of each node's demand that its floor puts before all other demand.
    """

    network: Ints
    supply: Floats
    demand: Floats
    weight: Floats
    shortfall_cost: Floats
    start: Ints
    end: Ints
    directed: Flags
    capacity: Floats
    effort: Floats
    can_fail: Flags
    dependencies: Dependencies
    market: Market
    floors: Floors
    first: Floats

    @property
    def nodes(self) -> int:
        return len(self.supply)

    @property
    def links(self) -> int:
        return len(self.capacity)

    @property
    def components(self) -> int:
        return self.nodes + self.links

    @cached_property
    def top_weight(self) -> Floats:
        """For each node, the highest weight in its network."""
        top = np.zeros(self.network.max(initial=0) + 1)
        np.maximum.at(top, self.network, self.weight)
        return top[self.network]

    @property
    def has_light_floors(self) -> bool:
        """Whether some node's floor is served before demand that weighs more."""
        return bool(np.any((self.first > 0) & (self.weight < self.top_weight)))

    def freed(self, has_backup: Flags) -> "System":
        """The system in which the nodes with these backups depend on nothing."""
        if not has_backup.any():
            return self
        return replace(
            self, dependencies=self.dependencies.without(self.market.backups[has_backup])
        )

    def by_network(self) -> Iterator[tuple[slice, slice, "System"]]:
        """Each network's nodes and links, and a system that is fit to route its flow alone."""
        numbers = np.arange(self.network.max(initial=-1) + 2)
        of_nodes = np.searchsorted(self.network, numbers)
        of_links = np.searchsorted(self.network[self.start], numbers)
        for number in numbers[:-1]:
            nodes, links = (slice(*ends[number : number + 2]) for ends in (of_nodes, of_links))
            yield (
                nodes,
                links,
                replace(
                    self,
                    network=self.network[nodes],
                    supply=self.supply[nodes],
                    demand=self.demand[nodes],
                    first=self.first[nodes],
                    start=self.start[links] - nodes.start,
                    end=self.end[links] - nodes.start,
                    directed=self.directed[links],
                    capacity=self.capacity[links],
                ),
            )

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
