"""A reviewer gets the ratio from the report's tables, and from the workbook's formulas."""

import html
import re
from contextlib import closing

import openpyxl
import pytest
from pytest import approx

from benchmarks.compiled_project import CompiledProject
from netfort.database import open_results
from netfort.report.page import render
from netfort.results.calculation import read_calculation
from netfort.results.exports import export
from netfort.results.money import verdict
from tests.support import rows

CHOSEN = "semi join recommendation using (strategy)"


def page_of(database):
    with open_results(database) as connection:
        return render(connection)


def cells(markup):
    return [
        [html.unescape(re.sub("<.*?>", "", cell)).strip() for cell in found]
        for row in re.findall("<tr.*?</tr>", markup, re.DOTALL)
        if "<td" in row and (found := re.findall("<t[hd].*?>(.*?)</t[hd]>", row, re.DOTALL))
    ]


def table(page, name):
    return cells(re.search(f'id="{name}".*?</table>', page, re.DOTALL)[0])


def number(text):
    return float(text.replace(",", ""))


def near(figure):
    return approx(figure, rel=1e-4, abs=1e-6)


@pytest.fixture(params=["risk_db", "example_db"])
def database(request, build):
    return request.getfixturevalue(request.param)


def test_a_calculator_gets_the_printed_ratio(database):
    page = page_of(database)
    said = " ".join(re.search('id="worth".*?</p>', page, re.DOTALL)[0].split())
    saved = {}
    for scenario, kind, days_before, days_after, before, after, _ in table(page, "losses"):
        if scenario:
            name, saved[scenario] = scenario, 0
        if kind.startswith("Days"):
            value = number(re.search(rf"{kind[5:]} (is valued )?at \D?([\d,.]*\d)", said)[2])
            worked = [value * number(days_before), value * number(days_after)]
            assert [number(before), number(after)] == approx(worked, abs=0.05 * value + 0.5)
        if kind != "All":
            saved[name] += number(before) - number(after)
    events = [row for row in table(page, "avoided") if row[2] != "–"]
    assert {row[0]: near(number(row[1])) for row in events} == saved
    yearly = sum(saved[row[0]] * number(row[2]) for row in events)

    steps = {step: (how, figure) for step, how, figure in table(page, "calculation")}
    years, rate = map(
        float, re.search(r"(\d+) years at (.*)%", steps["Present-value factor"][0]).groups()
    )
    factor = sum((1 + rate / 100) ** -year for year in range(1, int(years) + 1))
    cost, upkeep = number(steps["Cost"][1]), float(steps["Upkeep"][0].partition("%")[0]) / 100
    worked = [yearly, factor, yearly * factor, cost, cost * upkeep * factor]
    worked.append(cost + worked[-1])
    assert [near(number(figure)) for _, figure in list(steps.values())[:6]] == worked
    [(ratio, low, high)] = rows(
        database, f"select ratio, ratio_low, ratio_high from benefit_cost {CHOSEN}"
    )
    assert steps["Benefit-cost ratio"][1] == f"{worked[2] / worked[5]:.3g}" == f"{ratio:.3g}"
    if low is not None:
        assert steps["95% interval"][1] == f"{low:.3g} to {high:.3g}"
    assert [row[3] for row in table(page, "sensitivity")] == [
        f"{each:.3g}" for (each,) in rows(database, "select ratio from ratio_sensitivity")
    ]


def test_every_input_is_listed_with_its_source_and_defaults_are_marked(risk_db, edited, tmp_path):
    odd = "=1+1 <b>&</b>"
    database = edited(risk_db, f"update assumptions set source = '{odd}' where position = 2")
    inputs = rows(
        database, "select input, value, is_unconfirmed from assumptions order by position"
    )
    assert {is_default for *_, is_default in inputs} == {True, False}
    section = re.search('id="inputs".*?</section>', page_of(database), re.DOTALL)[0]
    listed = cells(section)
    assert [(a.split(": ")[-1], b, "unconfirmed" in c) for a, b, c in listed] == inputs
    sources = re.findall("<li>(.*)</li>", section)
    assert sources[int(re.search(r"\[(\d+)\]", listed[1][2])[1]) - 1] == html.escape(odd)

    [path], _ = export(database, tmp_path / "out", "xlsx")
    with closing(openpyxl.load_workbook(path, read_only=True)) as book:
        _, *sheet = book["Inputs"].rows
        assert [(row[2].value, row[3].value, bool(row[6].value)) for row in sheet] == inputs
        assert (sheet[1][5].value, sheet[1][5].data_type) == (odd, "s")


