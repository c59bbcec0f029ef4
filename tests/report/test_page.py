"""The report in Chromium, against what the database says."""

import re
from collections import Counter

import pytest

from netfort.report import explorer, geography
from netfort.report.wording import amount, percent
from tests import awkward
from tests.support import rows

# The states of the node and link symbols that one network's map draws, and its halos.
DRAWN = """figure => [...figure.querySelectorAll('.role-mark > path, .role-mark > line')]
    .map(mark => mark.__data__)
    .filter(item => 'state' in item.datum)
    .map(item => item.mark.marktype == 'rule' ? 'link ' + item.datum.state
        : item.shape == 'circle' ? 'halo' : 'node ' + item.datum.state)"""
EXPECTED = """
    with components as (
        select 'node' as kind, network, node as component from nodes
        union all select 'link', network, link from links
    )
    select kind || ' ' || case
        when effort is null then (amount is not null)::int
        when amount is null then 4 when amount < effort * 0.99999 then 3 else 2 end
    from components
    left join (from attacks where scenario = $scenario) using (kind, network, component)
    left join (from allocations where strategy = $strategy) using (kind, network, component)
    where network = $network
    union all
    select 'halo' from shortfalls join nodes using (network, node)
    where (strategy, scenario, network) = ($strategy, $scenario, $network)
        and shortfall > 1e-6 * demand
"""
HARDEST_HIT = """
    select network, scenario, sum(shortfall) / sum(demand) as share from equity
    where strategy = ? group by all order by share desc limit 1
"""


def text(page, selector):
    return " ".join(page.inner_text(selector).split())


def table(page, selector):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.split('\\n')[0]))"
    return page.eval_on_selector_all(f"{selector} tbody tr", script)


def choose(page, choice, start, section="#map"):
    select = page.locator(f"{section} select[data-choice={choice}]")
    labels = [label.split(" · ")[0] for label in select.locator("option").all_inner_texts()]
    select.select_option(index=labels.index(start))
    page.wait_for_selector("main[aria-busy=false]")


def drawn(page, network):
    figure = page.locator("#maps figure", has=page.get_by_text(network, exact=True))
    return Counter(figure.evaluate(DRAWN))


@pytest.mark.parametrize("study", ["county_db", "shelby_db"])
def test_the_page_says_what_the_database_does(report, request, study):
    database = request.getfixturevalue(study)
    [(strategy, cost, worst, _)] = rows(database, "from recommendation")
    [(single, single_cost, *_)] = rows(database, "from joint_gain")
    protected = rows(database, "select cost from allocations where strategy = ?", [strategy])
    paid = sum(item > 0 for (item,) in protected)
    left = """
        select scenario, vulnerability from robustness join scenarios using (scenario)
        where strategy = ? order by position
    """
    with report(database) as page:
        assert text(page, "h1") == f"Spend {cost:,.0f} to protect {paid} components"
        assert f"at least {1 - worst:.0%} of the loss" in text(page, ".lede")
        assert f"{single}, costs {single_cost:,.0f}" in text(page, "#comparison")
        for column, plan in ((1, strategy), (2, single)):
            assert [(row[0], row[column]) for row in table(page, "#buys")] == [
                (scenario, percent(share)) for scenario, share in rows(database, left, [plan])
            ]
        page.click("#protect summary")
        assert [row[-1] for row in table(page, "#protected")] == [
            amount(item) for (item,) in sorted(protected, reverse=True)
        ]
        top = rows(database, "select strategy from ranking order by rank, strategy limit 8")
        assert [(row[0].split()[0],) for row in table(page, "#top")] == top
        for chart in page.locator(".chart").all():
            assert chart.locator(".role-mark > path").count() > 1
            assert chart.get_attribute("role") == "img"
        assert page.locator("#maps .mark-shape path").count() >= 9

        [(network, scenario, share)] = rows(database, HARDEST_HIT, [strategy])
        warning = f"{network} loses {percent(share)} of its demand in “{scenario}”"
        assert (warning in text(page, "#recommendation")) == (share > 0.5)

        choose(page, "plan", "capacity-4")
        choose(page, "scenario", "degree", section="#equity")
        chosen = {"strategy": "capacity-4", "scenario": "degree"}
        for (network,) in rows(database, "select network from networks"):
            expected = rows(database, EXPECTED, chosen | {"network": network})
            assert drawn(page, network) == Counter(state for (state,) in expected)
        lost = """
            select network, ['low', 'moderate', 'high'][sovi_rank], share_lost from equity
            where (strategy, scenario) = ($strategy, $scenario)
        """
        assert {(row[0], row[1], row[3]) for row in table(page, "#equity-table")} == {
            (network, rank, percent(share)) for network, rank, share in rows(database, lost, chosen)
        }


