"""Polygons with a GEOID, from GeoJSON or a shapefile, checked to be in longitude and latitude."""

import io
import json
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import polars as pl
import shapely

from netfort.tabular.decoding import decode
from netfort.tabular.findings import Findings, counted, first_few, quoted

# Folded property names, the most trusted first.
_GEOID_NAMES = (
    *("geoid", "geoid20", "geoid10", "geoidfq", "geoidfq20", "affgeoid", "affgeoid20"),
    *("affgeoid10", "fips", "zcta5ce20", "zcta5ce10", "zcta"),
)
_PARTS = ("statefp", "countyfp", "tractce", "blkgrpce")
_REPROJECT = "Export the polygons again in longitude and latitude (EPSG:4326)"
_BATCH = 5_000


@dataclass(frozen=True)
class Polygons:
    """`frame` has `row` (the feature's number, from 1) and `geoid`, for each of `shapes`."""

    file: str
    column: str
    frame: pl.DataFrame
    shapes: np.ndarray


def read_geojson(
    data: bytes, file: str, findings: Findings, encoding: str | None = None
) -> Polygons | None:
    """The polygons, or None after reporting why not."""
    text = decode(data, file, findings, encoding)
    del data
    if text is None:
        return None
    geoids: list[str | None] = []
    names: list[str] = []
    shapes, is_broken = [], []
    features = _features(text)
    try:
        while batch := list(islice(features, _BATCH)):
            names = names or list(batch[0][0])
            geoids += [_geoid(properties) for properties, _ in batch]
            sources = np.array([source for _, source in batch], dtype=object)
            shapes.append(shapely.from_geojson(sources, on_invalid="ignore"))
            is_broken += list(shapely.is_missing(shapes[-1]) & sources.astype(bool))
    except (ValueError, RecursionError) as error:
        message = "the GeoJSON is damaged or cut off"
        findings.problem(file, message, "Export it again", row=getattr(error, "lineno", None))
        return None
    if broken := [at + 1 for at in np.flatnonzero(is_broken)]:
        message = f"the geometry of feature {first_few(broken)} is not valid GeoJSON"
        findings.problem(file, message, "Close each ring and give each point two numbers")
        return None
    return _checked(geoids, np.concatenate(shapes or [[]]), names, file, findings)


def _features(text: str) -> Iterator[tuple[dict[str, Any], str | None]]:
    """Each feature's properties and the text of its geometry.

    A whole country as Python lists would take ten times the file's size, so this walks the
    collection's outer levels itself and leaves the coordinates to GEOS.
    """
    cursor = _Cursor(text)
    for key in cursor.members():
        if key != "features":
            cursor.value()
            continue
        for _ in cursor.items("[]"):
            properties, geometry = {}, None
            for name in cursor.members():
                if name == "geometry":
                    geometry = cursor.object_text()
                    continue
                value = cursor.value()
                if name == "properties" and isinstance(value, dict):
                    properties.update(value)
                elif name == "id":
                    properties.setdefault("id", value)
            yield properties, geometry
    if cursor.peek():
        raise json.JSONDecodeError("more follows the collection", text, cursor.at)


class _Cursor:
    """A place in JSON text. Numbers stay text, so that a GEOID keeps its digits."""

    _DECODER = json.JSONDecoder(parse_float=str, parse_int=str)

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def peek(self) -> str:
        while (mark := self.text[self.at : self.at + 1]).isspace():
            self.at += 1
        return mark

    def expect(self, mark: str) -> None:
        if self.peek() != mark:
            raise json.JSONDecodeError(f"expected {mark}", self.text, self.at)
        self.at += 1

    def value(self) -> Any:
        self.peek()
        value, self.at = self._DECODER.raw_decode(self.text, self.at)
        return value

    def object_text(self) -> str | None:
        """The next value as it is written, or None for null. A flat object is not even parsed."""
        is_object, start = self.peek() == "{", self.at
        flat = self.text[start : self.text.find("}", start) + 1] if is_object else ""
        if flat.count("{") == 1 and flat.count('"') % 2 == 0 and "\\" not in flat:
            self.at += len(flat)
            return flat
        return None if self.value() is None else self.text[start : self.at]

    def items(self, brackets: str) -> Iterator[None]:
        """Stops before each item of an array or object, which the caller then consumes."""
        self.expect(brackets[0])
        if self.peek() != brackets[1]:
            yield
            while self.peek() == ",":
                self.at += 1
                yield
        self.expect(brackets[1])

    def members(self) -> Iterator[Any]:
        for _ in self.items("{}"):
            name = self.value()
            self.expect(":")
            yield name


