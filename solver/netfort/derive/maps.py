"""Hazard maps: a ShakeMap grid, a raster, polygons or points, each as a function of place."""

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

from netfort.importers.extras import require
from netfort.importers.geodesy import WGS84, distances_km, in_degrees, on_sphere, transformer
from netfort.importers.gis.layers import read_layer
from netfort.tabular.columns import Column, Layout, unit_of
from netfort.tabular.decoding import read_bytes
from netfort.tabular.findings import Findings, choose_from, quoted
from netfort.tabular.listing import TABLE_SUFFIXES
from netfort.tabular.typed_table import read_table

_RASTERS = (".tif", ".tiff", ".asc", ".img", ".flt")
_EAST = ("longitude", "long", "lng", "easting", "lon_utm", "x")
_NORTH = ("latitude", "northing", "lat_utm", "y")
# A place is outside a map of points if none is within this many times their usual spacing.
_REACH = 1.5
_POLYGON_STEP_KM = 0.02


@dataclass(frozen=True)
class HazardMap:
    """`at` gives the values at rows of lon and lat, and NaN outside. `unit` is the file's own."""

    kind: str
    at: Callable[[np.ndarray], np.ndarray]
    step_km: float
    unit: str | None = None


def is_shakemap(path: Path) -> bool:
    return path.suffix.lower() == ".xml"


def open_map(
    path: Path, measure: str, given: dict[str, str], crs: str | None, findings: Findings
) -> HazardMap:
    """`given` may have the `field`, `band` or `layer` that holds the measure."""
    field = given.get("field", measure)
    if is_shakemap(path):
        return _shakemap(path, field, findings)
    if path.suffix.lower() in _RASTERS:
        return _raster(path, given.get("band"), crs, findings)
    if path.suffix.lower() in (*TABLE_SUFFIXES, ".txt"):
        return _table(path, field, crs, findings)
    layer = read_layer(path, given.get("layer"), crs, findings)
    values = np.array(layer.figures(field), float)
    dimensions = set(shapely.get_dimensions(layer.shapes).tolist()) - {-1}
    if dimensions == {0}:
        points, at = shapely.get_coordinates(layer.shapes, return_index=True)
        return _points(points, values[at], path.name, findings)
    if dimensions != {2}:
        findings.problem(path.name, "the layer has lines", "Name a layer of polygons or of points")
        findings.raise_problems()
    return _polygons(shapely.make_valid(layer.shapes), values)


def _shakemap(path: Path, field: str, findings: Findings) -> HazardMap:
    data, file = read_bytes(path, path.name, findings), path.name
    findings.raise_problems()
    try:
        root = ElementTree.fromstring(data or b"")
        fields = {
            each.attrib["name"].lower(): each.attrib for each in root.iterfind("{*}grid_field")
        }
        size = [int(root.findall("{*}grid_specification")[0].attrib[n]) for n in ("nlat", "nlon")]
        table = np.loadtxt(io.StringIO(root.findtext("{*}grid_data") or "x"), ndmin=2)
        # Rows run from north to south, and within each from west to east.
        grid = {
            name: table[:, int(f["index"]) - 1].reshape(size)[::-1] for name, f in fields.items()
        }
        lon, lat = np.unwrap(grid["lon"][0], period=360), grid["lat"][:, 0]
        if field.lower() not in fields:
            findings.problem(
                file, f"there is no field {quoted(field)}", choose_from(field, list(fields))
            )
            findings.raise_problems()
        between = RegularGridInterpolator((lat, lon), grid[field.lower()], bounds_error=False)
    except (ElementTree.ParseError, LookupError, ValueError):
        remedy = "Download the event's grid.xml again"
        findings.problem(file, "this is no ShakeMap grid, or it is cut off", remedy)
        findings.raise_problems()

    def at(places: np.ndarray) -> np.ndarray:
        return between(np.column_stack([places[:, 1], (places[:, 0] - lon[0]) % 360 + lon[0]]))

    step = 111 * abs(lat[1] - lat[0])
    return HazardMap("a ShakeMap grid", at, step, fields[field.lower()].get("units"))


