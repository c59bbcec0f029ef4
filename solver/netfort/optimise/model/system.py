"""The networks and the attacks on them, as arrays.

Nodes and links share one numbering, as components: the nodes first, then the links.
"""

from dataclasses import dataclass

import numpy as np

from netfort.optimise.arrays import Flags, Floats, Ints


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
class System:
    """The networks. Each dependency group is some nodes, and the nodes that they fail with."""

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
    dependency_groups: list[tuple[list[int], list[int]]]

    @property
    def nodes(self) -> int:
        return len(self.supply)

    @property
    def links(self) -> int:
        return len(self.capacity)

    @property
    def components(self) -> int:
        return len(self.unit_cost)

    def flow_units(self) -> Floats:
        """For each node, a power of two near its network's typical demand.

        Models count flow in these units, so that tolerances mean the same in litres and megawatts.
        """
        served = self.demand > 0
        size = self.network.max(initial=0) + 1
        logs = np.bincount(self.network[served], np.log2(self.demand[served]), size)
        counts = np.bincount(self.network[served], minlength=size)
        return np.exp2(np.round(logs / np.maximum(counts, 1)))[self.network]
