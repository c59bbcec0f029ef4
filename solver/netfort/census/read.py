"""From a study's census folder, indicator list and polygons to the raw tables."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from netfort.census import combine, geoids, matching, supply
from netfort.census.downloads import downloads, has_table_notes
from netfort.census.geoids import Geoids
from netfort.census.indicators import (
    POPULATION,
    Indicators,
    default_indicators,
    read_indicators,
)
from netfort.census.polygons import Polygons, read_geojson, read_shapefile
from netfort.census.tables import CensusTable, read_census_table
from netfort.census.variables import Variable
from netfort.settings.declaration import Settings
from netfort.tabular.findings import Findings

AREAS = pl.Schema({"geoid": pl.String, "geometry": pl.String})
NODE_AREAS = pl.Schema({"network": pl.String, "node": pl.String, "geoid": pl.String})


def read_census(
    folder: Path,
    settings: Settings,
    findings: Findings,
    nodes: pl.DataFrame,
    service_areas: pl.DataFrame,
) -> dict[str, pl.DataFrame]:
    """census_values, indicators, areas and node_areas; and the given frames with repaired GEOIDs.

    The given frames have the columns `file` and `row`, for messages.
    """
    before = len(findings.problems)
    indicators = read_indicators(folder, findings, settings.files)
    tables, polygons = _read_files(folder, indicators or Indicators(()), settings, findings)
    served = _study_geoids(service_areas, findings)
    homes = _study_geoids(nodes, findings)
    drawn = [geoids.clean(each.frame, each.file, each.column, findings) for each in polygons]

    useful = [table for table in tables if table.found]
    intact = geoids.with_zeros([served, homes, *drawn, *(table.areas for table in useful)])
    for table in useful:
        is_census = any(column.table for column in table.columns)
        table.areas = geoids.restore(table.areas, intact, findings, is_census)
    intact = pl.concat([intact, geoids.with_zeros(table.areas for table in useful)])
    served, homes, *drawn = (
        geoids.restore(source, intact, findings, False) for source in (served, homes, *drawn)
    )
    wanted = next((source.level for source in (served, homes, *drawn) if source.level), None)
    combine.keep_one_level(useful, wanted, findings)
    combine.check_vintages(useful, findings)

    # With a file unread or in conflict, the rest would only add false alarms.
    values = {} if len(findings.problems) > before else combine.values_by_variable(useful, findings)
    covered = []
    if not tables and len(findings.problems) == before and has_table_notes(folder):
        message = "the folder holds a table's metadata or notes, but no table"
        findings.problem("census", message, "Add the file that ends in -Data.csv, or the whole ZIP")
    if indicators and len(findings.problems) == before:
        covered = _check_supply(indicators, tables, list(values), findings)
    if covered:
        limit = settings.census.max_unmatched_share
        matching.check_service_areas(served, covered, limit, findings)
        matching.check_places(homes, covered, "node", findings)

    areas, node_areas = pl.DataFrame(schema=AREAS), pl.DataFrame(schema=NODE_AREAS)
    if polygons:
        from netfort.census.areas import locate

        named = pl.concat([served.frame["geoid"], homes.frame["geoid"]]).drop_nulls()
        shapes = [each.shapes for each in polygons]
        areas, node_areas = locate(drawn, shapes, nodes, named, findings)
        for source in drawn if covered else ():
            holding = source.frame.filter(pl.col("geoid").is_in(node_areas["geoid"].implode()))
            occupied = Geoids(source.file, source.column, holding)
            matching.check_places(occupied, covered, "occupied polygon", findings)
    return {
        **supply.result_frames(indicators or default_indicators(), useful, values),
        "areas": areas,
        "node_areas": node_areas,
        "nodes": nodes.with_columns(homes.frame["geoid"]),
        "service_areas": service_areas.with_columns(served.frame["geoid"]),
    }


def _read_files(
    folder: Path, indicators: Indicators, settings: Settings, findings: Findings
) -> tuple[list[CensusTable], list[Polygons]]:
    tables, polygons = [], []
    for download in downloads(folder, findings):
        file = download.file
        if not download.is_polygons:
            tables.append(read_census_table(download, indicators, settings.files, findings))
        elif download.suffix == ".shp":
            polygons.append(read_shapefile(download.take(), download.parts, file, findings))
        else:
            polygons.append(read_geojson(download.take(), file, findings, settings.files.encoding))
    return list(filter(None, tables)), list(filter(None, polygons))


def _study_geoids(frame: pl.DataFrame, findings: Findings) -> Geoids:
    file = frame["file"][0] if frame.height else ""
    columns = [name for name in ("row", "geoid", "share") if name in frame.columns]
    return geoids.clean(frame.select(columns), file, "geoid", findings)


def _check_supply(
    indicators: Indicators,
    tables: Sequence[CensusTable],
    present: Sequence[Variable],
    findings: Findings,
) -> list[matching.Coverage]:
    """Report on the indicators, and give the areas that the tables in use cover."""
    if not tables:
        if indicators.file:
            message = "the list is not used, because the study has no census tables"
            findings.warn("set aside", "indicators", message, file=indicators.file)
        return []
    supply.report_supply(indicators, tables, present, findings)
    supplied = indicators.supplied_by(present)
    if not supplied.keys() - {POPULATION}:
        return []
    used = [variable for recipe in supplied.values() for variable in recipe]
    combine.warn_of_years([table for table in tables if table.found.keys() & used], findings)
    covered = matching.coverages(tables, used)
    matching.check_tables(covered, findings)
    return covered
