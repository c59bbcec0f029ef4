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
    manifest = json.loads(text)
    declared = {
        (node["schema"], node.get("identifier") or node["alias"]): node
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
