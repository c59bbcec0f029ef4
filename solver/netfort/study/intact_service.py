"""Finds the demand that goes unmet although nothing is attacked."""

import numpy as np
import polars as pl

from netfort.study import intact_flow
from netfort.study.identifiers import label
from netfort.tabular.findings import quoted
from netfort.tabular.typed_table import Table

_BOUNDLESS = 100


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
    _warn_of_boundless_links(nodes, links)
    arcs = arcs.filter(pl.col("capacity") > 0)
    frame = frame.with_columns(
        is_reached=pl.Series(intact_flow.supplied(frame["net"].to_numpy(), arcs))
    )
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


def _warn_of_boundless_links(nodes: Table, links: Table) -> None:
    """Defence buys a share of a link's capacity, and a tiny share of 999999 carries everything."""
    demands = nodes.frame.group_by("network").agg(pl.sum("demand")).filter(pl.col("demand") > 0)
    links.warn(
        links.frame.join(demands, on="network", maintain_order="left").filter(
            pl.col("capacity") > _BOUNDLESS * pl.col("demand")
        ),
        "suspect",
        "large capacity",
        "link",
        f"with a capacity over {_BOUNDLESS} times the network's demand, which makes protection "
        "almost free (check the unit; for no limit, write the network's demand)",
        label("link"),
        "capacity",
    )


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
    if intact_flow.is_quick(net, local):
        shortfall, by = intact_flow.least_shortfall(net, local), "by"
    else:
        shortfall, by = intact_flow.evident_shortfall(net, local), "by at least"
        nodes.findings.note(
            "assumed",
            "large network",
            f"the network {quoted(network)} is too large to search for every bottleneck while "
            "reading; after a run, floor_vulnerability in baselines shows their full effect",
        )
    if shortfall > 0:
        only_supply = shortfall <= (demand - supply) * (1 + 1e-6)
        cause = f"its supply is {supply:,.7g}" if only_supply else "its links cannot carry enough"
        nodes.findings.warn(
            "suspect",
            "intact shortfall",
            f"with nothing attacked, the network {quoted(network)} falls short {by} "
            f"{shortfall:,.7g} of its demand of {demand:,.7g} "
            f"({100 * shortfall / demand:.3g}%): {cause}",
        )


def _arcs(nodes: pl.DataFrame, links: pl.DataFrame) -> pl.DataFrame:
    """An arc for each direction of each link, between positions in `nodes`."""
    for end, column in (("tail", "from_node"), ("head", "to_node")):
        places = nodes.select("network", pl.col("node").alias(column), pl.col("at").alias(end))
        links = links.join(places, on=["network", column])
    back = links.filter(~pl.col("directed")).select("network", "capacity", tail="head", head="tail")
    return pl.concat([links.select(back.columns), back])
