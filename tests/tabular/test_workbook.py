from datetime import date

import openpyxl
import pytest
import xlsxwriter

from netfort.tabular import limits
from tests.study.studies import finding, places, problem, problems, read

HEADER = ["network", "link", "from", "to", "capacity"]


def save(folder, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(folder / "links.xlsx")


def test_typed_cells_keep_their_values(tmp_path):
    rows = [
        ["water", "007", 1, 2.0, 1.234, True],
        ["water", 47157000100, 2, 3, 1.23456789e-7, False],
    ]
    save(tmp_path, [["Pipes"], [], [None, *HEADER, "directed"], *([None, *row] for row in rows)])
    links = read(tmp_path, links=None)["links"]
    assert links[*("link", "to_node", "capacity", "directed")].rows() == [
        ("007", "2", 1.234, True),
        ("47157000100", "3", 1.23456789e-7, False),
    ]


def test_cells_that_only_look_filled_are_refused(tmp_path):
    rows = [
        ["water", name, 1, 2, 5, cost]
        for name, cost in zip("abcde", ["#DIV/0!", "=2*3", 4, None, date(2024, 1, 5)], strict=True)
    ]
    save(tmp_path, [[], [*HEADER, "unit_cost"], *rows], lambda sheet: sheet.merge_cells("F5:F6"))
    found = problems(tmp_path, links=None)
    assert places(found) == [("links.xlsx", row, "unit_cost") for row in (3, 4, 6, 7)]
    for each, cause in zip(found, ["#DIV/0!", "no saved result", "merged", "2024-01"], strict=True):
        assert cause in each.message


def test_faults_in_unused_columns_do_no_harm(tmp_path):
    save(tmp_path, [[*HEADER, "remark"], ["water", "a", 1, 2, 5, "#REF!", None, "=A1"]])
    assert read(tmp_path, links=None)["links"]["capacity"].to_list() == [5]


def test_a_formula_is_read_by_its_saved_result(tmp_path):
    def write(*result):
        with xlsxwriter.Workbook(tmp_path / "links.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            sheet.write_row(1, 0, ["water", "a", 1, 2])
            sheet.write_formula(1, 4, "=2*3", None, *result)

    write(6)
    assert read(tmp_path, links=None)["links"]["capacity"].to_list() == [6]
    write()
    assert "no saved result" in problem(tmp_path, links=None).message


def test_an_id_that_became_a_date(tmp_path):
    save(tmp_path, [HEADER, ["water", date(2024, 1, 2), 1, 2, 5]])
    assert "date" in finding(read(tmp_path, links=None), "identifier")["message"]


@pytest.mark.parametrize(
    ("title", "rows", "state", "capacity"),
    [
        ("Notes", [["Drawn up in May"]], "visible", 5),
        ("Links", [HEADER, ["water", "a", 1, 2, 9]], "visible", 9),
        ("Old", [HEADER, ["water", "a", 1, 2, 9]], "hidden", 5),
        ("Old", [HEADER, ["water", "a", 1, 2, 9]], "visible", None),
    ],
)
def test_which_sheet_is_read(tmp_path, title, rows, state, capacity):
    def add(first):
        first.parent.create_sheet("Empty")
        sheet = first.parent.create_sheet(title)
        sheet.sheet_state = state
        for row in rows:
            sheet.append(row)

    save(tmp_path, [HEADER, ["water", "a", 1, 2, 5]], add)
    if capacity:
        assert read(tmp_path, links=None)["links"]["capacity"].to_list() == [capacity]
    else:
        assert "several sheets" in problem(tmp_path, links=None).message


def test_a_stray_cell_in_the_far_corner_is_refused_quickly(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "links.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write("XFD1048576", 1)
    assert "cells, and the limit" in problem(tmp_path, links=None).message


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    save(tmp_path, [HEADER, *[["water", "a", 1, 2, 5]] * 500])
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", (tmp_path / "links.xlsx").stat().st_size)
    assert "unpacks to" in problem(tmp_path, links=None).message


def test_a_number_stored_as_text_may_be_ambiguous(tmp_path):
    save(tmp_path, [HEADER, ["water", "a", 1, 2, "30.773"]])
    assert finding(read(tmp_path, links=None), "decimal mark")["severity"] == "warning"
    tables = read(tmp_path, links=None, study='[files]\ndecimal = ","')
    assert tables["links"]["capacity"][0] == 30773
