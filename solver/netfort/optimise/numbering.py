"""Numbers a study's components in one canonical order, so that row order cannot matter."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np
import polars as pl

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.inputs import Inputs
from netfort.optimise.model.dependencies import Dependencies
from netfort.optimise.model.system import Adaptive, Draws, Scenario, System

Name = tuple[str, str, str]
NAME_COLUMNS = ("kind", "network", "component")


@dataclass(frozen=True)
class NumberedStudy:
    """The system, the numbers of its components, and each scenario's draws by sample."""

    system: System
    numbers: dict[Name, int]
    planning: dict[str, Scenario]
    fresh: dict[str, Scenario]

    @property
    def names(self) -> pl.DataFrame:
        columns = zip(*self.numbers, strict=True)
        return pl.DataFrame(dict(zip(NAME_COLUMNS, map(list, columns), strict=True)))

    def locate(self, frame: pl.DataFrame) -> Ints:
        """The number of the component that each row names, or −1 if there is none."""
        names = zip(*(frame[column].to_list() for column in NAME_COLUMNS), strict=True)
        return np.fromiter(map(self.numbers.get, names, repeat(-1)), np.int64, frame.height)

    def amounts(self, items: pl.DataFrame) -> Floats:
        """The defence of each component, from (kind, network, component, amount)."""
        amounts, component = np.zeros(self.system.components), self.locate(items)
        amounts[component[component >= 0]] = items["amount"].to_numpy()[component >= 0]
        return amounts


def number_study(inputs: Inputs) -> NumberedStudy:
    nodes = inputs.nodes.sort("network", "node")
    links = inputs.links.sort("network", "link")
    names = [*_names("node", nodes, "network", "node"), *_names("link", links, "network", "link")]
    numbers = {name: number for number, name in enumerate(names)}

    def find(frame: pl.DataFrame, network: str, node: str) -> Ints:
        return np.array([numbers[name] for name in _names("node", frame, network, node)], np.int64)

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
        effort=np.concatenate([_floats(nodes["attack_effort"]), _floats(links["attack_effort"])]),
        can_fail=np.concatenate([nodes["can_fail"], links["can_fail"]]).astype(bool),
        dependencies=Dependencies(nodes.height, dependent[order], provider[order]),
    )
    study = NumberedStudy(system, numbers, {}, {})
    _add_draws(study, inputs)
    return study


def _add_draws(study: NumberedStudy, inputs: Inputs) -> None:
    settings = inputs.settings.row(0, named=True)
    sampled_tail = 1 - settings["cvar_level"] if settings["measure"] == "cvar" else 1.0
    attacks = inputs.attacks
    component, effort = study.locate(attacks), _floats(attacks["effort"])
    draw = attacks["draw"].to_numpy().astype(np.int64) - 1
    order = np.lexsort((component, draw))
    of_scenario, of_sample = (
        attacks["scenario"].to_numpy()[order],
        attacks["sample"].to_numpy()[order],
    )
    for row in inputs.scenarios.sort("scenario").iter_rows(named=True):
        scenario = row["scenario"]
        if row["kind"] == "adaptive":
            study.planning[scenario] = _adaptive(study.system, settings)
            continue
        for sample, count in (("planning", row["draws"]), ("fresh", row["fresh_draws"])):
            hits = order[(of_scenario == scenario) & (of_sample == sample)]
            tail = sampled_tail if row["draws"] > 1 else 1.0
            if count:
                found = study.planning if sample == "planning" else study.fresh
                found[scenario] = Draws(count, draw[hits], component[hits], effort[hits], tail)


def _adaptive(system: System, settings: dict) -> Adaptive:
    kinds = np.where(np.arange(system.components) < system.nodes, "node", "link")
    targets = np.flatnonzero(system.can_fail & np.isin(kinds, settings["adaptive_kinds"]))
    return Adaptive(settings["adaptive_hits"], targets, system.effort[targets])


def _names(kind: str, frame: pl.DataFrame, network: str, component: str) -> list[Name]:
    return list(zip(repeat(kind), frame[network].to_list(), frame[component].to_list()))


def _floats(column: pl.Series) -> Floats:
    return column.to_numpy().astype(np.float64)
