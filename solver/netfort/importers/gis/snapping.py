"""Joins lines that name no nodes, by where their ends lie. All is in km on a flat map."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely.ops import substring


@dataclass(frozen=True)
class Piece:
    """All or part of a line, between two of the points."""

    line: int
    start: int
    end: int
    shape: shapely.LineString


def snap(points: np.ndarray, lines: np.ndarray, tolerance: float) -> tuple[np.ndarray, list[Piece]]:
    """The points with new junctions after them, and the pieces between them.

    An end goes to the nearest point within the tolerance, or else forms a junction with the ends
    near it. A line is cut where it passes a point that would otherwise be a dead end or alone, as
    at a T. Lines that merely cross stay apart.
    """
    ends = shapely.get_coordinates(shapely.get_point(lines[:, None], [0, -1]).ravel())
    at: np.ndarray = np.full(len(ends), len(points))
    if len(points):
        at = KDTree(points).query(ends, distance_upper_bound=tolerance * (1 + 1e-9))[1]
    if len(loose := np.flatnonzero(at == len(points))):
        pairs = KDTree(ends[loose]).query_pairs(tolerance, output_type="ndarray")
        near = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(loose),) * 2)
        group = connected_components(near, directed=False)[1]
        at[loose] = len(points) + group
        points = np.vstack([points, ends[loose][np.unique(group, return_index=True)[1]]])
    at = at.reshape(-1, 2)
    cuts = _cuts(points, lines, at, tolerance)
    pieces = []
    for number, line in enumerate(lines):
        stops = [(0.0, at[number, 0]), *sorted(cuts.get(number, [])), (line.length, at[number, 1])]
        pieces += [
            Piece(
                number, int(a), int(b), line if len(stops) == 2 else substring(line, since, until)
            )
            for (since, a), (until, b) in pairwise(stops)
        ]
    return points, pieces


def _cuts(
    points: np.ndarray, lines: np.ndarray, at: np.ndarray, tolerance: float
) -> dict[int, list[tuple[float, int]]]:
    """For each line, how far along it lie the lone points and dead ends that it is nearest to."""
    lone = np.flatnonzero(np.bincount(at.ravel(), minlength=len(points)) < 2)
    marks = shapely.points(points[lone])
    mark, line = shapely.STRtree(lines).query(marks, "dwithin", tolerance)
    cuts: dict[int, list[tuple[float, int]]] = {}
    done = set()
    for place in np.argsort(shapely.distance(marks[mark], lines[line]), kind="stable"):
        point, number = int(lone[mark[place]]), int(line[place])
        # A short spur lies near the line that it already leaves from.
        is_joined = np.isin(at[(at == point).any(axis=1)], at[number]).any()
        if point not in done and not is_joined:
            done.add(point)
            along = shapely.line_locate_point(lines[number], marks[mark[place]])
            cuts.setdefault(number, []).append((float(along), point))
    return cuts
