import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netfort.tabular import delimited, limits
from netfort.tabular.file_types import load_grid
from netfort.tabular.findings import Findings


def cells(text, **options):
    grid = load_grid(text.encode(), "f", Findings(), **options)
    return grid.cells.drop("fields").rows()


def refusal(data):
    findings = Findings()
    assert load_grid(data, "f", findings) is None
    return findings.problems[0]


@pytest.mark.parametrize("mark", ",;\t|")
def test_rows_keep_their_numbers(mark):
    text = "Title\n\na,b\n,\n 1 ,\xa02\n".replace(",", mark)
    assert cells(text) == [(1, "Title", None), (3, "a", "b"), (5, "1", "2")]


def test_a_header_decides_between_delimiters():
    text = "Pipes, 2020\nBy us, for you\na;b\n1,5;2\n2,5;3\n"
    assert cells(text, is_name=lambda cell: cell in "ab")[-1] == (5, "2,5", "3")


def test_excels_separator_line_is_obeyed():
    assert cells("sep=;\na,b;c\n1,2;3\n") == [(2, "a,b", "c"), (3, "1,2", "3")]


def test_inch_marks_padded_quotes_and_line_breaks():
    text = 'a,b\n12" main,1\n6" main, "x, y" \n"two\nlines",3\nlast,4\n'
    assert cells(text)[1:] == [
        (2, '12" main', "1"),
        (3, '6" main', "x, y"),
        (4, "two\nlines", "3"),
        (5, "last", "4"),
    ]


@pytest.mark.parametrize("text", ['a,b\n1,2\n"open,3\n4,5\n', 'a,b\n1,2\n"open,3\n"x",5\n'])
def test_an_open_quote_does_not_swallow_rows(text):
    assert refusal(text.encode()).row == 3


@pytest.mark.parametrize("value", ["x", '6"'])
def test_only_the_kept_columns_are_loaded(value):
    text = f"id,a,b\n1,2,{value}\n"
    assert cells(text, keep=lambda top: [top[0].index("b")]) == [(1, "id", "b"), (2, "1", value)]


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.text('a1,;"\n é', max_size=4), min_size=1, max_size=4), max_size=6),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_what_a_csv_writer_writes_is_read_back_across_batches(rows, quoting):
    rows = [["k", "l", "m", "n"], *rows]
    out = io.StringIO()
    csv.writer(out, quoting=quoting).writerows(rows)
    padded = [[cell.strip() or None for cell in row] + [None] * (4 - len(row)) for row in rows]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_BATCH_CHARACTERS", 5)
        patch.setattr(delimited, "_BATCH_ROWS", 2)
        found = cells(out.getvalue(), is_name=lambda cell: cell in "klmn")
    assert found == [(at, *row) for at, row in enumerate(padded, 1) if any(row)]


@pytest.mark.parametrize(
    ("limit", "unit"), [("MAX_ROWS", "rows"), ("MAX_COLUMNS", "columns"), ("MAX_CELLS", "cells")]
)
@pytest.mark.parametrize("row", [b"1,2,3,4\n", b'1",2,3,4\n'])
def test_limits(monkeypatch, limit, unit, row):
    monkeypatch.setattr(limits, limit, 3)
    assert f"{unit}, and the limit is 3" in refusal(row * 4).message


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\n \n", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"PK\x03\x04junk", "damaged"),
    ],
)
def test_files_without_a_table(data, cause):
    assert cause in refusal(data).message


@pytest.mark.parametrize("width", [2, 300])
def test_fields_are_counted_outside_quotes(width):
    text = "".join(",".join(['"a,""b"'] * count) + "\n" for count in (1, width, width + 1, width))
    grid = load_grid(text.encode(), "f", Findings())
    assert grid.cells["fields"].to_list() == [1, width, width + 1, width]
