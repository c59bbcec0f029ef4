import numpy as np
import polars as pl
import pytest
from scipy.optimize import linprog

from netfort.study import intact_flow
from netfort.study.intact_flow import evident_shortfall, is_quick, least_shortfall
from tests.study.studies import LINKS, NODES, finding, read


def test_a_bottleneck(tmp_path):
    tables = read(tmp_path, links=LINKS.replace("2,3,6", "2,3,4.5"))
    message = finding(tables, "intact shortfall")["message"]
    assert "'water' falls short by 1.5 of its demand of 10 (15%): its links" in message
    assert "unreachable demand" not in tables["data_quality"]["topic"]


def test_too_little_supply(tmp_path):
    tables = read(tmp_path, nodes=NODES.replace("power,1,5", "power,1,4"))
    assert "its supply is 4" in finding(tables, "intact shortfall")["message"]


@pytest.mark.parametrize("link", ["water,3,2,6,true", "water,2,3,0,false"])
def test_demand_behind_a_one_way_or_closed_link(tmp_path, link):
    links = f"network,from,to,cap,directed\nwater,2,1,10,false\npower,1,2,5,true\n{link}"
    unreachable = finding(read(tmp_path, links=links), "unreachable demand")
    assert (unreachable["row"], unreachable["count"]) == (4, 1)
    assert unreachable["message"].endswith("water 3")


@pytest.mark.parametrize("seed", range(30))
def test_shortfall_agrees_with_a_linear_programme(seed):
    random, nodes, arcs = np.random.default_rng(seed), 12, 50
    net = random.choice([-1, 0, 1], nodes) * 10 ** random.uniform(-3, 5, nodes)
    tails = random.integers(nodes, size=arcs)
    heads = (tails + random.integers(1, nodes, size=arcs)) % nodes
    capacities = 10 ** random.uniform(-3, 5, arcs)
    outflow = np.zeros((nodes, arcs))
    outflow[tails, range(arcs)], outflow[heads, range(arcs)] = 1, -1
    best = linprog(
        np.r_[np.zeros(arcs), net < 0],
        A_eq=np.c_[outflow, -np.eye(nodes)],
        b_eq=np.zeros(nodes),
        bounds=[*((0, c) for c in capacities), *(sorted((0, amount)) for amount in net)],
    )
    demand = -net[net < 0].sum()
    frame = pl.DataFrame({"tail": tails, "head": heads, "capacity": capacities})
    assert least_shortfall(net, frame) == pytest.approx(demand + best.fun, abs=3e-9 * demand)
    assert evident_shortfall(net, frame) <= demand + best.fun + 3e-9 * demand


def test_rounding_invents_no_shortfall():
    leaves = 5000
    demands = np.random.default_rng(0).uniform(0.1, 1, leaves)
    arcs = pl.DataFrame({"tail": 0, "head": np.arange(1, leaves + 1), "capacity": demands})
    assert least_shortfall(np.r_[demands.sum(), -demands], arcs) == 0


def test_a_long_chain_is_only_bounded_but_a_star_of_its_size_is_solved():
    count = 20_000
    net, heads = np.r_[count, -np.ones(count)], np.arange(1, count + 1)
    assert not is_quick(net, pl.DataFrame({"tail": heads - 1, "head": heads, "capacity": 1.0}))
    assert is_quick(net, pl.DataFrame({"tail": 0, "head": heads, "capacity": 1.0}))


def test_a_bound_is_given_as_one(tmp_path, monkeypatch):
    monkeypatch.setattr(intact_flow, "MAX_FLOW_WORK", 3)
    tables = read(tmp_path, links=LINKS.replace("2,3,6", "2,3,4.5"))
    assert "short by at least 1.5 of" in finding(tables, "intact shortfall")["message"]
    assert "'water'" in finding(tables, "large network")["message"]
