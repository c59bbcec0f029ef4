"""What lies between the header and the data, and rows that hide in a cell."""

import pytest

from tests.study.studies import NODES, finding, problem, problems, read


def under_header(*rows):
    header, *data = NODES.split()
    return "\n".join([header, *rows, *data])


@pytest.mark.parametrize(
    "rows",
    [
        [",,MW,MW"],
        ["-,-,[m3/s],[m3/s]"],
        ["Name of the network,Node id,What it gives,What it takes", "text,text,kW,kW"],
        ["Netz,Knoten,Angebot,Bedarf"],
    ],
)
def test_descriptions_and_units_are_not_data(tmp_path, rows):
    tables = read(tmp_path, nodes=under_header(*rows))
    assert tables["nodes"].equals(read(tmp_path)["nodes"])
    assert tables["data_quality"].filter(topic="title").height == len(rows)


@pytest.mark.parametrize("row", ["water,9,ten,none", "gas,9,ten,0", "gas,9,ten,", ",9,,"])
def test_a_mistyped_first_row_is_not_taken_for_one(tmp_path, row):
    assert {each.row for each in problems(tmp_path, nodes=under_header(row))} == {2}


def test_units_in_that_row_count_as_those_of_the_header(tmp_path):
    assert (
        "supply (kW)" in finding(read(tmp_path, nodes=under_header(",,kW,MW")), "units")["message"]
    )


def test_a_table_of_ids_may_have_descriptions_too(tmp_path):
    table = "network,node,depends_on_network,depends_on_node\n{}\nwater,1,power,2"
    described = "Its network,The node,Network that it needs,Node that it needs"
    assert read(tmp_path, dependencies=table.format(described))["dependencies"].height == 1


def test_a_header_of_other_names_is_listed_with_those_needed(tmp_path):
    found = problem(tmp_path, links="bus0,bus1,s_nom\n1,2,5")
    assert "bus0, bus1, s_nom" in found.message
    assert "network, from_node, to_node, capacity" in found.remedy


@pytest.mark.parametrize(
    ("notes", "rows"),
    [(['"old', "", '6"'], [2]), (['"old', '6"', ""], [2]), (['"two, or\nthree"', "", ""], [])],
)
def test_rows_between_two_lone_quotation_marks_are_warned_of(tmp_path, notes, rows):
    links = "network,from_node,to_node,capacity,note\n" + (
        "water,1,2,10,{}\nwater,2,3,6,{}\npower,1,2,5,{}".format(*notes)
    )
    quality = read(tmp_path, links=links)["data_quality"]
    assert quality.filter(topic="quotation marks")["row"].to_list() == rows
