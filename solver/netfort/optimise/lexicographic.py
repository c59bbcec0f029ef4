"""Minimise objectives in turn, each over the optima of those before it."""

from collections.abc import Callable, Sequence

import numpy as np

from netfort.optimise.backends.base import Model, Solution
from netfort.optimise.system import Floats

# A dual value counts as 0 below this share of the terms that it is the sum of.
_RELATIVE_ZERO = 1e-9
_ABSOLUTE_ZERO = 1e-11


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
        solutions.append(solve(primal or bool(solutions)))
    model.set_bounds(lower, upper)
    model.set_equal(np.pad(equal, (0, len(model.equal) - len(equal))))
    return solutions


def _keep_optimal(model: Model, values: Floats) -> None:
    """Narrow the model to its optimal face, by complementary slackness.

    A row that bounds the last objective would do too, but it is dense, and its tolerance lets the
    next objective trade against the last by an amount that differs between solvers.
    """
    duals, transposed = model.duals(), model.matrix.T
    reduced = model.costs - transposed @ duals
    size = np.abs(model.costs) + abs(transposed) @ np.abs(duals)
    noise = _RELATIVE_ZERO * size + _ABSOLUTE_ZERO
    at_lower = values - model.lower <= model.upper - values
    model.set_bounds(
        np.where(~at_lower & (reduced < -noise), model.upper, model.lower),
        np.where(at_lower & (reduced > noise), model.lower, model.upper),
    )
    model.set_equal(model.equal | (duals < -_ABSOLUTE_ZERO))
