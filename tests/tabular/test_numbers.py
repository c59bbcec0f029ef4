import polars as pl
import pytest

from netfort.tabular.findings import Findings
from netfort.tabular.numbers import parse_numbers
from netfort.tabular.text_grid import Grid


def parse(*values, other=None, delimiter=";", decimal=None, **options):
    cells = pl.DataFrame({"a": values, "b": [other] * len(values)}, {"a": str, "b": str})
    cells, findings = cells.with_row_index("row", 2), Findings()
    grid = Grid("f", cells, delimiter)
    parsed = parse_numbers(cells, {"a": "A", "b": "B"}, grid, findings, decimal, **options)
    return parsed["a"].to_list(), findings


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1234.5", 1234.5),
        ("1234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234,50\xa0€", 1234.5),
        ("CHF 1’234.50", 1234.5),
        ("$1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1,5E+03", 1500),
        (".5", 0.5),
        ("5.", 5),
        ("+5", 5),
        ("−5", -5),
        ("-$5", -5),
        ("$-5", -5),
        ("($5.00)", -5),
        ("$ -", 0),
    ],
)
def test_spellings_with_one_meaning(text, value):
    values, findings = parse(text)
    assert values == [value]
    assert not findings.problems and not findings.notes


@pytest.mark.parametrize(
    "text",
    [
        *("abc", "5MW", "1,2,3", "1.2.3", "12,34.5", "1_000", "0x10", "1 2", "1 234,567.5", "5'"),
        *("nan", "inf", "-Infinity", "1e999", "5%", "$", "-", "1-2", "=1+1", "(-5)", "2024-01-02"),
    ],
)
def test_what_is_no_finite_number_is_refused(text):
    values, findings = parse("1", text)
    assert values == [1, None]
    assert [(each.row, each.column) for each in findings.problems] == [(3, "A")]
    assert repr(text) in findings.problems[0].message


@pytest.mark.parametrize("text", ["1.234", "1,234"])
@pytest.mark.parametrize("delimiter", ";\t")
def test_a_truly_ambiguous_cell_is_named(text, delimiter):
    values, findings = parse("7", text, delimiter=delimiter)
    (problem,) = findings.problems
    assert (values, problem.row, problem.column) == ([7, None], 3, "A")
    assert "1.234" in problem.message and "1234" in problem.message
    assert "[files] decimal" in problem.remedy


@pytest.mark.parametrize(
    ("cells", "options", "value", "severity"),
    [
        (["1.234"], {"delimiter": ","}, 1.234, None),
        (["1.234"], {"delimiter": None, "decimal": ","}, 1.234, None),
        (["1,234"], {"delimiter": ","}, 1234, "warning"),
        (["1.234", "2.5"], {"decimal": ","}, 1.234, None),
        (["1,234", "2,5"], {}, 1.234, "note"),
        (["1.234", "2,5"], {}, 1234, "warning"),
        (["1.234", "2,5"], {"decimal": ","}, 1234, "note"),
        (["1.234"], {"other": "2,5"}, 1234, "warning"),
        (["1.234"], {"other": "2.5"}, 1.234, "warning"),
        (["1.234"], {"decimal": ","}, 1234, "note"),
        (["1,234"], {"decimal": ","}, 1.234, "note"),
        (["1.234"], {"decimal": ",", "other": "2.5"}, 1234, "warning"),
        (["35,123"], {"small": ["a"]}, 35.123, None),
    ],
)
def test_what_settles_an_ambiguous_cell(cells, options, value, severity):
    values, findings = parse(*cells, **options)
    assert values[0] == value
    assert not findings.problems
    assert [(n.severity, n.row) for n in findings.notes] == ([(severity, 2)] if severity else [])


def test_one_column_has_one_decimal_mark():
    _, findings = parse("1.5", "1,23", "2.5")
    assert [problem.row for problem in findings.problems] == [3]


def test_percentages_are_exact_fractions():
    assert parse("3,67 %", "100%", "0,5", fractions=["a"])[0] == [0.0367, 1, 0.5]


@pytest.mark.parametrize("values", [("-0", "1"), ("-0.0", "1e3"), ("-0,0", "1")])
def test_a_zero_has_no_sign(values):
    assert str(parse(*values)[0][0]) == "0.0"