def _raster(path: Path, band: str | None, crs: str | None, findings: Findings) -> HazardMap:
    rasterio, file = require("rasterio", "gis"), path.name

    def refuse(message: str, remedy: str) -> None:
        findings.problem(file, message, remedy)
        findings.raise_problems()

    def opened() -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return rasterio.open(path.absolute())

    try:
        with opened() as raster:
            count, system, place = raster.count, crs or raster.crs, raster.transform
            if (band or "1") not in map(str, range(1, count + 1)) or (count > 1 and not band):
                refuse(f"the raster has {count} bands", "Name one, as in band=1")
            if not system or place.is_identity:
                refuse(
                    "the raster has no place on the Earth",
                    "Name its system with --crs, or export it as a GeoTIFF",
                )
            number = int(band or 1)
            scale, offset, unit = (
                each[number - 1] for each in (raster.scales, raster.offsets, raster.units)
            )
            matrix = np.reshape(tuple(place), (3, 3))
            middle = (
                np.array([[raster.width / 2 + d, raster.height / 2, 1] for d in (0, 1)])
                @ matrix[:2].T
            )
    except rasterio.errors.RasterioError as error:
        refuse(f"GDAL cannot read it ({error})", "Export it again as a GeoTIFF")
    convert = transformer(WGS84, str(system), file, findings)

    def at(places: np.ndarray) -> np.ndarray:
        x, y = np.nan_to_num(convert.transform(*places.T.tolist()), posinf=1e12, neginf=1e12)
        exact = np.linalg.inv(matrix)[:2] @ [x, y, np.ones(len(x))]
        column, row = np.floor(exact.clip(-1, 2**31)).astype(np.int64)
        values = np.full(len(places), np.nan)
        try:
            with opened() as raster:
                inside = np.flatnonzero(
                    (row >= 0) & (row < raster.height) & (column >= 0) & (column < raster.width)
                )
                # Tile by tile, since a state's raster need not fit in memory.
                tiles = np.column_stack([row, column])[inside] // 1024 * 1024
                for top, left in np.unique(tiles, axis=0):
                    here = inside[(tiles == (top, left)).all(axis=1)]
                    window = (
                        (top, min(top + 1024, raster.height)),
                        (left, min(left + 1024, raster.width)),
                    )
                    cells = (
                        raster.read(number, window=window, masked=True).astype(float).filled(np.nan)
                    )
                    values[here] = cells[row[here] - top, column[here] - left] * scale + offset
        except rasterio.errors.RasterioError as error:
            refuse(f"GDAL cannot read it ({error})", "Copy the file again")
        return values

    corners = in_degrees(middle, str(system), file, findings)
    return HazardMap("a raster", at, float(distances_km(corners[:1], corners[1:])[0]), unit or None)


def _table(path: Path, field: str, crs: str | None, findings: Findings) -> HazardMap:
    columns = (
        Column("lon", "number", True, aliases=_EAST[:3], loose_aliases=_EAST[3:]),
        Column("lat", "number", True, aliases=_NORTH[:1], loose_aliases=_NORTH[1:]),
        Column(field, "amount"),
    )
    table = read_table(path, Layout("points", columns), findings)
    if table.is_whole and field not in table.written:
        findings.problem(path.name, f"there is no column {quoted(field)}", "Name it with field=")
    findings.raise_problems()
    points = in_degrees(
        table.frame.select("lon", "lat").to_numpy(), crs or WGS84, path.name, findings
    )
    found = _points(points, table.frame[field].to_numpy(), path.name, findings)
    return HazardMap(found.kind, found.at, found.step_km, unit_of(table.written[field]) or None)


def _points(points: np.ndarray, values: np.ndarray, file: str, findings: Findings) -> HazardMap:
    """Each place takes the value of the nearest point. Of points in one place, the highest."""
    order = np.argsort(-np.nan_to_num(values, nan=-1), kind="stable")
    points, first = np.unique(points[order], axis=0, return_index=True)
    if len(points) < 2:
        findings.problem(file, "a map needs at least two points", "Add the others")
        findings.raise_problems()
    tree, values = KDTree(on_sphere(points)), values[order][first]
    # The fourth neighbour, since a grid's spacing may differ between its two directions.
    spacing = tree.query(tree.data, [min(4, len(points))])[0][:, 0]

    def at(places: np.ndarray) -> np.ndarray:
        distance, nearest = tree.query(on_sphere(places))
        reach = _REACH * np.minimum(spacing[nearest], 3 * np.median(spacing))
        return np.where(distance <= reach, values[nearest], np.nan)

    return HazardMap(f"{len(points):,} points", at, float(np.median(spacing)) / 2)


def _polygons(shapes: np.ndarray, values: np.ndarray) -> HazardMap:
    tree = shapely.STRtree(shapes)

    def at(places: np.ndarray) -> np.ndarray:
        found = np.full(len(places), np.nan)
        place, polygon = tree.query(shapely.points(places), "intersects")
        np.fmax.at(found, place, values[polygon])
        return found

    return HazardMap(f"{len(shapes):,} polygons", at, _POLYGON_STEP_KM)
