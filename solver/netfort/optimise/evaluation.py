"""Evaluates fixed allocations in every scenario (the thesis's Appendix B).

This shares no model with the optimisation, and always uses HiGHS, so it is a fresh check of a plan
and does not depend on the solver that found it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import polars as pl

from netfort.optimise.arrays import Floats
from netfort.optimise.execution import Execution
from netfort.optimise.inputs import Inputs
from netfort.optimise.model.contest import CONTESTS
from netfort.optimise.model.service import Server
from netfort.optimise.model.system import Adaptive, Draws, Scenario, System
from netfort.optimise.nesting import nest
from netfort.optimise.numbering import NumberedStudy, number_study
from netfort.optimise.scoring import Score, score_adaptive, score_draws

NO_DEFENCE, NO_ATTACK = "(none)", "(intact)"
_DRAWS_PER_TASK = 50
_PLANS_PER_TASK = 6

_FLOORS = pl.List(pl.Struct({"floor": pl.String, "served": pl.Float64}))
_SCHEMA = {
    "strategy": pl.String,
    "scenario": pl.String,
    "sample": pl.String,
    "contest": pl.String,
    "weighted_shortfall": pl.Float64,
    "attack_loss": pl.Float64,
    "shortfall": pl.Float64,
}


@dataclass(frozen=True)
class _Case:
    """One scenario, sample and contest function. `tasks` score every plan in it."""

    key: tuple[str, str, str]
    scenario: Scenario
    tasks: list[Callable[[], Any]]

    def scores(self, results: list[Any]) -> list[Score]:
        if isinstance(self.scenario, Adaptive):
            return [score for some in results for score in some]
        weighted, summed = zip(*results, strict=True)
        measures = map(self.scenario.measure, np.concatenate(weighted, axis=1))
        return list(map(Score, measures, np.sum(summed, axis=0) / self.scenario.count))


def evaluate(
    inputs: Inputs, plans: pl.DataFrame, execution: Execution, contests: Sequence[str] = CONTESTS
) -> pl.DataFrame:
    """Score plans(strategy, defence), and the references `(none)` and `(intact)`.

    Returns the columns of `_SCHEMA`, where weighted_shortfall is the scenario's measure and
    shortfall the mean, and lists that are filled for the planning sample under the study's own
    contest function: shortfalls (network, node, shortfall), floors (floor, served) and, for the
    adaptive scenario, attack (kind, network, component, effort). Fresh samples use only that
    function. A defence names components and backups, not the projects that they come with.
    """
    study, settings = number_study(inputs), inputs.settings.row(0, named=True)
    system, own = study.system, settings["contest"]
    strategies, defences = _defences(study, plans)
    # Strategies often come to the same plan, which is then scored once.
    firsts: dict[bytes, int] = {}
    same = [firsts.setdefault(plan.tobytes(), len(firsts)) for plan in defences]
    defences = defences[np.unique(same, return_index=True)[1]]
    keys = [
        *((name, "planning", contest) for name in study.planning for contest in contests),
        *((name, "fresh", own) for name in study.fresh),
    ]
    cases = []
    for key in keys:
        scenario = (study.planning if key[1] == "planning" else study.fresh)[key[0]]
        cases.append(_Case(key, scenario, _tasks(system, scenario, key[2], defences, settings)))
    results = iter(execution.run([task for case in cases for task in case.tasks]))
    intact = Server(system).shortfalls(np.ones(system.links))

    rows, details, attacks, floors = [], [], [], []
    for case in cases:
        distinct = case.scores(list(islice(results, len(case.tasks))))
        scores = [distinct[place] for place in same]
        scores.append(Score(float(system.weight @ intact), intact))
        is_planned = case.key[1:] == ("planning", own)
        for strategy, score in zip([*strategies, NO_ATTACK], scores, strict=True):
            caused = None if score.attack is None else system.weight @ score.shortfalls
            rows.append((strategy, *case.key, score.weighted, caused, score.shortfalls.sum()))
            details.append(score.shortfalls if is_planned else None)
            attacks.append(_efforts(system, score) if is_planned else None)
            floors.append(_served(system, score) if is_planned else [])
    names = study.names
    nodes = names[["network", "component"]].rename({"component": "node"})
    return pl.DataFrame(rows, schema=_SCHEMA, orient="row").with_columns(
        shortfalls=nest(nodes, "shortfall", details),
        attack=nest(names, "effort", attacks),
        floors=pl.Series(floors, dtype=_FLOORS),
    )


def _tasks(
    system: System, scenario: Scenario, contest: str, defences: Floats, settings: dict
) -> list[Callable[[], Any]]:
    if isinstance(scenario, Draws):
        return [
            partial(score_draws, system, some, contest, defences) for some in _batches(scenario)
        ]
    groups = np.split(defences, range(_PLANS_PER_TASK, len(defences), _PLANS_PER_TASK))
    return [partial(score_adaptive, system, scenario, contest, some, settings) for some in groups]


def _served(system: System, score: Score) -> list[dict[str, Any]]:
    floors = system.floors
    short = floors.members @ score.shortfalls if score.floors is None else score.floors
    served = [None if np.isnan(share) else share for share in 1 - short / floors.demand]
    return [
        {"floor": name, "served": share} for name, share in zip(floors.names, served, strict=True)
    ]


def _efforts(system: System, score: Score) -> Floats | None:
    if score.attack is None:
        return None
    return np.where(np.isin(np.arange(system.components), score.attack), system.effort, 0.0)


def _defences(study: NumberedStudy, plans: pl.DataFrame) -> tuple[list[str], Floats]:
    """The plans' names and amounts, in an order that makes neighbours alike."""
    order = plans["strategy"].arg_sort()
    defences = plans["defence"].gather(order)
    amounts = np.tile(study.system.market.built, (plans.height + 1, 1))
    plan = np.repeat(np.arange(1, len(amounts)), defences.list.len().to_numpy())
    if len(plan):
        items = defences.explode().drop_nulls().struct.unnest()
        component = study.locate(items)
        known = component >= 0
        np.maximum.at(amounts, (plan[known], component[known]), items["amount"].to_numpy()[known])
    return [NO_DEFENCE, *plans["strategy"].gather(order)], amounts


def _batches(draws: Draws) -> Iterator[Draws]:
    for first in range(0, draws.count, _DRAWS_PER_TASK):
        count = min(_DRAWS_PER_TASK, draws.count - first)
        hits = (draws.draw >= first) & (draws.draw < first + count)
        yield Draws(count, draws.draw[hits] - first, draws.component[hits], draws.effort[hits])
