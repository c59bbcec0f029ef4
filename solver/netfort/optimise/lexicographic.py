"""Minimise objectives in turn, each over the optima of those before it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from netfort.optimise.backends.base import Model, Solution
from netfort.optimise.system import Floats

# A dual value counts as 0 below this share of the terms that it is the sum of.
_RELATIVE_ZERO = 1e-9
_ABSOLUTE_ZERO = 1e-11
_NOTHING, _SMALL, _MOST_MAGNIFIED = 1e-12, 1e-2, 1e6


def minimise_in_turn(
    model: Model, objectives: Sequence[Floats], solve: Callable[[bool], Solution], primal: bool
) -> list[Solution]:
    """One solution for each objective. `solve(primal)` solves the model as it stands."""
    lower, upper, equal = model.lower, model.upper, model.equal
    solutions: list[Solution] = []
    for objective in objectives:
        if solutions:
            _keep_optimal(model, solutions[-1].values)
        model.set_costs(objective)
        solution = solve(primal or bool(solutions))
        if _NOTHING < solution.bound < _SMALL:
            # The solver's tolerance on costs is absolute, and too coarse for an optimum this small.
            factor = min(1 / solution.bound, _MOST_MAGNIFIED)
            model.set_costs(objective * factor)
            magnified = solve(True)
            solution = replace(magnified, bound=magnified.bound / factor)
        solutions.append(solution)
    model.set_bounds(lower, upper)
    model.set_equal(np.pad(equal, (0, len(model.equal) - len(equal))))
    return solutions


def _keep_optimal(model: Model, values: Floats) -> None:
    """Narrow the model to its optimal face, by complementary slackness.

    A row that bounds the last objective would do too, but it is dense, and its tolerance lets the
    next objective trade against the last by an amount that differs between solvers.
    """
    duals, matrix = model.duals(), model.matrix
    terms = matrix.data * np.repeat(duals, np.diff(matrix.indptr))
    reduced = model.costs - np.bincount(matrix.indices, terms, len(values))
    size = np.abs(model.costs) + np.bincount(matrix.indices, np.abs(terms), len(values))
    noise = _RELATIVE_ZERO * size + _ABSOLUTE_ZERO
    model.set_bounds(
        np.where((values == model.upper) & (reduced < -noise), model.upper, model.lower),
        np.where((values == model.lower) & (reduced > noise), model.lower, model.upper),
    )
    model.set_equal(model.equal | (duals < -_ABSOLUTE_ZERO))
