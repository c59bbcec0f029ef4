"""Imports the INDP testbed (interdependent network design problem), in either of its layouts."""

import shlex
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from netfort.errors import UsageError
from netfort.importers.indp.layout_2015 import data_files, read_2015
from netfort.importers.indp.layout_extended import network_files, read_extended
from netfort.importers.indp.testbed import Testbed
from netfort.tabular.findings import Findings, counted, first_few, quoted
from netfort.tabular.listing import entries
from netfort.tabular.quality_summary import describe

# Lobban's cost of a unit of unmet demand. The testbed's own Mm is a penalty that steers a solver.
SHORTFALL_COST = 500


@dataclass(frozen=True)
class Imported:
    """`tables` are the study's files by name; `networks` says what was read for each network."""

    title: str
    tables: dict[str, pl.DataFrame]
    networks: pl.DataFrame
    remarks: list[str]
    warnings: list[str]


def import_indp(source: Path, reverse: Collection[str]) -> Imported:
    """Read `source`. A positive figure is a supply, except in the networks to `reverse`."""
    findings = Findings(has_settings=False)
    testbed = _read(source, findings)
    names = testbed.nodes["network"].unique(maintain_order=True)
    reverse = [name.lower() for name in reverse]
    if unknown := [name for name in reverse if name not in names]:
        raise UsageError(
            f"--reverse {quoted(unknown[0])} names no network of {source}, "
            f"which has {first_few(names)}."
        )
    is_reversed = pl.col("network").is_in(reverse)
    balance = pl.when(is_reversed).then(-pl.col("balance")).otherwise("balance")
    nodes = testbed.nodes.select(
        pl.selectors.by_name("network", "node", "name", require_all=False),
        pl.when(balance > 0).then(balance).otherwise(0.0).alias("supply"),
        pl.when(balance < 0).then(-balance).otherwise(0.0).alias("demand"),
        "unit_cost",
        pl.lit(SHORTFALL_COST).alias("shortfall_cost"),
        pl.selectors.by_name("lon", "lat", require_all=False),
    )
    tables = {
        "nodes": nodes,
        "links": testbed.links,
        "networks": pl.DataFrame({"network": names, "importance": 1}),
        "dependencies": testbed.dependencies,
        "hazards": testbed.hazards,
    }
    networks = _networks(nodes, testbed.links, is_reversed)
    notes = findings.frame().filter(
        (pl.col("severity") == "warning") | (pl.col("topic") == "last row")
    )
    return Imported(
        title=testbed.title,
        tables={name: table for name, table in tables.items() if table.height},
        networks=networks,
        remarks=_remarks(testbed),
        warnings=[*map(describe, notes.to_dicts()), *_unlinked(testbed), *_wrong_signs(networks)],
    )


def _read(source: Path, findings: Findings) -> Testbed:
    if not source.exists():
        raise UsageError(f"there is no file or folder {source}. Name the testbed's folder.")
    if not source.is_dir():
        if source.suffix.lower() == ".csv":
            raise UsageError(f"{source} is one file of a set. Name the folder that holds it.")
        return read_2015(source, findings)
    found, is_extended = data_files(source), bool(network_files(source))
    if len(found) + is_extended > 1:
        raise UsageError(
            f"{source} holds more than one testbed. Name the data file {found[0].name} "
            "itself, or give each testbed a folder."
        )
    if found:
        return read_2015(found[0], findings)
    if is_extended:
        return read_extended(source, findings)
    inside = [path for path in entries(source) if data_files(path) or network_files(path)]
    raise UsageError(
        f"{source} holds neither MURI_INDP_data.txt nor files such as WaterNodes.csv and "
        f"WaterArcs.csv. Name the folder that does{f': {first_few(inside)}' if inside else ''}."
    )


def _networks(nodes: pl.DataFrame, links: pl.DataFrame, is_reversed: pl.Expr) -> pl.DataFrame:
    counts = nodes.group_by("network", maintain_order=True).agg(
        nodes=pl.len(),
        supply_nodes=(pl.col("supply") > 0).sum(),
        supply=pl.col("supply").sum(),
        demand_nodes=(pl.col("demand") > 0).sum(),
        demand=pl.col("demand").sum(),
    )
    linked = links.group_by("network").len("links")
    return counts.join(linked, on="network", how="left", maintain_order="left").select(
        "network",
        "nodes",
        pl.col("links").fill_null(0),
        pl.col("supply_nodes", "supply", "demand_nodes", "demand"),
        signs=pl.when(is_reversed).then(pl.lit("reversed")).otherwise(pl.lit("as published")),
    )


def _remarks(testbed: Testbed) -> list[str]:
    remarks = [
        "assumed: unit_cost is the published cost of rebuilding (q for nodes, f for links)",
        f"assumed: shortfall_cost is {SHORTFALL_COST}, as in Lobban (2017); it changes no plan",
        "assumed: every network's importance is 1; set yours in networks.csv",
        f"set aside: {testbed.left_out}",
    ]
    needs = testbed.dependencies.group_by("network", "node").len()
    if several := needs.filter(pl.col("len") > 1).height:
        remarks.append(
            f"assumed: a node that depends on several others needs them all ({several:,} such); "
            "in INDP any one is enough"
        )
    return remarks


def _unlinked(testbed: Testbed) -> Iterator[str]:
    ends = testbed.links.unpivot(["from_node", "to_node"], index="network", value_name="node")
    alone = testbed.nodes.join(ends, on=["network", "node"], how="anti", maintain_order="left")
    if alone.height:
        yield (
            f"no link reaches {counted(alone.height, 'node')}, so a file may be cut off: "
            f"{first_few(alone['network'] + ' ' + alone['node'])}"
        )


def _wrong_signs(networks: pl.DataFrame) -> Iterator[str]:
    for row in networks.filter(pl.col("supply_nodes") > pl.col("demand_nodes")).to_dicts():
        change = "without" if row["signs"] == "reversed" else "with"
        yield (
            f"{row['network']} has more supply nodes than demand nodes, so its signs may be the "
            f"wrong way round. If so, import it into a new folder {change} "
            f"--reverse {shlex.quote(row['network'])}"
        )
