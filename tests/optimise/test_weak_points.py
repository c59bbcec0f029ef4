"""The pruned search for the worst single hits, against trying each."""

import numpy as np
import pytest

from netfort.optimise.model.flows import Router
from netfort.optimise.numbering import number_study
from netfort.optimise.search.weak_points import SingleHits
from tests.optimise.cases import link, node, random_study, study


@pytest.mark.parametrize("defended", [0, 0.5, 1])
@pytest.mark.parametrize("seed", range(8))
def test_pruning_loses_no_weak_point(seed, defended):
    inputs = random_study(seed, size=16, ties=seed % 4 == 0, span=1 + seed % 3)
    system, rng = number_study(inputs).system, np.random.default_rng(seed)
    surviving = rng.random(system.components) * (rng.random(system.components) < defended)
    can_fail = rng.random(system.components) < 0.9
    hits = SingleHits(system, surviving)
    found = hits.worst(10, can_fail)
    every = SingleHits(system, surviving)
    expected = sorted(map(every.loss, np.flatnonzero(can_fail)), reverse=True)[:10]
    assert list(map(hits.loss, found)) == pytest.approx(expected, rel=1e-7)
    assert can_fail[found].all()


def test_a_star_needs_few_routings_and_lists_no_harmless_hit(monkeypatch):
    leaves = [node(f"w{n}", demand=n, weight=1 + n % 3) for n in range(1, 500)]
    links = [link("w0", leaf[1], 1000) for leaf in leaves]
    nodes = [node("w0", supply=1e6), node("wspare"), *leaves]
    system = number_study(study(nodes, links, {"a": {}})).system
    calls, shortfalls = [], Router.shortfalls
    monkeypatch.setattr(Router, "shortfalls", lambda *a: calls.append(1) or shortfalls(*a))
    hits, everything = (
        SingleHits(system, np.zeros(system.components)),
        np.ones(system.components, bool),
    )
    assert len(hits.worst(20, everything)) == 20 and len(calls) <= 25
    assert len(hits.worst(2000, everything)) == system.components - 1
