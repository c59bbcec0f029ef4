"""Which nodes fail with which (Eq. 14)."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from netfort.optimise.arrays import Ints


@dataclass(frozen=True)
class Dependencies:
    """Node `dependent[i]` needs node `provider[i]`."""

    nodes: int
    dependent: Ints
    provider: Ints

    @cached_property
    def _downstream(self) -> sparse.csr_array:
        entries = np.ones(len(self.dependent)), (self.provider, self.dependent)
        return sparse.csr_array(entries, shape=(self.nodes, self.nodes))

    @cached_property
    def groups(self) -> list[tuple[list[int], list[int]]]:
        """Nodes that fail together, as on a cycle, and those with their providers.

        Providers come before the nodes that need them.
        """
        group = connected_components(self._downstream, connection="strong")[1].tolist()
        members, providers = defaultdict(set), defaultdict(set)
        for node, source in zip(self.dependent.tolist(), self.provider.tolist(), strict=True):
            members[group[node]].add(node)
            providers[group[node]].add(source)
        earlier = {g: {group[node] for node in providers[g]} - {g} for g in members}
        return [
            (list(members[g]), list(members[g] | providers[g]))
            for g in TopologicalSorter(earlier).static_order()
            if g in members
        ]

    def without(self, nodes: Ints) -> "Dependencies":
        """Those of all other nodes."""
        stays = ~np.isin(self.dependent, nodes)
        return Dependencies(self.nodes, self.dependent[stays], self.provider[stays])

    def fail_with(self, node: int) -> Ints:
        """The node, and then all that depend on it, directly or not."""
        graph = self._downstream
        if graph.indptr[node] == graph.indptr[node + 1]:
            return np.array([node])
        return breadth_first_order(graph, node, return_predecessors=False).astype(np.int64)