def test_one_network_can_be_enlarged_zoomed_and_listed(report, county_db):
    [(count,)] = rows(
        county_db,
        "select count(*) from allocations semi join recommendation using (strategy) "
        "where network = 'water'",
    )
    with report(county_db) as page:
        choose(page, "network", "water")
        shown = page.locator("#maps .map:visible")
        assert shown.count() == 1
        assert shown.locator("svg").bounding_box()["width"] > 1000
        page.click("#map-protected >> xpath=../.. >> text=Show all")
        assert [row[0].split()[0] for row in table(page, "#map-protected")] == ["water"] * count

        links = shown.locator(".mark-rule")
        before = links.bounding_box()
        page.click("[aria-label='Zoom in']")
        zoomed = links.bounding_box()
        assert zoomed["width"] == pytest.approx(2 * before["width"], rel=0.05)
        shown.press("ArrowRight")
        assert links.bounding_box()["x"] == pytest.approx(zoomed["x"] - 60, abs=1)


def test_a_narrow_screen_and_paper_lose_nothing(report, county_db):
    with report(county_db, width=360) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert all(
            300 < svg.bounding_box()["width"] < 360 for svg in page.locator(".map svg").all()
        )
        assert not page.is_visible("#rest")
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.is_visible("#rest")
        assert not page.is_visible("nav")


def test_names_stay_text(report, build):
    with report(awkward.awkward_db(build)) as page:
        choose(page, "plan", f"{awkward.SCENARIO}-3")
        listed = [row[0] for row in table(page, "#map-protected")]
        assert all(
            any(f"node {name} ({awkward.LABEL})" in row for row in listed)
            for name in awkward.NAMES[::2]
        )
        choose(page, "plan", f"{awkward.SCENARIO}-1")
        listed = [row[0] for row in table(page, "#map-losses")]
        assert all(
            any(f"node {name} ({awkward.LABEL})" in row for row in listed)
            for name in awkward.NAMES[1::2]
        )
        assert table(page, "#baselines")[0][0] == awkward.SCENARIO

        page.locator("#maps .mark-symbol.role-mark path").last.hover()
        assert awkward.LABEL in text(page, "#vg-tooltip-element")
        page.locator("[data-chart=fronts] .mark-symbol.role-mark path").nth(1).dispatch_event(
            "pointermove"
        )
        assert awkward.SCENARIO in text(page, "#vg-tooltip-element")
        assert page.locator("img").count() == 0
        assert page.evaluate("window.injected") is None
        # With one scenario there is nothing to compare, and nothing to hold up in.
        assert page.locator("#comparison, #robustness").count() == 0


def test_doing_nothing_without_coordinates_census_or_joint_plans(report, thrifty_db):
    with report(thrifty_db) as page:
        assert text(page, "h1") == "Spend nothing"
        assert "protects something is flood-2, at a cost of 50" in text(page, ".lede")
        assert table(page, "#buys") == [["flood", "100%", "50%"], ["constructor", "100%", "100%"]]
        assert text(page, "#maps").count("A diagram, not a map") == 2
        assert "the two cannot be compared" in text(page, "#equity")
        choose(page, "plan", "flood-2")
        assert drawn(page, "water") == {"node 3": 1, "node 0": 1, "link 0": 1, "halo": 1}
        assert table(page, "#map-losses") == [["water node town", "moderate", "50%"]]


