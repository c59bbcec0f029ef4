"""Cases small enough to work out on paper: at least one for each constraint."""

import pytest
from pytest import approx

from tests.optimise.cases import link, node, solve, solve_one, study


def line(network, costs=(1, 1), demand=10, weight=1):
    """A supply of 10 that feeds one demand over a link of capacity 10."""
    source, sink = f"{network}s", f"{network}d"
    nodes = [node(source, 10, cost=costs[0]), node(sink, 0, demand, weight, cost=costs[1])]
    return nodes, [link(source, sink, 10)]


def join(*parts):
    return [n for nodes, _ in parts for n in nodes], [k for _, links in parts for k in links]


@pytest.mark.parametrize("target", ["ws", "wd", "ws-wd"])
def test_a_link_carries_only_what_it_and_both_its_ends_keep(target, solver):
    # 6 of 10 must arrive, so 60% must survive an effort of 5.
    answer = solve_one(study(*line("w"), {"a": {target: 5}}), "a", 0.4, solver)
    assert answer.defence == approx({target: 3})
    assert answer.shortfalls["a"] == approx({"wd": 4})


def test_failure_passes_down_a_chain_to_nodes_that_were_not_attacked(solver):
    inputs = study(*join(*map(line, "gpw")), {"a": {"gs": 2}}, [("ps", "gs"), ("ws", "ps")])
    answers = solve(inputs, [("a", 1), ("a", 0.25)], solver)
    assert answers["a", 1].shortfalls["a"] == approx({"gd": 10, "pd": 10, "wd": 10})
    assert answers["a", 0.25].defence == approx({"gs": 1.5})


def test_failure_does_not_pass_up_a_chain():
    inputs = study(*join(*map(line, "gp")), {"a": {"ps": 2}}, [("ps", "gs")])
    assert solve_one(inputs, "a", 1).shortfalls["a"] == approx({"pd": 10})


def test_a_cycle_survives_as_its_weakest_node(solver):
    cycle = [("ps", "gs"), ("ws", "ps"), ("gs", "ws")]
    inputs = study(*join(*map(line, "gpw")), {"a": {"gs": 2, "ws": 4}}, cycle)
    answer = solve_one(inputs, "a", 0.5, solver)
    assert answer.defence == approx({"gs": 1, "ws": 2})
    assert answer.shortfalls["a"] == approx({"gd": 5, "pd": 5, "wd": 5})


def test_a_junction_makes_no_flow_of_its_own(solver):
    nodes = [node("ws", 10), node("wj"), node("wd", 0, 10)]
    inputs = study(nodes, [link("ws", "wj", 20), link("wj", "wd", 10)], {"a": {"ws-wj": 1}})
    assert solve_one(inputs, "a", 0, solver).defence == approx({"ws-wj": 0.5})


def test_a_supply_sends_no_more_than_it_has(solver):
    inputs = study([node("ws", 6), node("wd", 0, 10)], [link("ws", "wd", 10)], {"a": {"ws": 1}})
    answers = solve(inputs, [("a", 0.4), ("a", 0.39)], solver)
    assert answers["a", 0.4].defence == approx({"ws": 0.6})
    assert answers["a", 0.39].status == "unreachable"


def test_a_shortfall_cannot_feed_another_node(solver):
    nodes = [node("ws", 20), node("wa", 0, 10, weight=1), node("wb", 0, 10, weight=3)]
    inputs = study(nodes, [link("ws", "wa", 20), link("wa", "wb", 20)], {"a": {"ws": 1}})
    answers = solve(inputs, [("a", 1), ("a", 0.25)], solver)
    assert answers["a", 1].shortfalls["a"] == approx({"wa": 10, "wb": 10})
    # S is 40, and the 10 that arrive pass through the lighter node to the heavier.
    assert answers["a", 0.25].defence == approx({"ws": 0.5})
    assert answers["a", 0.25].shortfalls["a"] == approx({"wa": 10})


@pytest.mark.parametrize("attack", [{"ws-wd": 1}, {"ws-wd": 1, "wd-ws": 1}])
def test_a_one_way_link_carries_nothing_backwards(attack, solver):
    nodes, links = line("w")
    links.append(link("wd", "ws", 10, cost=0.1, directed=True))
    assert solve_one(study(nodes, links, {"a": attack}), "a", 0, solver).defence == approx(
        {"ws-wd": 1}
    )


def test_parallel_links_add_up_and_the_cheaper_is_filled_first(solver):
    links = [link("ws", "wd", 6, 1, name="w-1"), link("wd", "ws", 8, 4, name="w-2")]
    inputs = study(line("w")[0], links, {"a": {"w-1": 1, "w-2": 1}})
    answer = solve_one(inputs, "a", 0, solver)
    assert answer.defence == approx({"w-1": 1, "w-2": 0.5})
    assert answer.cost == approx(3)