def read_shapefile(
    shp: bytes, parts: Mapping[str, bytes], file: str, findings: Findings
) -> Polygons | None:
    """The polygons, or None after reporting why not. `parts` has the .dbf and any .prj."""
    import shapefile

    if ".dbf" not in parts:
        message = "the shapefile's .dbf, which holds the GEOIDs, is missing"
        findings.problem(file, message, "Use the whole ZIP as it was downloaded")
        return None
    system = parts.get(".prj", b"").decode("latin-1")
    if projection := re.search(r'PROJCR?S\s*\[\s*"([^"]*)', system):
        findings.problem(
            file, f"the coordinates are projected ({quoted(projection[1])})", _REPROJECT
        )
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # This is all that pyshp says of a file that is cut off between two shapes.
            warnings.simplefilter("error", shapefile.PossiblyCorruptFileHeader)
            reader = shapefile.Reader(
                shp=io.BytesIO(shp), dbf=io.BytesIO(parts[".dbf"]), encoding="latin-1"
            )
            names = [field[0] for field in reader.fields[1:]]
            records = reader.iterRecords(deleted_as_None=True)
            pairs = [
                (_geoid(record.as_dict()), _shape(shape))
                for record, shape in zip(records, reader.iterShapes(), strict=True)
                if record is not None
            ]
    except Exception:  # pyshp meets damage with whatever error it happens to run into
        findings.problem(file, "the shapefile is damaged or cut off", "Download it again")
        return None
    shapes = np.array([shape for _, shape in pairs], dtype=object)
    return _checked([geoid for geoid, _ in pairs], shapes, names, file, findings)


def _shape(shape: Any) -> shapely.Geometry | None:
    if not shape.shapeTypeName.startswith("POLYGON") or not shape.points:
        return None
    if len(shape.parts) == 1:
        return shapely.polygons(np.array(shape.points)[:, :2])
    return shapely.geometry.shape(shape.__geo_interface__)


def _geoid(properties: Mapping[str, Any]) -> str | None:
    """From a property for it, from TIGER's parts of it, or from the feature's id."""
    value = properties.get("GEOID")
    if not value:
        folded = {re.sub(r"[\W_]", "", name).lower(): value for name, value in properties.items()}
        whole = (folded.get(name) for name in _GEOID_NAMES)
        parts = [
            folded.get(name) or folded.get(f"{name}20") or folded.get(f"{name}10")
            for name in _PARTS
        ]
        joined = "".join(map(str, filter(None, parts))) if all(parts[:3]) else None
        own = folded.get("id") if re.search(r"\d{10}", str(folded.get("id"))) else None
        value = next(filter(None, [*whole, joined, own]), None)
    if not isinstance(value, str | int | float):
        return None
    return str(value).strip().encode(errors="replace").decode() or None


def _checked(
    geoids: Sequence[str | None],
    shapes: np.ndarray,
    names: Sequence[str],
    file: str,
    findings: Findings,
) -> Polygons | None:
    frame = pl.DataFrame({"geoid": pl.Series(geoids, dtype=pl.String)}).with_row_index("row", 1)
    shapes = shapes.astype(object)
    kinds = shapely.get_type_id(shapes)
    for at in np.flatnonzero(kinds == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = shapely.get_parts(shapely.get_parts(shapes[at]))
        shapes[at] = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
    is_area = (shapely.get_dimensions(shapes) == 2) & ~shapely.is_empty(shapes)
    if not is_area.any():
        remedy = "Use a GeoJSON FeatureCollection, or a shapefile, of census tracts or block groups"
        findings.problem(file, "the file holds no polygons", remedy)
        return None
    if len(others := frame.filter(~is_area)["row"]):
        message = f"{counted(len(others), 'feature')} without a polygon: number {first_few(others)}"
        findings.warn("set aside", "polygons", message, file=file, count=len(others))
    frame, shapes = frame.filter(is_area), shapes[is_area]
    if len(unnamed := frame.filter(pl.col("geoid").is_null())["row"]):
        findings.problem(
            file,
            f"feature {first_few(unnamed)} has no GEOID (properties: {first_few(names) or 'none'})",
            "Give each polygon a property GEOID",
        )
        return None
    if fault := _coordinate_fault(shapes):
        findings.problem(file, *fault)
        return None
    return Polygons(file, "GEOID", frame, shapes)


def _coordinate_fault(shapes: np.ndarray) -> tuple[str, str] | None:
    bounds = shapely.bounds(shapes)
    reach = np.abs(bounds).reshape(-1, 2, 2).max(axis=1)
    # Some tools carry the Aleutians across the date line, to longitudes beyond 180.
    is_off = ~((reach[:, 0] <= 190) & (reach[:, 1] <= 90))
    if not is_off.any():
        return None
    x, y = bounds[is_off][0, :2]
    example = f"such as {x:.8g}, {y:.8g}"
    if ((reach[:, 0] <= 90) & (reach[:, 1] <= 180)).all():
        return f"longitude and latitude are swapped, in points {example}", "Put longitude first"
    return f"the coordinates are projected, with points {example}", _REPROJECT
