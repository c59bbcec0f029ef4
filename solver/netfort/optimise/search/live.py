"""One formulation in one solver, kept alive so that each plan starts from the last one's basis."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from netfort.optimise.arrays import Flags, Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import Model, OutOfTime, Solution, SolverFailed
from netfort.optimise.model.formulation import Formulation
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.decomposition import Cuts
from netfort.optimise.search.lexicographic import minimise_in_turn
from netfort.optimise.search.starting import Starter

# Below this many rows, steering costs more solves than it saves pivots.
STEERING_ROWS = 5000


@dataclass(frozen=True)
class Goal:
    """Least cost with vulnerability at most `limit`; if `budgeted`, the safest at that cost.

    `margins` narrow each scenario's loss and each floor. Each of `too_little` is a choice of
    options that has failed, so that a plan needs some other option too. If it `is_hasty`, options
    serve only a budget's first aim.
    """

    limit: float
    budgeted: bool = False
    margins: tuple[Floats, Floats] | None = None
    too_little: tuple[Flags, ...] = ()
    is_hasty: bool = False


@dataclass(frozen=True)
class Optimum:
    """What a solution needs to survive under each threat, and the defence that it pays for.

    `bound` is the least that the goal's cost, or its worst vulnerability, can be. `shares` says
    how much of each option it buys.
    """

    needed: Floats
    paid: Floats
    shares: Floats
    bound: float
    is_whole: bool = False


class LiveModel:
    """The model without its integer restrictions, which only `whole_optimum` imposes."""

    def __init__(
        self, instance: Instance, form: Formulation, backend: Backend, preference: Floats
    ) -> None:
        self.instance, self.form, self._backend = instance, form, backend
        program = form.program
        self._model = backend(replace(program, integer=np.zeros_like(program.integer)))
        self._cuts = Cuts(instance, form, self._model)
        is_large = len(program.rhs) >= STEERING_ROWS and not (form.blocks or form.guarded)
        self._starter = Starter(instance, form, self._model) if is_large else None
        bought = form.purchases
        self._cost = form.objective(bought.columns, form.prices)
        self._tie_break = form.objective(bought.columns, preference[bought.entries])
        self._last: Floats | None = None

    def optimum(self, goal: Goal) -> Optimum:
        lower, upper = self._bounds(goal)
        objectives = self._objectives(goal)
        is_near = False
        if self._starter and (goal.budgeted or goal.limit < 1):
            is_near = self._starter.approach(goal.budgeted, objectives[0], lower, upper)
        try:
            return self._minimise(goal, objectives, lower, upper, is_near)
        except SolverFailed:
            if goal.budgeted or goal.margins:
                raise
            # The lowest loss comes from another model, and this one may miss it by a hair.
            eased = Goal(goal.limit + 10 * RESOLUTION)
            return self._minimise(goal, objectives, *self._bounds(eased))

    def whole_optimum(self, goal: Goal, deadline: float, gap: float) -> Optimum:
        """Choose the integers, then all else as `optimum` does.

        Options serve each of the goal's aims in turn, and a curve's binaries only the first.
        """
        lower, upper = self._bounds(goal)
        objectives, relaxed, bought = self._objectives(goal), self._model, self.form.purchases
        kept = len(relaxed.rhs) if self.form.blocks else len(self.form.program.rhs)
        rows = {name: getattr(relaxed, name)[:kept] for name in ("matrix", "rhs", "equal")}
        program = replace(self.form.program, **rows, lower=lower, upper=upper)
        model = self._backend(program)
        model.is_choice = bool(len(bought.choice))
        cuts = Cuts(self.instance, self.form, model)
        cuts.add_known()
        for is_chosen in goal.too_little:
            _limit(
                model, self.form.objective(bought.choice[~is_chosen[bought.offered]], -1.0), -1.0
            )
        first = found = _solve_whole(model, cuts, objectives[0], deadline, gap)
        with suppress(OutOfTime, SolverFailed):
            for objective in objectives[1:-1] if len(bought.choice) and not goal.is_hasty else ():
                reached = float(model.costs @ found.values)
                _limit(model, model.costs, reached + RESOLUTION * max(reached, 1))
                model.suggest(found.values)
                found = _solve_whole(model, cuts, objective, deadline, gap)
        lower[program.integer] = upper[program.integer] = found.values[program.integer].round()
        optimum = self._optimum(found.values, 0.0)
        # Integers are whole only within a tolerance, and rounding them can leave no solution.
        with suppress(*([SolverFailed] if len(bought.choice) else [])):
            if len(bought.graded):
                optimum = self._minimise(goal, objectives, lower, upper)
        return replace(optimum, bound=first.bound * self._unit(goal), is_whole=True)

    def scaled_optimum(self, goal: Goal, slopes: Floats, worst: float, deadline: float) -> Optimum:
        """The least cost with each option's price times its slope; for a budget, at `worst`."""
        form, bought = self.form, self.form.purchases
        lower, upper = self._bounds(goal)
        if goal.budgeted:
            lower[form.spent], upper[form.spent] = 0.0, np.inf
            lower[form.worst] = upper[form.worst] = (worst + RESOLUTION) * form.worst_unit
        costs = self._cost.copy()
        costs[bought.choice] *= slopes[bought.offered]
        self._prepare(lower, upper)
        self._model.set_costs(costs)
        return self._optimum(self._solve(False, deadline).values, 0.0)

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
            priced = form.purchases.columns[form.prices > 0]
            affordable = budget / form.prices[form.prices > 0]
            whole = np.floor(affordable * (1 + RESOLUTION))
            upper[priced] = np.minimum(
                upper[priced], np.where(form.program.integer[priced], whole, affordable)
            )
            # Those bounds hold a budget of 0, where the row would leave the solver no room.
            lower[form.spent] = upper[form.spent] = budget or 1.0
        elif goal.limit < 1:
            limits = instance.limits(goal.limit) - (goal.margins[0] if goal.margins else 0.0)
            lower[form.loss] = upper[form.loss] = np.maximum(limits, instance.lowest)
        if goal.margins and form.short:
            floors = instance.system.floors
            upper[np.array(form.short)] = -np.minimum(
                goal.margins[1], floors.allowed / floors.demand
            )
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
        return self._optimum(last.values, first.bound * self._unit(goal))

    def _optimum(self, values: Floats, bound: float) -> Optimum:
        bought = self.form.purchases
        return Optimum(
            self.form.needed(values), bought.amounts(values), bought.shares(values), bound
        )

    def _prepare(self, lower: Floats, upper: Floats) -> None:
        if self._last is not None:
            self._cuts.drop_slack(self._last)
        self._model.set_bounds(lower, upper)

    def _solve(self, primal: bool, deadline: float = np.inf) -> Solution:
        solution = self._model.solve(deadline - time.monotonic(), primal=primal)
        while self._cuts.add_violated(solution.values):
            solution = self._model.solve(deadline - time.monotonic())
        self._last = solution.values
        return solution


def _limit(model: Model, coefficients: Floats, most: float) -> None:
    model.add_rows(sparse.csr_array(coefficients[None]), np.array([most]))


def _solve_whole(model: Model, cuts: Cuts, costs: Floats, deadline: float, gap: float) -> Solution:
    model.set_costs(costs)
    while True:
        found = model.solve(deadline - time.monotonic(), gap)
        if not cuts.add_violated(found.values):
            return found
        if found.timed_out:
            raise OutOfTime
