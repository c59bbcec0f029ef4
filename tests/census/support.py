"""Small made-up census tables, written in each of the layouts that people download."""

import csv
import io
import json
import zipfile

import polars as pl
import pytest

from netfort.census.read import read_census
from netfort.errors import InputError
from netfort.settings.declaration import Settings
from netfort.tabular.findings import Findings

TRACTS = ["06001400100", "06001400200", "06001400300", "06037101110"]
LABELS = {
    "B02001_001": ["Total:"],
    "B02001_002": ["Total:", "White alone"],
    "B02001_003": ["Total:", "Black or African American alone"],
    "B02001_004": ["Total:", "American Indian and Alaska Native alone"],
    "B02001_005": ["Total:", "Asian alone"],
}
RACE = {
    "B02001_001": [4200, 1500, 12000, 800],
    "B02001_002": [2000, 700, 5000, 300],
    "B02001_003": [1100, 450, None, 200],
    "B02001_004": [10, 0, 30, 5],
    "B02001_005": [300, 25, 2500, 0],
}
USED = ("B02001_001", "B02001_003", "B02001_005")


def expected(geoids=TRACTS, table=RACE):
    return {
        (geoid, code): value
        for code in USED
        for geoid, value in zip(geoids, table[code], strict=True)
        if value is not None
    }


class Result:
    def __init__(self, tables, findings):
        self.tables, self.notes = tables, findings.notes
        self.values = {(g, name): value for g, name, value in tables["census_values"].rows()}
        # Most of these tables have two indicators, and so that warning.
        self.warnings = [
            note
            for note in self.notes
            if note.severity == "warning" and note.topic != "few indicators"
        ]

    def about(self, topic):
        return [note for note in self.notes if note.topic == topic]


def write_files(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def read(folder, files=None, *, served=(), nodes=(), settings=None):
    """`served` are (geoid, share), and `nodes` are (geoid, lon, lat), named n0, n1, ..."""
    write_files(folder, files or {})
    text, number = pl.String, pl.Float64
    frames = [
        pl.DataFrame(list(rows), schema=schema, orient="row")
        .with_row_index("row", 2)
        .with_columns(
            network=pl.lit("water"), node=pl.format("n{}", pl.col("row") - 2), file=pl.lit(file)
        )
        for file, rows, schema in (
            ("nodes.csv", nodes, {"geoid": text, "lon": number, "lat": number}),
            ("service_areas.csv", served, {"geoid": text, "share": number}),
        )
    ]
    findings = Findings()
    tables = read_census(folder, settings or Settings(), findings, *frames)
    findings.raise_problems()
    return Result(tables, findings)


def refusal(folder, files=None, **options):
    """The one problem that reading reports."""
    with pytest.raises(InputError) as caught:
        read(folder, files, **options)
    assert len(caught.value.problems) == 1, caught.value
    return caught.value.problems[0]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _prefixed(geoid):
    return f"{'150' if len(geoid) == 12 else '140'}0000US{geoid}"


def _cells(table, at, missing):
    """Each estimate, then its margin of error."""
    values = [column[at] for column in table.values()]
    return [cell for value in values for cell in (missing if value is None else value, 12)]


def data_rows(geoids=TRACTS, table=RACE, labels=LABELS, first="Geography"):
    names = [code + kind for code in table for kind in "EM"]
    kinds = ("Estimate", "Margin of Error")
    titles = ["!!".join([kind, *labels[code]]) for code in table for kind in kinds]
    return [
        ["GEO_ID", "NAME", *names],
        [first, "Geographic Area Name", *titles],
        *(
            [_prefixed(g), f"Área {at}, Any", *_cells(table, at, "-")]
            for at, g in enumerate(geoids)
        ),
    ]


def overlay_rows(geoids, table):
    return data_rows(geoids, table, first="id")


def unlabelled_rows(geoids, table):
    header, _, *rows = data_rows(geoids, table)
    return [header, *rows]


def factfinder_rows(geoids, table):
    names = [f"HD0{kind}_VD{code[-2:]}" for code in table for kind in (1, 2)]
    kinds = ("Estimate", "Margin of Error")
    titles = [f"{kind}; {' - '.join(LABELS[code])}" for code in table for kind in kinds]
    return [
        ["GEO.id", "GEO.id2", "GEO.display-label", *names],
        ["Id", "Id2", "Geography", *titles],
        *([_prefixed(g), g, "Area", *_cells(table, at, "(X)")] for at, g in enumerate(geoids)),
    ]


def api_rows(geoids, table):
    header = [code + kind for code in table for kind in "EM"]
    parts = ["state", "county", "tract", "block group"][: 3 + (len(geoids[0]) == 12)]
    return [
        [*header, *parts],
        *(
            [
                *map(str, _cells(table, at, -666666666)),
                *filter(None, [g[:2], g[2:5], g[5:11], g[11:]]),
            ]
            for at, g in enumerate(geoids)
        ),
    ]


def long_rows(geoids, table):
    return [
        ["", "GEOID", "NAME", "variable", "estimate", "moe"],
        *(
            [at + 1, g, "Area", code, "NA" if column[at] is None else column[at], 12]
            for at, g in enumerate(geoids)
            for code, column in table.items()
        ),
    ]


def wide_rows(geoids, table):
    return [
        ["GEOID", "NAME", *(code + kind for code in table for kind in "EM")],
        *([g, "Area", *_cells(table, at, "NA")] for at, g in enumerate(geoids)),
    ]


def summary_rows(geoids, table):
    return [
        ["GEO_ID", *(code.replace("_", f"_{kind}") for code in table for kind in "EM")],
        ["0100000US", *[9] * 2 * len(table)],
        *([_prefixed(g), *_cells(table, at, -666666666)] for at, g in enumerate(geoids)),
    ]


LAYOUTS = {
    "ACSDT5Y2020.B02001-Data": data_rows,
    "ACSDT5Y2018.B02001_data_with_overlays_2020-05-01T101500": overlay_rows,
    "resaved": unlabelled_rows,
    "ACS_14_5YR_B02001_with_ann": factfinder_rows,
    "api": api_rows,
    "tidycensus_long": long_rows,
    "tidycensus_wide": wide_rows,
    "acsdt5y2022-b02001": summary_rows,
}
RACE_FILE = {"census/ACSDT5Y2020.B02001-Data.csv": as_csv(data_rows())}


def square(x, y, side=1.0):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def geojson(rings, name="GEOID"):
    """`rings` maps each GEOID to its polygon's outer ring."""
    features = [
        {
            "type": "Feature",
            "properties": {name: geoid},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        for geoid, ring in rings.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})
