"""The flow constraints of one draw (Eq. 7–10), and the service that given capacities allow."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap

import numpy as np

from netfort.optimise.arrays import Flags, Floats, Ints
from netfort.optimise.backends.highs import HighsModel
from netfort.optimise.backends.program import Builder


@dataclass(frozen=True)
class FlowNetwork:
    """Nodes and links, each in the order of their networks.

    `first` is the part of each node's demand that its floor puts before all other demand.
    """

    network: Ints
    supply: Floats
    demand: Floats
    first: Floats
    start: Ints
    end: Ints
    directed: Flags
    capacity: Floats

    @property
    def nodes(self) -> int:
        return len(self.supply)

    @property
    def links(self) -> int:
        return len(self.capacity)

    @cached_property
    def by_network(self) -> list[tuple[slice, slice, "FlowNetwork"]]:
        """Each network's nodes and links, and that network alone."""
        numbers = np.arange(self.network.max(initial=-1) + 2)
        of_nodes = starmap(slice, pairwise(np.searchsorted(self.network, numbers)))
        of_links = starmap(slice, pairwise(np.searchsorted(self.network[self.start], numbers)))
        return [
            (nodes, links, self._part(nodes, links))
            for nodes, links in zip(of_nodes, of_links, strict=True)
        ]

    def _part(self, nodes: slice, links: slice) -> "FlowNetwork":
        return FlowNetwork(
            network=self.network[nodes],
            supply=self.supply[nodes],
            demand=self.demand[nodes],
            first=self.first[nodes],
            start=self.start[links] - nodes.start,
            end=self.end[links] - nodes.start,
            directed=self.directed[links],
            capacity=self.capacity[links],
        )

    @cached_property
    def flow_program(self) -> "FlowProgram":
        """The one without tolls, which all routers of this network share."""
        return FlowProgram(self, has_tolls=False)

    def flow_units(self) -> Floats:
        """For each node, a power of two near its network's typical demand.

        Models count flow in these units, so that tolerances mean the same in litres and megawatts.
        """
        served = self.demand > 0
        size = self.network.max(initial=0) + 1
        logs = np.bincount(self.network[served], np.log2(self.demand[served]), size)
        counts = np.bincount(self.network[served], minlength=size)
        return np.exp2(np.round(logs / np.maximum(counts, 1)))[self.network]


class Balances:
    """One draw's node rows and shortfall columns, in flow units.

    supply node:  outflow − inflow ≤ supply
    junction:     outflow − inflow = 0
    demand node:  outflow − inflow − shortfall = −demand,  0 ≤ shortfall ≤ demand
    """

    def __init__(self, builder: Builder, system: FlowNetwork, units: Floats) -> None:
        self._builder, self._system = builder, system
        self.served = np.flatnonzero(system.demand > 0)
        self.rows = builder.rows((system.supply - system.demand) / units, system.supply == 0)
        self.shortfall = builder.columns(0.0, (system.demand / units)[self.served])
        builder.enter(self.rows[self.served], self.shortfall, -1.0)

    def flows(self, links: Ints, lower: Floats | float, upper: Floats, sign: float = 1.0) -> Ints:
        """A column for each link's flow from its start to its end; the other way with sign −1."""
        columns = self._builder.columns(lower, upper)
        self._builder.enter(self.rows[self._system.start[links]], columns, sign)
        self._builder.enter(self.rows[self._system.end[links]], columns, -sign)
        return columns


class FlowProgram:
    """The linear program of one draw, without costs or capacities, and its columns by kind."""

    def __init__(self, system: FlowNetwork, has_tolls: bool) -> None:
        self.units = units = system.flow_units()
        self.link_units = units[system.start]
        builder = Builder()
        balances = Balances(builder, system, units)
        self.served, self.shortfall = balances.served, balances.shortfall
        self.flows = balances.flows(np.arange(system.links), 0.0, np.zeros(system.links))
        # Without tolls one signed column serves both directions, which solves faster.
        self.two_way = np.flatnonzero(~system.directed & has_tolls)
        self.back = balances.flows(self.two_way, 0.0, np.zeros(len(self.two_way)), -1.0)
        self.is_signed = ~system.directed & (not has_tolls)
        self.floored = np.flatnonzero(system.first)
        self.unmet = builder.columns(0.0, (system.first / units)[self.floored])
        builder.enter(balances.rows[self.floored], self.unmet, -1.0)
        self.program = builder.program()
        self.program.upper[self.shortfall] -= (system.first / units)[self.served]


class Router:
    """Routes flow under one set of link capacities after another, each from the last basis.

    `priority` gives the cost of a unit of shortfall at each node. Only its order within a network
    decides the result, because the demands that can be met together form a polymatroid. Nodes'
    floors come before all else. With `has_tolls`, flow can be made to keep off some links.
    """

    def __init__(self, system: FlowNetwork, priority: Floats, has_tolls: bool = False) -> None:
        self._system = system
        self._form = form = FlowProgram(system, has_tolls) if has_tolls else system.flow_program
        self.units = form.units
        self._model = HighsModel(form.program)
        costs = np.zeros(form.program.columns)
        costs[form.shortfall] = priority[form.served]
        costs[form.unmet] = priority[form.floored] + priority.max(initial=0)
        self._model.set_costs(costs)

    def set_tolls(self, forward: Floats, backward: Floats) -> None:
        """What a unit of flow pays on each link, in terms of `priority`."""
        form, costs = self._form, self._model.costs.copy()
        costs[form.flows], costs[form.back] = forward, backward[form.two_way]
        self._model.set_costs(costs)

    def shortfalls(self, capacity: Floats) -> Floats:
        """Each node's shortfall, in the study's units."""
        model, system, form = self._model, self._system, self._form
        lower, upper = model.lower.copy(), model.upper.copy()
        upper[form.flows] = most = capacity / form.link_units
        upper[form.back] = most[form.two_way]
        lower[form.flows] = np.where(form.is_signed, -most, 0.0)
        model.set_bounds(lower, upper)
        self._values = model.solve().values
        found = np.zeros(system.nodes)
        found[form.served] = self._values[form.shortfall]
        found[form.floored] += self._values[form.unmet]
        return (found * self.units).clip(0, system.demand)

    def flows(self) -> Floats:
        """The flow from each link's start to its end in the last routing."""
        form = self._form
        flows = self._values[form.flows]
        flows[form.two_way] -= self._values[form.back]
        return flows * form.link_units

    def potentials(self) -> Floats:
        """What a unit of flow is worth at each node in the last routing, in terms of `priority`."""
        return -self._model.duals()
