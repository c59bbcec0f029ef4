"""The worst single hits, found without trying every component.

Any feasible flow bounds what a hit can cause: its own loss, plus all that it sends through what the
hit takes down, at the network's highest weight. Hits are tried in the order of their bounds, each
rerouted flow tightens the rest, and the search ends when no bound can enter the list.
"""

import heapq

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from netfort.optimise.arrays import Flags, Floats, Ints
from netfort.optimise.model.flows import Router
from netfort.optimise.model.system import System

# Losses closer than this share of all weighted demand are the same.
_NOISE = 1e-9


class SingleHits:
    """Hits on a system whose components would each keep the share `surviving`."""

    def __init__(self, system: System, surviving: Floats) -> None:
        self._system, self._surviving = system, surviving
        self._router = Router(system, system.weight / (system.weight.max() or 1))
        top = np.zeros(system.network.max() + 1)
        np.maximum.at(top, system.network, system.weight)
        self._top = top[system.network]
        self._cascade = _Cascade(system)
        self._noise = _NOISE * float(system.weight @ system.demand)
        self._losses: dict[int, float] = {}

    def loss(self, component: int) -> float:
        """The weighted shortfall that this hit alone leaves."""
        if component not in self._losses:
            self._losses[component] = self._route([component])[0]
        return self._losses[component]

    def worst(self, count: int, can_fail: Flags) -> list[int]:
        """Up to `count` components, worst first. A hit that adds no loss is not among them."""
        intact, served = self._route([])
        bounds = np.where(can_fail, intact + self._at_stake(served), -np.inf)
        leaders: list[tuple[float, int]] = []
        while True:
            component = int(bounds.argmax())
            entry = leaders[0][0] if len(leaders) == count else intact
            if bounds[component] <= entry + self._noise:
                return [-number for _, number in sorted(leaders, reverse=True)]
            loss, served = self._route([component])
            self._losses[component] = loss
            if loss > entry + self._noise:
                enter = heapq.heapreplace if len(leaders) == count else heapq.heappush
                enter(leaders, (loss, -component))
            else:
                bounds = np.minimum(bounds, loss + self._at_stake(served))
            self._pass_down(component, loss, bounds)
            bounds[component] = -np.inf

    def _route(self, hit: list[int]) -> tuple[float, Floats]:
        system = self._system
        shares = system.link_shares(np.array(hit, np.int64), self._surviving[hit])
        shortfalls = self._router.shortfalls(system.capacity * shares)
        return float(system.weight @ shortfalls), system.demand - shortfalls

    def _at_stake(self, served: Floats) -> Floats:
        """For each component, the most of the last flow's worth that a hit on it removes."""
        system, flow = self._system, self._router.flows()
        tail, head = (np.where(flow >= 0, *ends) for ends in _both_ways(system))
        flow = np.abs(flow)
        through = system.weight * served + self._top * np.bincount(tail, flow, system.nodes)
        of_nodes, of_links = np.split(self._surviving, [system.nodes])
        is_over = flow > of_nodes[tail] * system.capacity
        is_over_at_head = flow > of_nodes[head] * system.capacity
        is_felt = np.isin(np.arange(system.nodes), np.r_[tail[is_over], head[is_over_at_head]])
        is_felt[system.dependencies.provider] = True
        excess = np.maximum(flow - of_links * system.capacity, 0)
        return np.r_[
            (1 - of_nodes) * self._cascade.total(through) * is_felt,
            np.minimum(self._top[head] * excess, through[head]),
        ]

    def _pass_down(self, component: int, loss: float, bounds: Floats) -> None:
        """A hit on what fails with this node anyway is no worse, unless it leaves less."""
        system = self._system
        if component < system.nodes:
            nodes = system.dependencies.fail_with(component)
            below = np.r_[nodes, system.nodes + system.links_at(nodes)]
            below = below[self._surviving[below] >= self._surviving[component]]
            bounds[below] = np.minimum(bounds[below], loss)


def _both_ways(system: System) -> tuple[tuple[Ints, Ints], tuple[Ints, Ints]]:
    return (system.start, system.end), (system.end, system.start)


class _Cascade:
    """Sums a value over each node and all that fail with it. It may count some more than once."""

    def __init__(self, system: System) -> None:
        dependencies, size = system.dependencies, system.nodes
        self._group = np.arange(size)
        for members, _ in dependencies.groups:
            self._group[members] = members[0]
        pairs = np.c_[self._group[dependencies.provider], self._group[dependencies.dependent]]
        above, below = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0).T
        steps = sparse.csc_array((np.ones(len(above)), (above, below)), (size, size))
        self._solver = splu(sparse.eye_array(size, format="csc") - steps, diag_pivot_thresh=0)

    def total(self, values: Floats) -> Floats:
        sums = self._solver.solve(np.bincount(self._group, values, len(values)))
        return np.fmin(sums, values.sum())[self._group]
