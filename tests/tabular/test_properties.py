"""A respelled study gives the same tables, and a damaged one never a traceback."""

import csv
import io
import random

import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

from netfort.errors import InputError
from netfort.study.read import read_study

STUDY = {
    "nodes": [
        ["network", "node", "name", "supply", "demand", "unit_cost", "desirability", "lon", "lat"],
        ["water", "007", "Château d’eau, Süd", 1234.5, None, 15000, "1", -90.125, 35.25],
        ["water", "7", 'Main 12"; north', 0, 1.234, 1234567.25, "3", -89.5, 35.125],
        ["power", "a b", None, 2000, 0, 12.5, None, None, None],
        ["power", "1", "=1+1", 0, 1999.875, 1, "2", -90.0, 35.0],
    ],
    "links": [
        ["network", "from_node", "to_node", "capacity", "directed", "unit_cost"],
        ["water", "007", "7", 2000, False, 30773],
        ["power", "a b", "1", 36.849, True, 0.5],
    ],
    "networks": [["network", "importance"], ["water", 0.35], ["power", 1.125]],
    "dependencies": [
        ["network", "node", "depends_on_network", "depends_on_node"],
        ["water", "007", "power", "a b"],
    ],
    "hazards": [
        ["hazard", "kind", "network", "component", "probability"],
        ["séisme", "link", "water", "007-7", 0.0367],
    ],
}
ALIASES = {
    "from_node": ["from", "source"],
    "to_node": ["to", "target"],
    "capacity": ["cap"],
    "lon": ["longitude"],
    "lat": ["latitude"],
}
SETTINGS = '[scenarios]\nuse = ["degree", "séisme"]\n[ranking]\nweights = { cost = 2.5 }\n'


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_workbook(rows):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"strings_to_formulas": False, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return data.getvalue()


def respell_cells(rows, pick):
    decimal, groups = pick([(".", ["", ",", "'", " "]), (",", ["", ".", "\xa0"])])
    group, money = pick(groups), pick(["{}", "${}", "{} €", "£ {}"])
    no, yes = pick([("no", "yes"), ("0", "1"), ("FALSE", "TRUE"), ("N", "Y")])

    def respell(column, value):
        if isinstance(value, bool):
            return yes if value else no
        if isinstance(value, int | float):
            text = f"{value:,}".translate({ord(","): group, ord("."): decimal})
            return money.format(text) if column == "unit_cost" else text
        if column == "desirability" and value:
            return pick([value, ["Low", "moderate", "HIGH"][int(value) - 1]])
        return pick([value, value.upper(), f" {value} "]) if "network" in column else value

    return [rows[0], *([*map(respell, rows[0], row)] for row in rows[1:])]


def rearrange(rows, chance):
    pick = chance.choice
    header = [pick([name, *ALIASES.get(name, [])]) for name in rows[0]]
    header = [pick([n, n.upper(), f" {n} ", n.replace("_", " ").title()]) for n in header]
    order = [*range(len(header)), *[None] * pick([0, 0, 2])]
    chance.shuffle(order)
    rows = [[None if at is None else row[at] for at in order] for row in [header, *rows[1:]]]
    for _ in range(pick([0, 2])):
        rows.insert(chance.randrange(len(rows) + 1), pick([[], [None] * len(order)]))
    return pick([[], [["Network data; May 2024, draft"], []], [["Network"]]]) + rows


def write_respelled(folder, chance):
    pick = chance.choice
    for name, rows in STUDY.items():
        if chance.random() < 0.2:
            (folder / f"{name}.xlsx").write_bytes(as_workbook(rearrange(rows, chance)))
            continue
        text = as_csv(
            rearrange(respell_cells(rows, pick), chance),
            delimiter=pick(",;\t"),
            lineterminator=pick(["\n", "\r\n"]),
            quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )
        encoding = pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))


def write_clean(folder):
    for name, rows in STUDY.items():
        (folder / f"{name}.csv").write_bytes(as_csv(rows).encode())
    return folder


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read_study(write_clean(tmp_path_factory.mktemp("clean"))).tables


@pytest.mark.parametrize("seed", range(40))
def test_a_respelled_study_gives_identical_tables(tmp_path, clean, seed):
    write_respelled(tmp_path, random.Random(seed))
    tables = read_study(tmp_path).tables
    for name in clean.keys() - {"data_quality"}:
        assert_frame_equal(tables[name], clean[name], check_exact=True)


def damaged(data, chance):
    at = chance.randrange(len(data))
    noise = bytes(chance.choices(b',;"\n\r\t.-=#[]{}%09e \xe9\xff\0', k=chance.randint(1, 4)))
    return chance.choice(
        [
            chance.randbytes(at),
            data[:at],
            data[at:],
            data[:at] + noise + data[at + chance.randint(0, 4) :],
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_damaged_files_give_problems_and_no_traceback(tmp_path, seed):
    chance = random.Random(seed)
    write_respelled(tmp_path, chance)
    (tmp_path / "study.toml").write_bytes(SETTINGS.encode())
    paths = sorted(tmp_path.iterdir())
    for path in chance.sample(paths, 3):
        path.write_bytes(damaged(path.read_bytes(), chance))
    try:
        tables = read_study(tmp_path).tables
    except InputError as error:
        assert {each.file for each in error.problems} <= {path.name for path in paths}
        assert all(each.remedy and "\n" not in str(each) for each in error.problems)
    else:
        assert not tables["links"]["link", "capacity"].null_count().sum_horizontal()[0]