def test_draws_a_budget_and_the_exact_front(report, edited, sampled_db):
    front = "('flood', 1, 0, null), ('flood', 0.6, 20, 50), ('flood', 0.2, 100, 200)"
    [(planned, fresh)] = rows(
        sampled_db,
        "select vulnerability, fresh_vulnerability from out_of_sample "
        "semi join recommendation using (strategy)",
    )
    [(hits,)] = rows(
        sampled_db, "select count(*) from attacks where scenario = 'quake' and component = 'well'"
    )
    with report(edited(sampled_db, f"insert into frontier values {front}")) as page:
        assert table(page, "#fresh")[0][1:] == ["quake", percent(planned), percent(fresh)]
        assert table(page, "#frontier") == [["flood", "3", "20%", "100", "0.5", "2"]]
        line = page.locator("[data-chart=fronts] .mark-line path").first
        assert line.evaluate("line => line.__data__.mark.items.map(i => i.datum.cost)") == [
            0,
            20,
            100,
        ]
        assert "budget-1 cost 250" in text(page, "#buys")
        choose(page, "plan", "flood-3")
        choose(page, "scenario", "quake")
        assert table(page, "#map-protected") == [["water node well", f"{hits} of 8 draws", "100"]]


def test_a_small_budget_without_a_plan_for_epsilon_1(report, edited, county_db):
    database = edited(
        county_db,
        """
        delete from robustness where strategy like '%-1';
        delete from strategies where epsilon = 1;
        update strategies set budget = 300000 where strategy = 'joint-2';
        update settings set budgets = [300000]
        """,
    )
    [(strategy, rank)] = rows(
        database, "select strategy, rank from ranking semi join recommendation using (strategy)"
    )
    undefended = """
        select network, ['low', 'moderate', 'high'][sovi_rank], share_lost from equity
        where (strategy, scenario) = ('degree-1', 'capacity')
    """
    with report(database) as page:
        top = [row[0] for row in table(page, "#top")]
        assert rank > 8 and top[8:] == [f"{strategy} (recommended)"]
        assert top[0].endswith("(over budget)") and "over budget" in text(page, "#buys")
        assert "plans that the budget does not pay for" in text(page, "#confidence")
        choose(page, "scenario", "capacity")
        assert {tuple(row[:3]) for row in table(page, "#equity-table")} == {
            (network, level, percent(share))
            for network, level, share in rows(county_db, undefended)
        }


def test_a_plan_for_one_scenario_is_recommended_with_its_weakness(report, edited, county_db):
    database = edited(
        county_db,
        "update settings set joint = false; delete from robustness where strategy like 'joint%'; "
        "delete from strategies where solved_for = 'joint'",
    )
    [(strategy, _, worst, _)] = rows(database, "from recommendation")
    with report(database) as page:
        assert f"This is {strategy}, the cheapest plan that leaves" in text(page, ".lede")
        assert f"worst scenario it leaves {percent(worst)}" in text(page, "#comparison")
        assert "joint = true" in text(page, "#comparison")
        assert page.locator("#robustness .chart").count() == 3


def test_some_nodes_without_coordinates(report, edited, county_db):
    database = edited(
        county_db,
        "update nodes set lon = null, lat = null where network = 'power' or node in ('W1', 'W2')",
    )
    with report(database) as page:
        notes = page.locator("#maps .note").all_inner_texts()
        assert [note[:20] for note in notes] == ["A diagram, not a map", "Not drawn: 2 nodes w"]
        nodes = {
            network: sum(n for state, n in drawn(page, network).items() if "node" in state)
            for network in ("power", "water")
        }
        assert nodes == {"power": 60, "water": 47}


def test_a_study_too_large_to_show_whole(report, edited, county_db, monkeypatch):
    monkeypatch.setattr(explorer, "MAX_ENTRIES", 0)
    database = edited(
        county_db,
        f"""
        insert into nodes by name
        select network, 'x' || i as node, 0 as supply, 0 as demand, lon + i / 1e4 as lon, lat
        from nodes, range({2 * geography.MAX_DIAGRAM_NODES}) as extra(i) where node in ('P1', 'G1');
        update nodes set lon = null, lat = null where network = 'gas'
        """,
    )
    with report(database) as page:
        kept = page.locator("#map [data-choice=plan] option").count()
        assert kept == page.locator("#buys thead small").count()
        assert re.search(rf"it holds {kept} of the \d+ plans", text(page, "#map"))
        assert page.locator("#maps figure:visible").count() == 1
        choose(page, "network", "all")
        assert "too many nodes for a diagram" in text(page, "#maps")
        assert page.locator("#maps canvas").count() == 1


