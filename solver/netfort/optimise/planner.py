"""Finds the plans of one problem, one after another on the same live model."""

import time
from dataclasses import dataclass, replace

import numpy as np

from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import Solution
from netfort.optimise.contest import HIGHEST_SURVIVAL
from netfort.optimise.curves import Curves
from netfort.optimise.formulation import Formulation
from netfort.optimise.lexicographic import minimise_in_turn
from netfort.optimise.problem import RESOLUTION, Problem
from netfort.optimise.system import Floats


@dataclass(frozen=True)
class Plan:
    status: str
    defence: Floats | None = None
    gap: float | None = None


class Planner:
    def __init__(
        self, problem: Problem, backend: Backend, preference: Floats, budgeted: bool
    ) -> None:
        self.problem = problem
        curves = (
            None
            if problem.contest == "linear"
            else Curves(problem.contest, problem.exposure.effort)
        )
        self.form = Formulation(problem, curves, budgeted)
        self.model = backend(self.form.program)
        self._cost = self.form.objective(self.form.amount, self.form.prices)
        self._tie = self.form.objective(self.form.amount, preference[self.form.attacked])

    def cheapest(self, epsilon: float) -> Plan:
        problem, form = self.problem, self.form
        if epsilon >= 1 or not problem.undefended.any():
            return Plan("optimal", np.zeros(problem.system.components), 0.0)
        if problem.vulnerabilities(problem.lowest).max() > epsilon + RESOLUTION:
            return Plan("unreachable")
        upper = form.program.upper.copy()
        upper[form.loss] = np.maximum(epsilon * problem.undefended, problem.lowest)
        self.model.set_bounds(form.program.lower, upper)
        return self._finish([self._cost])

    def safest(self, budget: float) -> Plan:
        problem, form = self.problem, self.form
        upper = form.program.upper.copy()
        upper[form.spent] = budget / form.cost_unit
        self.model.set_bounds(form.program.lower, upper)
        mean = form.objective(
            form.loss, problem.vulnerabilities(np.full(len(form.loss), form.loss_unit))
        )
        return self._finish([form.objective(form.worst, 1.0), mean, self._cost])

    def _finish(self, objectives: list[Floats]) -> Plan:
        s = minimise_in_turn(
            self.model, [*objectives, self._tie], lambda primal: self.model.solve(primal=primal)
        )
        return Plan("optimal", self.problem.defence(self.form.needed(s[-1].values)), 0.0)
