"""Map layers: nodes and links with what the recommended plan spends on them, and SoVI areas."""

import json
from pathlib import Path

from duckdb import DuckDBPyConnection

from netfort.errors import UsageError
from netfort.results.exports.tables import stream
from netfort.results.formats import cell

_DEFENCE = """
with defence as (
    select allocations.* from allocations semi join recommendation using (strategy)
)
"""
_DEFENCE_COLUMNS = """
    (select strategy from recommendation) as strategy,
    coalesce(defence.amount, 0) as defence,
    coalesce(defence.cost, 0) as defence_cost
"""


def _line(start: str, end: str) -> str:
    return f"""
    case when {start}.lon + {start}.lat + {end}.lon + {end}.lat is not null then json_object(
        'type', 'LineString', 'coordinates', [[{start}.lon, {start}.lat], [{end}.lon, {end}.lat]]
    ) end"""


# The first column is the geometry as GeoJSON text, and the others are the properties.
_LAYERS = {
    "nodes": f"""{_DEFENCE}
        select
            case when lon + lat is not null
                then json_object('type', 'Point', 'coordinates', [lon, lat]) end,
            nodes.*, {_DEFENCE_COLUMNS}
        from nodes
        left join defence on (kind, defence.network, component) = ('node', nodes.network, node)
        order by nodes.network, node""",
    "links": f"""{_DEFENCE}
        select {_line("a", "b")}, links.*, {_DEFENCE_COLUMNS}
        from links
        join nodes as a on a.network = links.network and a.node = from_node
        join nodes as b on b.network = links.network and b.node = to_node
        left join defence on (kind, defence.network, component) = ('link', links.network, link)
        order by links.network, link""",
    "dependencies": f"""
        select {_line("a", "b")}, dependencies.*
        from dependencies
        join nodes as a using (network, node)
        join nodes as b on b.network = depends_on_network and b.node = depends_on_node
        order by all""",
    "areas": """
        select geometry, geoid, area_sovi.* exclude (geoid)
        from areas left join area_sovi using (geoid)
        order by geoid""",
}


def export_geojson(connection: DuckDBPyConnection, folder: Path) -> list[str]:
    [(placed,)] = connection.execute(
        "select (select count(lon + lat) from nodes) + (select count(*) from areas)"
    ).fetchall()
    if not placed:
        raise UsageError(
            "the study has neither coordinates nor polygons, so there is nothing to map. "
            "Add lon and lat to nodes.csv and run it again, or export another --format."
        )
    notes = []
    for name, sql in _LAYERS.items():
        if unplaced := _write_layer(connection, sql, folder / f"{name}.geojson"):
            notes.append(f"{name}.geojson: for lack of coordinates, {unplaced} have no geometry")
    return notes


def _write_layer(connection: DuckDBPyConnection, sql: str, path: Path) -> int:
    """Write a FeatureCollection, and count its features that have no place."""
    columns = connection.sql(sql).columns[1:]
    unplaced = 0
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for position, (geometry, *values) in enumerate(stream(connection, sql)):
            unplaced += geometry is None
            properties = dict(zip(columns, map(cell, values), strict=True))
            file.write(
                f'{"," if position else ""}\n{{"type":"Feature","geometry":{geometry or "null"},'
                f'"properties":{json.dumps(properties, ensure_ascii=False)}}}'
            )
        file.write("\n]}\n")
    return unplaced