@pytest.mark.parametrize("attack", [{}, {"w-spare": 1}])
def test_a_harmless_attack_needs_no_defence(attack, solver):
    nodes, links = line("w")
    inputs = study(nodes, [*links, link("ws", "wd", 5, name="w-spare")], {"a": attack})
    for answer in solve(inputs, [("a", 0), ("joint", 0.5), ("budget", 9)], solver).values():
        assert (answer.status, answer.defence, answer.worst) == ("optimal", {}, 0)


def test_a_study_without_links_or_without_demand_is_solved():
    cut_off = study([node("ws", 5), node("wd", 0, 5)], [], {"a": {"ws": 1}})
    answers = solve(cut_off, [("a", 1), ("a", 0.5), ("budget", 5)])
    assert [answer.status for answer in answers.values()] == ["optimal", "unreachable", "optimal"]
    idle = study([node("ws", 5), node("wj")], [], {"a": {"ws": 1}})
    assert solve_one(idle, "a", 0).worst == 0


def test_free_defence_is_held_only_as_far_as_it_is_needed(solver):
    inputs = study(*line("w", costs=(0, 0)), {"a": {"ws": 1}})
    answers = solve(inputs, [("a", 1), ("a", 0.75), ("budget", 0)], solver)
    assert answers["a", 1].defence == {}
    assert answers["a", 0.75].defence == approx({"ws": 0.25})
    assert answers["budget", 0].defence == approx({"ws": 1})


def test_a_tie_goes_to_the_component_that_another_scenario_attacks(solver):
    for shared in ("gs", "ws"):
        inputs = study(*join(line("g"), line("w")), {"a": {"gs": 1, "ws": 1}, "b": {shared: 1}})
        assert solve_one(inputs, "a", 0.5, solver).defence == approx({shared: 1})


def test_a_joint_plan_meets_the_greater_effort(solver):
    inputs = study(*line("w"), {"a": {"ws": 2}, "b": {"ws": 8}})
    answer = solve_one(inputs, "joint", 0.5, solver)
    assert answer.defence == approx({"ws": 4})
    assert answer.vulnerability == approx({"a": 0, "b": 0.5})


def test_a_budget_goes_to_the_worst_case_then_the_mean_and_no_further(solver):
    # Scenario a cannot go below 0.5, as half of gd's demand has no supply.
    attacks = {"a": {"gs": 1}, "b": {"ws": 1}}
    nodes, links = join(line("g", demand=20), line("w", weight=3))
    answers = solve(study(nodes, links, attacks), [("budget", b) for b in (1.5, 1.9, 50)], solver)
    # Losses: a is (20 − 10·gs) / 20, and b is (20 − 10 + 30 − 30·ws) / 40.
    assert answers["budget", 1.5].defence == approx({"gs": 0.9, "ws": 0.6})
    assert answers["budget", 1.9].defence == approx({"gs": 1, "ws": 0.9})
    assert answers["budget", 50].cost == approx(2)


def test_cvar_defends_against_the_worst_draws_and_the_mean_against_the_likely(solver):
    draws = [{"gs": 1}, {"gs": 1}, {"gs": 1}, {"ws": 1}]
    parts = join(line("g"), line("w", weight=2))
    mean = solve_one(study(*parts, {"a": draws}), "a", 0.7, solver)
    assert mean.defence == approx({"gs": 0.5})
    tail = study(*parts, {"a": draws}, measure="cvar", cvar_level=0.75)
    assert solve_one(tail, "a", 0.7, solver).defence == approx({"ws": 0.3})


def test_among_equal_weights_the_dearer_shortfall_is_served_first():
    nodes = [node("ws", 10), node("wa", 0, 8, shortfall_cost=1), node("wb", 0, 8, shortfall_cost=2)]
    inputs = study(nodes, [link("ws", "wa", 9), link("ws", "wb", 9)], {"a": {}})
    assert solve_one(inputs, "a", 1).shortfalls["a"] == approx({"wa": 6})


def test_an_unlimited_capacity_still_needs_its_sliver_of_defence(solver):
    links = [link("ws", "wd", 1e12)]
    answer = solve_one(study(line("w")[0], links, {"a": {"ws": 1, "wd": 1}}), "a", 0.5, solver)
    assert answer.defence == approx({"ws": 5e-12, "wd": 5e-12}, rel=1e-6, abs=0)
    assert answer.worst == approx(0.5)
