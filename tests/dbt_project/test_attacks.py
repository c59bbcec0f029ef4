import hashlib
import math
from collections import Counter

import pytest

from netfort.resources import EXAMPLE_STUDY
from netfort.study.read import read_study

HITS = "select component from attacks where kind = 'node' order by all"


def chain(size, column="name", values=None):
    """The files of a row of nodes 0, 1, ... in which the first supplies the last."""
    amounts = ["1,0", *["0,0"] * (size - 2), "0,1"]
    cells = values or [""] * size
    nodes = [f"w,{i},{amounts[i]},{cells[i]}" for i in range(size)]
    links = [f"w,{i},{i + 1},1" for i in range(size - 1)]
    return {
        "nodes": "\n".join([f"network,node,supply,demand,{column}", *nodes]),
        "links": "\n".join(["network,from_node,to_node,capacity", *links]),
    }


def scenarios(*lines):
    return "\n".join(["[scenarios]", *lines])


def test_degrees_and_capacities(derive):
    project = derive(
        "int_components",
        nodes="network,node,supply,demand\nw,a,9,2\nw,j,0,0\nw,b,0,4\nw,alone,0,0",
        links="""
            network,link,from_node,to_node,capacity,directed
            w,in,a,j,10,true
            w,out,j,b,3,false
            w,twin,j,b,2,true
        """,
    )
    found = project.rows("select component, degree, capacity from intermediate.int_components")
    assert sorted(found) == [
        ("a", 1, 7),
        ("alone", 0, 0),
        ("b", 3, 4),
        ("in", 2.5, 10),
        ("j", 4, 5),
        ("out", 3.5, 3),
        ("twin", 3.5, 2),
    ]


@pytest.mark.parametrize(("share", "hits"), [(0.25, 13), (0.29, 15), (0.2899, 14), (1, 50)])
def test_the_number_of_hits_is_rounded_half_up(derive, share, hits):
    study = scenarios('use = ["degree"]', f"node_share = {share}")
    assert len(derive("attacks", **chain(50), study=study).rows(HITS)) == hits


@pytest.mark.parametrize(
    ("available", "hit"),
    [
        ({3: 15, 2: 15, 1: 10}, {3: 7, 2: 2, 1: 1}),
        ({3: 3, 2: 17, 1: 20}, {3: 3, 2: 6, 1: 1}),
        ({3: 20, 2: 0, 1: 20}, {3: 9, 1: 1}),
        ({3: 1, 2: 1, 1: 38}, {3: 1, 2: 1, 1: 8}),
    ],
)
def test_desirability_fills_its_quotas_and_makes_up_from_the_highest(derive, available, hit):
    ranks = list(Counter(available).elements())
    project = derive(
        "attacks", **chain(40, "desirability", ranks), study=scenarios('use = ["desirability"]')
    )
    assert Counter(ranks[int(node)] for (node,) in project.rows(HITS)) == hit


def test_a_custom_scenario_defaults_to_the_attack_effort(derive):
    project = derive(
        "attacks",
        **chain(3, "attack_effort", [2, 3, 4]),
        scenarios="scenario,kind,network,component,effort\nx,node,w,1,\nx,link,w,0-1,9\ny,node,w,0,1",
        study=scenarios('use = ["x"]'),
    )
    assert project.rows("from attacks") == [
        ("x", 1, "link", "w", "0-1", 9, True),
        ("x", 1, "node", "w", "1", 3, True),
    ]


def uniform(*parts):
    digest = hashlib.md5("\x1f".join(map(str, parts)).encode()).hexdigest()
    return (int(digest[:12], 16) + 0.5) / 2**48


def test_hazards_are_drawn_from_md5_with_their_probabilities(derive):
    chances = {"0": 0, "1": 0.3, "2": 1}
    project = derive(
        "int_attacks",
        **chain(3),
        hazards="hazard,kind,network,component,probability\n"
        + "\n".join(f"flood,node,w,{node},{chance}" for node, chance in chances.items()),
        study="seed = 7\n" + scenarios('use = ["flood"]', "draws = 500"),
    )
    found = project.rows("select sample, draw, component from intermediate.int_attacks")
    assert set(found) == {
        (sample, draw, node)
        for sample in ("planning", "fresh")
        for draw in range(1, 501)
        for node, chance in chances.items()
        if uniform(7, "flood", sample, draw, "node", "w", node) < chance
    }
    assert Counter(node for *_, node in found) == {"1": pytest.approx(300, abs=45), "2": 1000}


def test_random_failures_hit_the_set_share_evenly(derive):
    project = derive("attacks", **chain(21), study=scenarios('use = ["random"]', "draws = 400"))
    sizes = "select distinct kind, count(*) from attacks group by kind, draw order by all"
    assert project.rows(sizes) == [("link", 4), ("node", 5)]
    counts = Counter(project.rows(HITS))
    assert list(counts.values()) == pytest.approx([400 * 5 / 21] * 21, abs=30)


def kilometres(a, b):
    (lon1, lat1), (lon2, lat2) = (map(math.radians, point) for point in (a, b))
    across = math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(math.sin((lat2 - lat1) / 2) ** 2 + across))


@pytest.mark.parametrize("west", [-90, 179.8])
def test_spatial_failures_hit_what_is_within_the_radius(derive, west):
    points = [(west, 60), (west + 0.5, 60.1), (west + 0.1, 60.3)]
    cells = [f"{(lon + 180) % 360 - 180},{lat}" for lon, lat in points]
    study = scenarios('use = ["spatial"]', "draws = 60", "radius_km = 8")
    project = derive("attacks", **chain(3, "lon,lat", cells), study=study)
    shapes = {str(i): [point] for i, point in enumerate(points)}
    for i in range(2):
        (x1, y1), (x2, y2) = points[i : i + 2]
        line = [(x1 + (x2 - x1) * t / 200, y1 + (y2 - y1) * t / 200) for t in range(201)]
        shapes[f"{i}-{i + 1}"] = line
    found = set(project.rows("select draw, component from attacks"))
    assert {component for _, component in found} == set(shapes)
    for draw in range(1, 61):
        key = (0, "spatial", "planning", draw)
        centre = (west + 0.5 * uniform(*key, "lon"), 60 + 0.3 * uniform(*key, "lat"))
        for component, shape in shapes.items():
            distance = min(kilometres(centre, point) for point in shape)
            if abs(distance - 8) > 0.03:
                assert ((draw, component) in found) == (distance < 8)


def test_draws_follow_the_seed_and_not_the_row_order_or_their_number(project, tmp_path):
    def attacks(seed, draws, shuffle):
        config = tmp_path / "config.toml"
        use = 'use = ["desirability", "random", "spatial", "earthquake"]'
        config.write_text(f"seed = {seed}\n" + scenarios(use, f"draws = {draws}"))
        tables = read_study(EXAMPLE_STUDY, config).tables
        project.load(
            {k: t.sample(fraction=1, shuffle=True, seed=shuffle) for k, t in tables.items()}
        )
        project.run(project.upstream("attacks"))
        return dict(
            project.rows(
                "select scenario, list((draw, network, component) order by attacks) "
                "from attacks where draw <= 5 group by all"
            )
        )

    first, reseeded = attacks(0, 5, shuffle=0), attacks(1, 5, shuffle=0)
    assert len(first) == 4
    assert attacks(0, 9, shuffle=1) == first
    assert all(reseeded[scenario] != first[scenario] for scenario in first)
