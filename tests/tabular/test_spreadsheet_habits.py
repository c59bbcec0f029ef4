"""Totals, footnotes, units and percentages, as a working spreadsheet has them."""

import pytest

from tests.study.studies import LINKS, NODES, finding, problem, read, write

AREAS = "network,node,geoid,{}\nwater,2,47157000100,{}\nwater,3,47157000200,{}\n"
OWN = {"indicators": "indicator,sign\nrenters,+"}


def with_census(folder, first="10", second="20"):
    (folder / "census").mkdir()
    table = f"GEOID,renters\n47157000100,{first}\n47157000200,{second}\n"
    (folder / "census" / "own.csv").write_text(table)
    return folder


def topics(tables):
    return tables["data_quality"]["topic"].to_list()


@pytest.mark.parametrize(
    ("table", "footer"),
    [
        ("nodes", "Total,,15,15"),
        ("nodes", ",Grand Total,15,15"),
        ("nodes", "water,Total,10,10"),
        ("nodes", "water Total,,10,10"),
        ("nodes", "Source: records of 2024"),
        ("nodes", "* estimated,,,"),
        ("links", "Total,,,21"),
    ],
)
def test_totals_and_footnotes_are_left_out(tmp_path, table, footer):
    text = {"nodes": NODES, "links": LINKS}[table]
    tables = read(tmp_path, **{table: f"{text}    {footer}"})
    assert tables["nodes"]["demand"].to_list() == [0, 4, 6, 0, 5]
    assert tables["links"]["capacity"].to_list() == [10, 6, 5]
    assert topics(tables) == ["footer"]
    assert finding(tables, "footer")["severity"] == "warning"


def test_a_linked_node_may_be_named_total(tmp_path):
    nodes, links = NODES + "    power,Total,3,0", LINKS + "    power,Total,2,3"
    assert read(tmp_path, nodes=nodes, links=links)["nodes"]["supply"].sum() == 18


@pytest.mark.parametrize("row", ["water,,0,4", "drinking water,,,"])
def test_an_unfinished_row_is_no_footer(tmp_path, row):
    assert problem(tmp_path, nodes=f"{NODES}    {row}").column == "node"


def test_a_dash_is_zero_only_where_a_blank_is_too(tmp_path):
    nodes = NODES.replace(",0,", ", - ,")
    assert read(tmp_path, nodes=nodes)["nodes"]["supply"].to_list() == [10, 0, 0, 5, 0]
    links = "network,from,to,cap,unit_cost\nwater,1,2,5,-"
    assert problem(tmp_path, links=links).column == "unit_cost"


@pytest.mark.parametrize(
    ("header", "cells", "shares"),
    [
        ("share (%)", ("50", "1"), [0.5, 0.01]),
        ("share %", ("0.5%", "1%"), [0.005, 0.01]),
        ("Share [percent]", ("25%", "50"), [0.25, 0.5]),
        ("share", ("0.5", "1"), [0.5, 1]),
    ],
)
def test_a_header_may_say_percent(tmp_path, header, cells, shares):
    tables = read(tmp_path, service_areas=AREAS.format(header, *cells))
    assert tables["service_areas"]["share"].to_list() == shares


def test_small_numbers_under_a_percent_header_are_ambiguous(tmp_path):
    hazards = "hazard,kind,network,component,probability (%)\nquake,node,water,1,0.5"
    found = problem(tmp_path, hazards=hazards)
    assert (found.row, found.message) == (2, "'0.5' may be a fraction or a percentage")


@pytest.mark.parametrize(
    ("node_columns", "link_columns", "is_mixed"),
    [
        ("supply (MGD),demand (gpm),unit_cost", "capacity,unit_cost", True),
        ("supply (MW),demand (MW),unit_cost", "capacity (kW),unit_cost", True),
        ("supply,demand,unit_cost ($000)", "capacity,unit_cost", True),
        ("supply (MGD),demand [mgd],unit_cost ($)", "capacity,unit_cost", False),
        ("supply,demand,unit_cost ($000)", "capacity,unit_cost ($000)", False),
    ],
)
def test_units_that_disagree_get_a_warning(tmp_path, node_columns, link_columns, is_mixed):
    nodes = f"network,node,{node_columns}\nwater,1,5,0,1\nwater,2,0,5,1"
    links = f"network,from_node,to_node,{link_columns}\nwater,1,2,5,1"
    assert ("units" in topics(read(tmp_path, nodes=nodes, links=links))) == is_mixed


def test_a_column_has_one_currency(tmp_path):
    links = "network,from,to,cap,unit_cost\nwater,1,2,5,$3\nwater,2,3,5,{}"
    assert read(tmp_path, links=links.format("4 USD"))["links"]["unit_cost"].to_list() == [3, 4]
    found = problem(tmp_path, links=links.format("€4"))
    assert found.message == "'€4' is in another currency than '$3' in row 2"


def test_tables_that_are_not_read_are_named(tmp_path):
    write(tmp_path)
    for name in ("nodes_gas.csv", "ACSDT5Y2020.B19013-Data.csv"):
        (tmp_path / name).write_text("a,b\n")
    found = read(tmp_path)["data_quality"].select("severity", "file", "message").rows()
    assert found[0][:2] == ("warning", "ACSDT5Y2020.B19013-Data.csv")
    assert found[1] == ("note", None, "files that netfort does not read: nodes_gas.csv")


def test_census_tables_that_no_node_is_tied_to_get_a_warning(tmp_path):
    tables = read(with_census(tmp_path), **OWN)
    assert "change no node's weight" in finding(tables, "census files")["message"]
    tied = read(tmp_path, service_areas=AREAS.format("share", 1, 1), **OWN)
    assert topics(tied) == ["indicator sources"]


def test_a_fraction_among_percentages_gets_a_warning(tmp_path):
    found = finding(read(with_census(tmp_path, "10%", "0.15"), **OWN), "percentages")
    assert (found["row"], found["column"]) == (3, "renters")


def test_the_gap_of_gis_data_is_no_value(tmp_path):
    tables = read(with_census(tmp_path, "10", "-9999"), **OWN)
    assert tables["census_values"]["value"].to_list() == [10]


def test_tract_numbers_are_not_taken_for_another_county(tmp_path):
    areas = "network,node,geoid\nwater,2,1.02"
    found = problem(with_census(tmp_path), service_areas=areas, **OWN)
    assert found.remedy.startswith("Write one whole GEOID in each cell")


def test_a_budget_with_a_thousands_separator_is_explained(tmp_path):
    assert "no separators" in problem(tmp_path, study=b"[plans]\nbudgets = [250,000]").remedy


def test_a_stand_in_for_no_limit_gets_a_warning(tmp_path):
    tables = read(tmp_path, links=LINKS.replace("2,3,6", "2,3,9999").replace("1,2,10", "1,2,1000"))
    found = finding(tables, "large capacity")
    assert (found["row"], found["count"], found["column"]) == (3, 1, "capacity")
