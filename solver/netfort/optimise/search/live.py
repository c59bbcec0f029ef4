"""One formulation in one solver, kept alive so that each plan starts from the last one's basis."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from netfort.optimise.arrays import Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import OutOfTime, Solution, SolverFailed
from netfort.optimise.model.formulation import Formulation
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.decomposition import Cuts
from netfort.optimise.search.lexicographic import minimise_in_turn
from netfort.optimise.search.steering import Steering

# Below this many rows, steering costs more solves than it saves pivots.
STEERING_ROWS = 5000


@dataclass(frozen=True)
class Goal:
    """Least cost with vulnerability at most `limit`; if `budgeted`, the safest at that cost."""

    limit: float
    budgeted: bool = False


@dataclass(frozen=True)
class Optimum:
    """What a solution needs to survive under each threat, and the defence that it pays for.

    `bound` is the least that the goal's cost, or its worst vulnerability, can be.
    """

    needed: Floats
    paid: Floats
    bound: float


class LiveModel:
    """The model without its integer restrictions, which only `whole_optimum` imposes."""

    def __init__(
        self, instance: Instance, form: Formulation, backend: Backend, preference: Floats
    ) -> None:
        self.instance, self.form, self._backend = instance, form, backend
        program = form.program
        self._model = backend(replace(program, integer=np.zeros_like(program.integer)))
        self._cuts = Cuts(instance, form, self._model)
        is_large = len(program.rhs) >= STEERING_ROWS and not (form.blocks or form.guard)
        self._steering = Steering(instance, form, self._model) if is_large else None
        self._cost = form.objective(form.amount, form.prices)
        self._tie_break = form.objective(form.amount, preference[form.attacked])
        self._last: Floats | None = None

    def optimum(self, goal: Goal) -> Optimum:
        lower, upper = self._bounds(goal)
        objectives = self._objectives(goal)
        if self._steering is not None:
            steer = self._steering.to_budget if goal.budgeted else self._steering.to_limits
            with suppress(SolverFailed):  # It only finds a place to start.
                steer(lower, upper)
        try:
            return self._minimise(goal, objectives, lower, upper, self._steering is not None)
        except SolverFailed:
            if goal.budgeted:
                raise
            # The lowest loss comes from another model, and this one may miss it by a hair.
            eased = Goal(goal.limit + 10 * RESOLUTION)
            return self._minimise(goal, objectives, *self._bounds(eased))

    def whole_optimum(self, goal: Goal, deadline: float, gap: float) -> Optimum:
        """Choose the integers for the goal's first objective, then all else as `optimum` does."""
        lower, upper = self._bounds(goal)
        objectives, relaxed = self._objectives(goal), self._model
        program = replace(
            self.form.program,
            matrix=relaxed.matrix,
            rhs=relaxed.rhs,
            equal=relaxed.equal,
            lower=lower,
            upper=upper,
        )
        model = self._backend(program)
        model.set_costs(objectives[0])
        cuts = Cuts(self.instance, self.form, model)
        while True:
            found = model.solve(deadline - time.monotonic(), gap)
            if not cuts.add_violated(found.values):
                break
            if found.timed_out:
                raise OutOfTime
        lower[program.integer] = upper[program.integer] = found.values[program.integer].round()
        polished = self._minimise(goal, objectives, lower, upper)
        return replace(polished, bound=found.bound * self._unit(goal))

    def trade_off(self, price: float) -> tuple[float, float]:
        """The worst vulnerability and the cost that make cost + price × vulnerability least."""
        form = self.form
        self._prepare(form.program.lower, form.program.upper)
        costs = self._cost.copy()
        costs[form.worst] = price / (form.cost_unit * form.worst_unit)
        self._model.set_costs(costs)
        values = self._solve(primal=False).values
        cost = float(self._cost @ values) * form.cost_unit
        return values[form.worst].item() / form.worst_unit, cost

    def _bounds(self, goal: Goal) -> tuple[Floats, Floats]:
        """The limited columns only cap their rows, so they can be fixed, which keeps the basis."""
        form, instance = self.form, self.instance
        lower, upper = form.program.lower.copy(), form.program.upper.copy()
        if goal.budgeted:
            # A budget far beyond all use would cost the spending row its precision.
            budget = min(goal.limit, 2 * instance.dearest) / form.cost_unit
            priced = form.amount[form.prices > 0]
            upper[priced] = np.minimum(upper[priced], budget / form.prices[form.prices > 0])
            # Those bounds hold a budget of 0, where the row would leave the solver no room.
            lower[form.spent] = upper[form.spent] = budget or 1.0
        else:
            lower[form.loss] = upper[form.loss] = instance.limits(goal.limit)
        return lower, upper

    def _objectives(self, goal: Goal) -> list[Floats]:
        form = self.form
        if not goal.budgeted:
            return [self._cost, self._tie_break]
        mean = self.instance.vulnerabilities(np.full(len(form.loss), form.worst_unit))
        worst = form.objective(form.worst, 1.0)
        return [worst, form.objective(form.loss, mean), self._cost, self._tie_break]

    def _unit(self, goal: Goal) -> float:
        return 1 / self.form.worst_unit if goal.budgeted else self.form.cost_unit

    def _minimise(
        self,
        goal: Goal,
        objectives: list[Floats],
        lower: Floats,
        upper: Floats,
        primal: bool = False,
    ) -> Optimum:
        self._prepare(lower, upper)
        solutions = minimise_in_turn(self._model, objectives, self._solve, primal)
        first, last = solutions[0], solutions[-1]
        needed, paid = self.form.needed(last.values), self.form.defence(last.values)
        return Optimum(needed, paid, first.bound * self._unit(goal))

    def _prepare(self, lower: Floats, upper: Floats) -> None:
        if self._last is not None:
            self._cuts.drop_slack(self._last)
        self._model.set_bounds(lower, upper)

    def _solve(self, primal: bool) -> Solution:
        solution = self._model.solve(primal=primal)
        while self._cuts.add_violated(solution.values):
            solution = self._model.solve()
        self._last = solution.values
        return solution
