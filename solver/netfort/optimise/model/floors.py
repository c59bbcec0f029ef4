"""Service floors: the least share of some nodes' demand that must be served."""

from dataclasses import dataclass

from scipy import sparse

from netfort.optimise.arrays import Flags, Floats

# A floor counts as met within this share of its demand.
SLACK = 1e-7


@dataclass(frozen=True)
class Floors:
    """`members` marks each floor's nodes, whose shortfalls may add up to `allowed`."""

    names: list[str]
    members: sparse.csr_array
    is_of_node: Flags
    demand: Floats
    allowed: Floats

    def __len__(self) -> int:
        return len(self.names)

    def excess(self, shortfalls: Floats) -> Floats:
        """The share of each floor's demand by which it is missed; below 0 where there is room."""
        return (self.members @ shortfalls - self.allowed) / self.demand
