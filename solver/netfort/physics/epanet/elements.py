"""A model's nodes and links, as a study has them."""

from functools import lru_cache

import numpy as np

from netfort.physics.epanet.toolkit import EpanetModel
from netfort.tabular.ids import unused


def node_ids(model: EpanetModel) -> list[str]:
    return [model.text(model.getnodeid(at + 1)) for at in range(model.getcount(model.en.NODECOUNT))]


def link_ids(model: EpanetModel) -> list[str]:
    return [model.text(model.getlinkid(at + 1)) for at in range(model.getcount(model.en.LINKCOUNT))]


def pump_ids(model: EpanetModel) -> dict[int, tuple[str, str, str]]:
    """By its place among the links, the node that a pump becomes, and its links in and out."""
    nodes, links, pumps = set(node_ids(model)), link_ids(model), {}
    taken = set(links)
    for at, link in enumerate(links):
        if model.getlinktype(at + 1) == model.en.PUMP:
            nodes.add(name := link if link not in nodes else unused(f"pump-{link}", nodes))
            pumps[at] = name, unused(f"{name}-in", taken), unused(f"{name}-out", taken)
    return pumps


def mean_demand(model: EpanetModel, at: int, seconds: int | None = None) -> float:
    """Over its whole patterns, or over the first `seconds`. Below 0, it is a supply."""
    en, demand = model.en, 0.0
    for category in range(1, model.getnumdemands(at) + 1):
        pattern = model.getdemandpattern(at, category) or int(model.getoption(en.DEMANDPATTERN))
        mean = _mean_of(model, pattern, seconds) if pattern else 1.0
        demand += model.getbasedemand(at, category) * mean * model.getoption(en.DEMANDMULT)
    return demand


@lru_cache(256)
def _mean_of(model: EpanetModel, pattern: int, seconds: int | None) -> float:
    if seconds is None:
        return float(model.getaveragepatternvalue(pattern))
    start, step = (model.gettimeparam(n) for n in (model.en.PATTERNSTART, model.en.PATTERNSTEP))
    periods, lengths = np.unique((start + np.arange(seconds)) // step, return_counts=True)
    places = (periods % model.getpatternlen(pattern) + 1).tolist()
    return float(lengths @ [model.getpatternvalue(pattern, place) for place in places]) / seconds
