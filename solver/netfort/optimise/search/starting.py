"""Brings a large model near the optimum of its next goal, in whichever way is quicker for it.

Steering from the last plan is many times quicker than the interior-point method on trees and
sparse networks, and many times slower on meshes, where each pivot touches much of the model. So a
goal is steered for a while, and then solved afresh. If that took much longer still, the next goal
is steered for as long; otherwise all the rest are solved afresh. The optimum is unique, so the way
taken changes no result.
"""

import time
from contextlib import suppress

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.backends.base import Model, OutOfTime, SolverFailed
from netfort.optimise.model.formulation import Formulation
from netfort.optimise.model.instance import Instance
from netfort.optimise.search.steering import Steering

# The interior-point method slows down badly on chains of more dependencies than this.
_DEEPEST = 100
# Until one has been timed, a fresh solve counts as this many times the first at a low price.
_FRESH = 10.0


class Starter:
    def __init__(self, instance: Instance, form: Formulation, model: Model) -> None:
        self._model, self._steering = model, Steering(instance, form, model)
        model.moves_far = True
        self._is_deep = instance.exposure.depth > _DEEPEST
        self._patience: float | None = None

    def approach(self, budgeted: bool, costs: Floats, lower: Floats, upper: Floats) -> None:
        """It only finds a place to start, so a failure is of no account."""
        steering = self._steering
        with suppress(SolverFailed):
            if self._patience is None:
                started = time.monotonic()
                steering.begin()
                self._patience = np.inf if self._is_deep else _FRESH * (time.monotonic() - started)
            if self._patience:
                steer = steering.to_budget if budgeted else steering.to_limits
                with suppress(OutOfTime):
                    return steer(lower, upper, time.monotonic() + self._patience)
            started = time.monotonic()
            self._model.set_bounds(lower, upper)
            self._model.set_costs(costs)
            values = self._model.solve_afresh().values
            seconds = time.monotonic() - started
            self._patience = seconds if 0 < 1.5 * self._patience < seconds else 0.0
            if not budgeted:
                steering.resume(values)
