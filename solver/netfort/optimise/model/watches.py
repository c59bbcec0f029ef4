"""All that an adaptive attacker may aim at: the weighted shortfall, and each kind of floor."""

from dataclasses import dataclass, replace

import numpy as np

from netfort.optimise.model.attacker import Attacker
from netfort.optimise.model.floors import SLACK
from netfort.optimise.model.system import Adaptive, System


@dataclass(frozen=True)
class Watch:
    """No attack may cause more than `allowed`, give or take `slack`."""

    attacker: Attacker
    allowed: float
    slack: float


def floor_watches(system: System, adaptive: Adaptive) -> list[Watch]:
    """One for all nodes' floors, and one for each floor of a group.

    Nodes' floors are served first. So they are met if that demand alone can be, and a group then
    falls short by the deficit of its own demand and that together.
    """
    floors, watches = system.floors, []

    def watch(demand: np.ndarray, weight: np.ndarray, allowed: float, size: float) -> None:
        weight = np.where(demand > 0, weight, 0.0)
        alone = replace(system, demand=demand, weight=weight, first=np.zeros(system.nodes))
        watches.append(Watch(Attacker(alone, adaptive), allowed, SLACK * size))

    if system.first.any():
        weight = 1 / system.flow_units()
        watch(system.first, weight, 0.0, (system.first * weight)[system.first > 0].min())
    for floor in np.flatnonzero(~floors.is_of_node):
        is_member = floors.members[[floor]].toarray()[0] > 0
        first = np.where(system.network == system.network[is_member][0], system.first, 0.0)
        demand = np.where(is_member, system.demand, first)
        watch(demand, np.ones(system.nodes), floors.allowed[floor], floors.demand[floor])
    return watches
