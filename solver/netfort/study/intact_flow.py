"""How much of one network's demand can be met, by scipy's graph routines.

`net` is each node's supply less its demand, and `arcs` has a tail, a head and a capacity.
"""

import math

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra, maximum_flow

# Arcs times hops across a network. Past it, reading only bounds the shortfall when intact.
MAX_FLOW_WORK = 100_000_000

Amounts = NDArray[np.float64]

# scipy's flows are 32-bit integers, and an arc's residual can reach the sum of both directions.
_FLOW_UNITS = 2**29
_RELATIVE_TOLERANCE = 1e-9
_REFINEMENTS = 6


def supplied(net: Amounts, arcs: pl.DataFrame) -> NDArray[np.bool_]:
    """Whether any supply can reach each node."""
    return _reached(_graph(net, arcs), len(net))[: len(net)]


def is_quick(net: Amounts, arcs: pl.DataFrame) -> bool:
    """Whether to try `least_shortfall`, which passes over all arcs about once for each hop."""
    if len(net) * arcs.height <= MAX_FLOW_WORK:
        return True
    graph = _graph(net, arcs)[:-2, :-2]
    _, roots = np.unique(connected_components(graph, directed=False)[1], return_index=True)
    hops = dijkstra(graph, directed=False, indices=roots, unweighted=True, min_only=True).max()
    return bool(hops * arcs.height <= MAX_FLOW_WORK)


def least_shortfall(net: Amounts, arcs: pl.DataFrame) -> float:
    """Demand less the maximum flow.

    Capacities are rounded down to integers. What that loses is at most the capacity left across
    the minimum cut, so the flow is topped up at a finer scale until that is negligible.
    """
    residual, source = _graph(net, arcs), len(net)
    unmet = demand = float(-net[net < 0].sum())
    room = min(demand, float(net[net > 0].sum()))
    for _ in range(_REFINEMENTS):
        if room <= max(demand * _RELATIVE_TOLERANCE, 1e-290):
            break
        # In a power of ten, figures with few decimals are whole and one round is enough.
        unit = 10.0 ** math.ceil(math.log10(room / _FLOW_UNITS))
        whole = residual.copy()
        whole.data = (np.clip(whole.data, 0, room * 1.5) / unit + 1e-6).astype(np.int32)
        result = maximum_flow(whole, source, source + 1)
        unmet -= float(result.flow_value) * unit
        residual = residual - result.flow * unit
        is_near, left = _reached(whole - result.flow > 0, source), residual.tocoo()
        room = min(unmet, float(left.data[is_near[left.row] & ~is_near[left.col]].sum()))
    return _unless_negligible(unmet, demand)


def evident_shortfall(net: Amounts, arcs: pl.DataFrame) -> float:
    """A lower bound in linear time: what each connected part, or each node's own links, lack."""
    graph = _graph(net, arcs)[:-2, :-2]
    _, part = connected_components(graph, directed=False)
    demand = np.maximum(-net, 0)
    intake = np.minimum(demand, graph.sum(axis=0)) * supplied(net, arcs)
    output = np.minimum(np.maximum(net, 0), graph.sum(axis=1))
    most = np.minimum(np.bincount(part, intake), np.bincount(part, output)).sum()
    return _unless_negligible(float(demand.sum() - most), float(demand.sum()))


def _unless_negligible(shortfall: float, demand: float) -> float:
    return shortfall if shortfall > 2 * _RELATIVE_TOLERANCE * demand else 0.0


def _reached(graph: csr_array, start: int) -> NDArray[np.bool_]:
    is_reached = np.zeros(graph.shape[0], dtype=bool)
    is_reached[breadth_first_order(graph, start, return_predecessors=False)] = True
    return is_reached


def _graph(net: Amounts, arcs: pl.DataFrame) -> csr_array:
    """Capacities between the nodes, a source after them that feeds all supply, and then a sink."""
    count = len(net)
    givers, takers = np.flatnonzero(net > 0), np.flatnonzero(net < 0)
    tails = np.concatenate([arcs["tail"].to_numpy(), np.full(len(givers), count), takers])
    heads = np.concatenate([arcs["head"].to_numpy(), givers, np.full(len(takers), count + 1)])
    capacities = np.concatenate([arcs["capacity"].to_numpy(), net[givers], -net[takers]])
    places = (tails.astype(np.int32), heads.astype(np.int32))
    return coo_array((capacities, places), shape=(count + 2, count + 2)).tocsr()
