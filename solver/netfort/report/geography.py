"""Where things go on the map: longitudes and latitudes, or a diagram for a network without them.

Everything is placed on a plane of whole numbers whose longer side is `SIDE`, with y downwards.
"""

import json
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from netfort.report.contents import Row
from netfort.report.symbols import AREA_FILLS

SIDE = 20_000
# Laying out a diagram takes time in the square of its nodes, and a larger one cannot be read.
MAX_DIAGRAM_NODES = 400

_KM_PER_DEGREE = 111.2

Points = NDArray[np.float64]


@dataclass(frozen=True)
class Frame:
    """An equirectangular view: true to shape at the middle latitude, and fine for a state."""

    corner: Points
    scale: Points
    size: list[int]

    @classmethod
    def around(cls, lon_lat: Points) -> "Frame":
        low, high = lon_lat.min(axis=0), lon_lat.max(axis=0)
        stretch = np.array([max(np.cos(np.radians((low[1] + high[1]) / 2)), 0.01), 1])
        span = (high - low) * stretch
        longest = span.max() or 0.01
        span = np.maximum(span, longest / 2) + longest / 8
        scale = stretch * [1, -1] * SIDE / span.max()
        size = span * SIDE / span.max()
        return cls((low + high) / 2 - size / 2 / scale, scale, size.round().astype(int).tolist())

    @property
    def per_km(self) -> float:
        return float(abs(self.scale[1])) / _KM_PER_DEGREE

    def place(self, lon_lat: Points) -> Points:
        return np.round((lon_lat - self.corner) * self.scale)


def outline_areas(areas: list[Row], frame: Frame) -> dict[str, Row]:
    """The GeoJSON geometry of each area in view, with no more detail than the map can show."""
    shapes = shapely.from_geojson([area["geometry"] for area in areas], on_invalid="ignore")
    shapes = shapely.transform(shapes, frame.place)
    in_view = shapely.intersects(shapely.envelope(shapes), shapely.box(0, 0, *frame.size))
    # Vega fills by winding number, so holes must run against their shell.
    shapes = shapely.orient_polygons(shapely.simplify(shapes, SIDE / 2500))
    outlines = {}
    for place in np.flatnonzero(in_view):
        parts = shapely.get_parts(shapes[place])
        parts = parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
        if len(parts):
            text = shapely.to_geojson(shapely.multipolygons(parts))
            outlines[areas[place]["geoid"]] = json.loads(
                text, parse_float=lambda number: round(float(number))
            )
    return outlines


def shade_areas(areas: list[Row], outlines: dict[str, Row]) -> list[Row]:
    """One GeoJSON feature for each SoVI rank."""
    features = []
    for rank, fill in AREA_FILLS.items():
        own = (outlines.get(area["geoid"]) for area in areas if (area["sovi_rank"] or 0) == rank)
        if polygons := [part for outline in own if outline for part in outline["coordinates"]]:
            geometry = {"type": "MultiPolygon", "coordinates": polygons}
            features.append({"type": "Feature", "properties": {"fill": fill}, "geometry": geometry})
    return features


def lay_out(nodes: int, links: list[tuple[int, int]], size: list[int]) -> Points:
    """A diagram within `size` in which distance follows the number of links between two nodes.

    Classical scaling gives the start, and stress majorisation improves it.
    """
    from scipy.sparse.csgraph import shortest_path

    adjacent = np.zeros((nodes, nodes))
    for start, end in links:
        adjacent[start, end] = 1
    hops = shortest_path(adjacent, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1

    centring = np.eye(nodes) - 1 / nodes
    values, vectors = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    # The jitter parts nodes that have the same neighbours.
    points = np.random.default_rng(0).normal(scale=0.05, size=(nodes, 2))
    points += vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))

    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(60):
        apart = np.hypot(*(points.T[:, :, None] - points.T[:, None, :]))
        pull = weights * hops / np.maximum(apart, 1e-9)
        points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points

    low, high = points.min(axis=0), points.max(axis=0)
    fit = 0.88 * (np.array(size) / np.maximum(high - low, 1)).min()
    return np.round((points - (low + high) / 2) * fit + np.array(size) / 2)
