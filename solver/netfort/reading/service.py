"""Finds the demand that goes unmet although nothing is attacked."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from netfort.reading.findings import quoted
from netfort.reading.identifiers import label
from netfort.reading.table import Table

# scipy's flows are 32-bit integers, and an arc's residual can reach twice its capacity.
_FLOW_UNITS = 2**29
_RELATIVE_TOLERANCE = 1e-9
_REFINEMENTS = 6


def check_service(nodes: Table, links: Table) -> None:
    """Warn of nodes without links, demand that no supply reaches, and shortfall when intact."""
    frame = nodes.frame.with_columns(net=pl.col("supply") - pl.col("demand")).with_row_index("at")
    arcs = _arcs(frame, links.frame)
    is_linked = pl.col("at").is_in(pl.concat([arcs["tail"], arcs["head"]]).implode())
    nodes.warn(
        frame.filter(~is_linked, pl.col("net") >= 0),
        "suspect",
        "isolated nodes",
        "node",
        "without any link",
        label("node"),
    )
    arcs = arcs.filter(pl.col("capacity") > 0)
    graph = _graph(frame["net"].to_numpy(), arcs)
    reached = np.zeros(graph.shape[0], dtype=bool)
    reached[breadth_first_order(graph, frame.height, return_predecessors=False)] = True
    frame = frame.with_columns(is_reached=pl.Series(reached[: frame.height]))
    nodes.warn(
        frame.filter(~pl.col("is_reached"), pl.col("net") < 0),
        "suspect",
        "unreachable demand",
        "node",
        "with demand that no supply can reach",
        label("node"),
        "demand",
    )
    arcs_of = arcs.partition_by("network", as_dict=True)
    for key, members in frame.sort("network", "at").partition_by("network", as_dict=True).items():
        _report_shortfall(nodes, str(key[0]), members, arcs_of.get(key, arcs.clear()))


def _report_shortfall(
    nodes: Table, network: str, members: pl.DataFrame, arcs: pl.DataFrame
) -> None:
    net, places = members["net"].to_numpy(), members["at"].to_numpy()
    supply, demand = net[net > 0].sum(), -net[net < 0].sum()
    if demand == 0:
        message = f"the network {quoted(network)} has no demand, so it cannot fall short"
        nodes.findings.warn("suspect", "no demand", message, file=nodes.file, column="demand")
        return
    local = arcs.with_columns(
        pl.Series(end, np.searchsorted(places, arcs[end].to_numpy())) for end in ("tail", "head")
    )
    shortfall = least_shortfall(net, local)
    if shortfall > 0:
        only_supply = shortfall <= (demand - supply) * (1 + 1e-6)
        cause = f"its supply is {supply:,.6g}" if only_supply else "its links cannot carry enough"
        nodes.findings.warn(
            "suspect",
            "intact shortfall",
            f"with nothing attacked, the network {quoted(network)} falls short by {shortfall:,.6g} "
            f"of its demand of {demand:,.6g} ({100 * shortfall / demand:.3g}%): {cause}",
        )


def _arcs(nodes: pl.DataFrame, links: pl.DataFrame) -> pl.DataFrame:
    """An arc for each direction of each link, between positions in `nodes`."""
    for end, column in (("tail", "from_node"), ("head", "to_node")):
        places = nodes.select("network", pl.col("node").alias(column), pl.col("at").alias(end))
        links = links.join(places, on=["network", column])
    back = links.filter(~pl.col("directed")).select("network", "capacity", tail="head", head="tail")
    return pl.concat([links.select(back.columns), back])


def _graph(net: NDArray[np.float64], arcs: pl.DataFrame) -> csr_array:
    """Capacities between the nodes, a source after them that feeds all supply, and then a sink."""
    count = len(net)
    givers, takers = np.flatnonzero(net > 0), np.flatnonzero(net < 0)
    tails = np.concatenate([arcs["tail"].to_numpy(), np.full(len(givers), count), takers])
    heads = np.concatenate([arcs["head"].to_numpy(), givers, np.full(len(takers), count + 1)])
    capacities = np.concatenate([arcs["capacity"].to_numpy(), net[givers], -net[takers]])
    places = (tails.astype(np.int32), heads.astype(np.int32))
    return coo_array((capacities, places), shape=(count + 2, count + 2)).tocsr()


def least_shortfall(net: NDArray[np.float64], arcs: pl.DataFrame) -> float:
    """Demand less the maximum flow, for each node's net supply and `arcs` (tail, head, capacity).

    Capacities are rounded down to integers. What that loses is at most the capacity left across
    the minimum cut, so the flow is topped up at a finer scale until that is negligible.
    """
    residual, source = _graph(net, arcs), len(net)
    unmet = demand = float(-net[net < 0].sum())
    room = min(demand, float(net[net > 0].sum()))
    tolerance = demand * _RELATIVE_TOLERANCE
    for _ in range(_REFINEMENTS):
        if room <= tolerance:
            break
        unit = room / _FLOW_UNITS
        whole = residual.copy()
        whole.data = (np.clip(whole.data, 0, room * 1.5) / unit).astype(np.int32)
        result = maximum_flow(whole, source, source + 1)
        unmet -= float(result.flow_value) * unit
        residual = residual - result.flow * unit
        is_near = np.zeros(source + 2, dtype=bool)
        is_near[breadth_first_order(whole - result.flow > 0, source, return_predecessors=False)] = (
            True
        )
        left = residual.tocoo()
        room = min(unmet, float(left.data[is_near[left.row] & ~is_near[left.col]].sum()))
    return unmet if unmet > 2 * tolerance else 0.0
