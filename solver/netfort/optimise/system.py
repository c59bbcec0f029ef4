"""The study as arrays in one canonical order, so that the order of its rows cannot matter.

Nodes and links share one numbering, as components: the nodes first, then the links.
"""

from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from netfort.optimise.inputs import Inputs

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

COMPONENT_KEY = ["kind", "network", "component"]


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


@dataclass(frozen=True)
class Study:
    """The system, the names of its components, and each scenario's draws by sample."""

    system: System
    names: pl.DataFrame
    planning: dict[str, Draws]
    fresh: dict[str, Draws]

    def locate(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The rows that name a component, with its number in a column `index`."""
        return frame.join(self.names.with_row_index(), on=COMPONENT_KEY)


def index_study(inputs: Inputs) -> Study:
    nodes = inputs.nodes.sort("network", "node")
    links = inputs.links.sort("network", "link")
    node_keys = list(zip(nodes["network"].to_list(), nodes["node"].to_list(), strict=True))
    numbers = {key: number for number, key in enumerate(node_keys)}

    def find(frame: pl.DataFrame, network: str, node: str) -> Ints:
        keys = zip(frame[network].to_list(), frame[node].to_list(), strict=True)
        return np.fromiter((numbers[key] for key in keys), np.int64, frame.height)

    dependent = find(inputs.dependencies, "network", "node")
    provider = find(inputs.dependencies, "depends_on_network", "depends_on_node")
    order = np.lexsort((provider, dependent))
    demand = _floats(nodes["demand"])
    system = System(
        network=nodes["network"].rle_id().to_numpy().astype(np.int64),
        supply=_floats(nodes["supply"]),
        demand=demand,
        weight=np.where(demand > 0, _floats(nodes["weight"]), 0.0),
        shortfall_cost=_floats(nodes["shortfall_cost"]),
        start=find(links, "network", "from_node"),
        end=find(links, "network", "to_node"),
        directed=links["directed"].to_numpy().astype(bool),
        capacity=_floats(links["capacity"]),
        unit_cost=np.concatenate([_floats(nodes["unit_cost"]), _floats(links["unit_cost"])]),
        dependency_groups=_dependency_groups(nodes.height, dependent[order], provider[order]),
    )
    names = pl.concat(
        frame.select(kind=pl.lit(kind), network="network", component=kind)
        for kind, frame in (("node", nodes), ("link", links))
    )
    study = Study(system, names, {}, {})
    _add_draws(study, inputs)
    return study


def _add_draws(study: Study, inputs: Inputs) -> None:
    settings = inputs.settings.row(0, named=True)
    sampled_tail = 1 - settings["cvar_level"] if settings["measure"] == "cvar" else 1.0
    hits = study.locate(inputs.attacks).sort("draw", "index")
    groups = hits.partition_by("scenario", "sample", as_dict=True)
    scenarios = inputs.scenarios.select("scenario", "draws", "is_sampled").rows()
    for scenario, count, is_sampled in sorted(scenarios):
        samples = {"planning": study.planning} | ({"fresh": study.fresh} if is_sampled else {})
        for sample, found in samples.items():
            group = groups.get((scenario, sample), hits.head(0))
            found[scenario] = Draws(
                count=count,
                draw=group["draw"].to_numpy().astype(np.int64) - 1,
                component=group["index"].to_numpy().astype(np.int64),
                effort=_floats(group["effort"]),
                tail=sampled_tail if count > 1 else 1.0,
            )


def _floats(column: pl.Series) -> Floats:
    return column.to_numpy().astype(np.float64)


def _dependency_groups(
    nodes: int, dependent: Ints, provider: Ints
) -> list[tuple[list[int], list[int]]]:
    """Nodes that fail together, as on a cycle, and those with their providers; providers first."""
    graph = sparse.csr_array(
        (np.ones(len(dependent)), (dependent, provider)),
        shape=(nodes, nodes),
    )
    group = connected_components(graph, connection="strong")[1].tolist()
    members, providers = defaultdict(set), defaultdict(set)
    for node, source in zip(dependent.tolist(), provider.tolist(), strict=True):
        members[group[node]].add(node)
        providers[group[node]].add(source)
    earlier = {g: {group[node] for node in providers[g]} - {g} for g in members}
    return [
        (list(members[g]), list(members[g] | providers[g]))
        for g in TopologicalSorter(earlier).static_order()
        if g in members
    ]