def test_no_plan_was_solved(report, edited, thrifty_db):
    database = edited(
        thrifty_db,
        "update strategies set status = 'unreachable', allocation_cost = null; "
        "delete from robustness; delete from allocations; delete from equity",
    )
    with report(database) as page:
        assert text(page, "h1") == "There is no plan to recommend"
        assert len(table(page, "#baselines")) == 2


def test_page_one_tells_what_the_headline_leaves_out(report, shelby_db):
    [(fresh, people)] = rows(
        shelby_db,
        "select fresh_vulnerability, people_affected from outlook where scenario = 'desirability'",
    )
    [(water,)] = rows(
        shelby_db,
        "select sum(people_affected) / sum(population) as share from area_losses "
        "semi join recommendation using (strategy) where (network, sovi_rank) = ('water', 3) "
        "group by scenario order by share desc limit 1",
    )
    with report(shelby_db) as page:
        assert f"{percent(1 - fresh)} on fresh draws" in text(page, ".lede")
        assert f"{percent(fresh)} on fresh draws" in text(page, "#buys")
        assert table(page, "#unweighted")[2][2] == amount(people)
        cautions = text(page, "#recommendation .caution")
        assert "remains is on power node 49" in cautions and "desirability_draws" in cautions
        assert f"{percent(water)} of their water" in cautions and "contest function" in cautions
        assert table(page, "#weak-points")[0][0].startswith("1. power node 49")
        assert (
            "1"
            in page.locator("#maps figure", has_text="power").locator("text").all_text_contents()
        )


def test_the_map_shows_the_worst_attack_on_each_plan(report, example_db):
    attack = "select network, component from worst_attacks where strategy = ?"
    with report(example_db) as page:
        choose(page, "scenario", "adaptive")
        for strategy in ("adaptive-1", "adaptive-3"):
            choose(page, "plan", strategy)
            hits = rows(example_db, attack, [strategy])
            assert hits and all(name in text(page, "#situation") for _, name in hits)
            marks = sum((drawn(page, name) for name in ("water", "gas", "power")), Counter())
            assert sum(n for state, n in marks.items() if state[-1] in "234") == len(hits)


def test_a_board_reads_what_to_buy_and_what_it_is_worth(report, example_db):
    items = rows(example_db, "select item, cost from plan_items order by position")
    [(cost, benefit)] = rows(
        example_db,
        "select allocation_cost, benefit from benefit_cost "
        "semi join recommendation using (strategy)",
    )
    people = """
        select network, ['low', 'moderate', 'high'][sovi_rank], sum(people_affected)
        from area_losses
        where (strategy, scenario) = (?, 'flood') group by all
    """
    with report(example_db) as page:
        assert text(page, "h1") == f"Spend {cost:,.0f} crowns on {len(items)} projects"
        assert "pays for itself" in text(page, "#verdict")
        assert f"{benefit:,.0f} crowns" in text(page, "#verdict")
        assert [row[:2] for row in table(page, "#items")] == [
            [f"{place}. {name}", amount(price)] for place, (name, price) in enumerate(items, 1)
        ]
        assert "County Hospital" in table(page, "#floors")[0][0]
        assert "council" in text(page, ".own")
        assert "County Hospital" in page.locator("#maps text").all_text_contents()
        assert re.fullmatch(r"[125]0* km", page.locator(".scale").first.inner_text())

        choose(page, "plan", "council")
        choose(page, "scenario", "flood")
        shown = table(page, "#people-table")
        for column, plan in ((3, "flood-1"), (4, "council")):
            expected = {
                (a, b): pytest.approx(n, abs=1) for a, b, n in rows(example_db, people, [plan])
            }
            assert {tuple(r[:2]): float(r[column].replace(",", "")) for r in shown} == expected
        assert page.locator(".tracts").first.locator(".mark-shape path").count() > 50
