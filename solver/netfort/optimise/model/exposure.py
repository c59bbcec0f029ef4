"""Which attacks can reach which links, directly or through dependencies (Eq. 11–14).

The solver works with survival, 1 − vulnerability. A *term* is one survival. Term 0 is the constant
1. The next terms are *threats*: a component under a given effort. The rest are *gates*: the least
of some earlier terms. Draws and scenarios that agree on a term share it, and what no failure can
reach has none, which is what keeps the models small.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.model.system import Draws, Scenario, System


class Exposure:
    """The terms of some scenarios, whose draws are numbered on from one scenario to the next.

    Threat `i` is term `i + 1`: `component[i]` under `effort[i]`. Gate `gate[i]` is at most
    `child[i]`. `limits[draw, link]` holds the three terms, or 0, that bound the link's capacity.
    `hit_terms` has, for each scenario, the term of each of its hits.
    """

    def __init__(self, system: System, scenarios: Sequence[Scenario]) -> None:
        first = np.cumsum([0, *(draws.count for draws in scenarios)])
        self.spans = [range(a, b) for a, b in pairwise(first)]
        # Complex numbers sort by their real part and then their imaginary one, quickly.
        hits = np.concatenate([draws.component + 1j * draws.effort for draws in scenarios])
        threats, threat_of_hit = np.unique(hits, return_inverse=True)
        self.component: Ints = threats.real.astype(np.int64)
        self.effort: Floats = threats.imag.copy()

        ends = np.cumsum([len(each.component) for each in scenarios])
        self.hit_terms: list[Ints] = np.split(threat_of_hit + 1, ends[:-1])

        terms = np.zeros((first[-1], system.components), np.int32)
        for draws, start, term in zip(scenarios, first, self.hit_terms, strict=False):
            if isinstance(draws, Draws):
                # Of two hits on one component, the later threat has the greater effort.
                np.maximum.at(terms, (draws.draw + start, draws.component), term)
        gates = _cascade(system, terms, len(threats) + 1)
        self.terms = len(threats) + 1 + len(gates)
        self._index_gates(gates)

        at_start, at_end = terms[:, system.start], terms[:, system.end]
        at_end[at_end == at_start] = 0
        self.limits = np.stack([terms[:, system.nodes :], at_start, at_end], axis=-1)

    @property
    def threats(self) -> int:
        return len(self.component)

    def _index_gates(self, gates: dict[tuple[int, ...], int]) -> None:
        depth = [0] * self.terms
        for children, gate in gates.items():
            depth[gate] = 1 + max(depth[child] for child in children)
        pairs = sorted((depth[g], g, child) for children, g in gates.items() for child in children)
        level, self.gate, self.child = np.array(pairs, np.int64).reshape(-1, 3).T
        edges = np.flatnonzero(np.diff(level, prepend=0, append=0))
        self._levels = [slice(a, b) for a, b in pairwise(edges)]

    def survivals(self, of_threats: Floats) -> Floats:
        """The value of every term, from those of the threats."""
        values = np.ones(self.terms)
        values[1 : self.threats + 1] = of_threats
        for level in self._levels:
            np.minimum.at(values, self.gate[level], values[self.child[level]])
        return values

    def link_shares(self, terms: Floats, draw: int) -> Floats:
        """The share of each link's capacity that is left in a draw, given every term's value."""
        own, at_start, at_end = terms[self.limits[draw].T]
        return np.minimum(own, np.minimum(at_start, at_end))

    def requirements(self, of_terms: Floats) -> Floats:
        """The least survival under each threat that gives every term at least the value given."""
        values = of_terms.copy()
        for level in reversed(self._levels):
            np.maximum.at(values, self.child[level], values[self.gate[level]])
        return values[1 : self.threats + 1]


def _cascade(system: System, terms: np.ndarray, first_gate: int) -> dict[tuple[int, ...], int]:
    """Replace each dependent node's own term by a gate over all that it fails with."""
    gates: dict[tuple[int, ...], int] = {}
    for row in terms:
        term = row[: system.nodes].tolist()
        for members, sources in system.dependencies.groups:
            children = {term[node] for node in sources} - {0}
            if len(children) > 1:
                shared = gates.setdefault(tuple(sorted(children)), first_gate + len(gates))
            else:
                shared = children.pop() if children else 0
            for node in members:
                term[node] = shared
        row[: system.nodes] = term
    return gates