def test_placeholder_costs_give_no_ratio(risk_db, edited):
    database = edited(
        risk_db, "insert into data_quality by name select 'placeholder costs' topic, 'x' message"
    )
    with open_results(database) as connection:
        assert read_calculation(connection).figures is None
    worth = re.search('id="worth".*?</section>', page_of(database), re.DOTALL)[0]
    assert 'id="losses"' in worth and not re.search("ratio|Break-even", worth)


@pytest.mark.parametrize(
    ("benefits", "part"),
    [
        ((30, 390, 147, 33), ["Its first 3 items do, for $150, with a ratio of 1.89."]),
        ((300, 90, 90, 120), ["Its first item does, for $50, with a ratio of 3."]),
        ((90, 90, 90, 330), []),
    ],
)
def test_the_verdict_names_a_leading_part_that_pays(risk_db, edited, benefits, part):
    """Upkeep doubles each cost. The plan is tried under two names, beside one other."""
    database = edited(
        risk_db,
        f"""
        create table chosen as from recommendation;
        create or replace view recommendation as from chosen;
        delete from benefit_cost where strategy not in ('council', 'by-criticality')
            and strategy not in (select strategy from chosen);
        update benefit_cost set allocation_cost = if(strategy = 'council', 900, 500),
            benefit = 600, ratio = 0.6, net_benefit = -400;
        update avoided_losses set avoided_loss = 1;
        create or replace table plan_items as
        select unnest([1, 2, 3, 4]) as position, unnest([50, 100, 150, 500]) as cumulative_cost,
            unnest({list(benefits)}) as benefit
        """,
    )
    with open_results(database) as connection:
        first, *others = verdict(connection)
    assert first.startswith("The plan does not pay for itself") and "0.6 times" in first
    assert others == [*part, "Of the 2 plans tried, none pays for itself as a whole."]


def evaluate(sheet, place):
    """A cell's value. The few formulas of the sheet are Python after four substitutions."""
    formula = sheet[place].value
    if sheet[place].data_type != "f":
        return formula or 0
    code = re.sub(r"^IF\((\w+)=0,(\w+),(.*)\)$", r"\2 if \1 == 0 else \3", formula[1:])
    code = re.sub(
        r"SUM\((\D)(\d+):\1(\d+)\)",
        lambda m: "(" + "+".join(f"{m[1]}{row}" for row in range(int(m[2]), int(m[3]) + 1)) + ")",
        code,
    )
    code = re.sub(r"[A-F]\d+", lambda m: f"({evaluate(sheet, m[0])!r})", code)
    return eval(code.replace("^", "**"))


def test_the_workbooks_formulas_give_the_ratio_and_follow_their_inputs(risk_db, tmp_path):
    [path], _ = export(risk_db, tmp_path / "out", "xlsx")
    stored = openpyxl.load_workbook(path, data_only=True, read_only=True)
    assert stored.sheetnames[:3] == ["Summary", "What to buy", "Calculation"]
    [(plan, ratio)] = rows(risk_db, f"select strategy, ratio from benefit_cost {CHOSEN}")
    assert dict(stored["Summary"].values)["Benefit-cost ratio"] == approx(ratio)
    written = list(stored["Calculation"].values)
    stored.close()

    sheet = openpyxl.load_workbook(path)["Calculation"]
    formulas = [cell for row in sheet for cell in row if cell.data_type == "f"]
    assert [written[cell.row - 1][cell.column - 1] for cell in formulas] == approx(
        [evaluate(sheet, cell.coordinate) for cell in formulas], abs=1e-6
    )
    place = {cell.value: f"B{cell.row}" for cell in sheet["A"]}
    assert evaluate(sheet, place["Benefit-cost ratio"]) == approx(ratio)

    changes = [
        ("Years", 50, "settings set years = ?"),
        ("Upkeep a year, as a share of the cost", 0.04, "settings set upkeep = ?"),
        ("Discount rate", 0.031, "settings set discount_rate = ?"),
        ("Discount rate", 0, "settings set discount_rate = ?"),
        (
            "Value of a person-day without water",
            7,
            "networks set value_per_person_day = ? where network = 'water'",
        ),
        ("quake", 0.3, "scenarios set annual_frequency = ? where scenario = 'quake'"),
        ("gale", 0.2, "scenarios set annual_frequency = ? where scenario = 'gale'"),
    ]
    with CompiledProject(risk_db) as project:
        for label, value, update in changes:
            sheet[place[label]] = value
            project.rows(f"update {update}", value)
            project.run(["event_losses", "avoided_losses", "benefit_cost"])
            [(fresh,)] = project.rows("select ratio from benefit_cost where strategy = ?", plan)
            assert evaluate(sheet, place["Benefit-cost ratio"]) == approx(fresh) != ratio, label
            ratio = fresh
