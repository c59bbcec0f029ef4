import pytest

from netfort.terminal import format_table


def test_numbers_line_up_to_the_right_and_text_to_the_left():
    rows = [("a", 1, 1234.5, True), ("水道", 20, None, False)]
    assert format_table(["name", "n", "cost", "ok"], rows).splitlines() == [
        "name   n      cost  ok",
        "----  --  --------  -----",
        "a      1  1,234.50  true",
        "水道  20            false",
    ]


def test_a_table_without_rows_keeps_its_header():
    assert format_table(["a", "bb"], []) == "a  bb\n-  --"


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0.25, "0.2500"),
        (3000.0, "3,000"),
        (-0.0, "0"),
        (1e-7, "1.00e-07"),
        (1e300, "1.00e+300"),
        (float("nan"), "nan"),
        (float("inf"), "inf"),
        ("two\nlines\x1b[31m", "two\\nlines\\x1b[31m"),
    ],
)
def test_no_value_is_shown_as_something_else(value, shown):
    assert format_table(["x"], [[value]]).splitlines()[2].strip() == shown
