"""The dbt project that built a database, read from that database alone."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netfort.database import open_results

_COLUMNS = """
select c.table_schema, c.table_name, t.table_type, c.column_name, c.data_type
from information_schema.columns as c
join information_schema.tables as t using (table_catalog, table_schema, table_name)
where table_catalog = current_database()
order by c.ordinal_position
"""

# (schema, name)
Relation = tuple[str, str]


@dataclass(frozen=True)
class Project:
    manifest: dict[str, Any]
    # The models and sources that are in the database: their entries in the manifest, whether each
    # is a table or a view, and the types of their columns.
    nodes: dict[Relation, dict[str, Any]]
    kinds: dict[Relation, str]
    columns: dict[Relation, dict[str, str]]


def read_project(database: Path) -> Project:
    with open_results(database) as connection:
        [(text,)] = connection.execute("select manifest from meta.manifest").fetchall()
        found = connection.execute(_COLUMNS).fetchall()
        own = []
        if any(row[:2] == ("meta", "own_models") for row in found):
            rows = connection.execute("select node from meta.own_models order by unique_id")
            own = [json.loads(node) for (node,) in rows.fetchall()]
    manifest = json.loads(text)
    _add_own(manifest, own, {(schema, table) for schema, table, *_ in found})
    declared = {
        _relation(node): node
        for node in (*manifest["nodes"].values(), *manifest["sources"].values())
        if node["resource_type"] in ("model", "source", "seed", "snapshot")
    }
    project = Project(manifest, {}, {}, {})
    for schema, table, kind, column, column_type in found:
        if (relation := (schema, table)) in declared:
            project.nodes[relation] = declared[relation]
            project.kinds[relation] = kind
            project.columns.setdefault(relation, {})[column] = column_type
    return project


def _relation(node: dict[str, Any]) -> Relation:
    return node["schema"], node.get("identifier") or node["alias"]


def _add_own(manifest: dict[str, Any], own: list[dict[str, Any]], built: set[Relation]) -> None:
    """Add what a user's dbt has built since, if it is still there."""
    ours = {
        _relation(node): key
        for section in ("sources", "nodes")
        for key, node in manifest[section].items()
        if node["resource_type"] in ("model", "source")
    }
    # A user may declare one of netfort's tables as a source.
    same = {n["unique_id"]: ours[_relation(n)] for n in own if _relation(n) in ours}
    own = [node for node in own if _relation(node) in built and node["unique_id"] not in same]
    for node in own:
        section = "sources" if node["resource_type"] == "source" else "nodes"
        manifest[section][node["unique_id"]] = node
        manifest["child_map"].setdefault(node["unique_id"], [])
    for node in own:
        needs = node.setdefault("depends_on", {})
        parents = [same.get(parent, parent) for parent in needs.get("nodes", [])]
        needs["nodes"] = [parent for parent in parents if parent in manifest["child_map"]]
        needs["macros"] = [name for name in needs.get("macros", []) if name in manifest["macros"]]
        manifest["parent_map"][node["unique_id"]] = needs["nodes"]
        for parent in needs["nodes"]:
            manifest["child_map"][parent].append(node["unique_id"])
