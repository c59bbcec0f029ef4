"""What a back end offers: one model that is changed and solved again from its last basis."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from netfort.errors import NetfortError
from netfort.optimise.arrays import Flags, Floats, Ints
from netfort.optimise.backends.program import Program

TOLERANCE = 1e-9


class SolverUnavailable(NetfortError):
    """The solver is missing, or its licence does not cover this model."""


class SolverFailed(NetfortError):
    """The solver found no optimum for a model that is known to have one."""

    def __str__(self) -> str:
        return (
            f"the solver failed ({self.args[0]}). This happens when amounts span very many orders "
            "of magnitude: lower any capacity or cost that stands for 'unlimited', or try the "
            "other solver with --solver."
        )


class Infeasible(SolverFailed):
    """The solver says that the model has no solution."""


class OutOfTime(Exception):
    """The time limit passed before the solver had any solution."""


@dataclass(frozen=True)
class Solution:
    """`bound` is the least that the objective can be; it is reached unless there are integers."""

    values: Floats
    bound: float
    timed_out: bool = False


def seconds_until(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.0)


class Model(ABC):
    """A minimisation. Keeps the current bounds, and hands the solver only what changes."""

    def __init__(self, program: Program) -> None:
        self.matrix = program.matrix
        self.rhs = program.rhs
        self.equal = program.equal.copy()
        self.lower = program.lower.copy()
        self.upper = program.upper.copy()
        self.costs = np.zeros(program.columns)
        # Whether the integers are things to buy, for which many cheap nodes beat few dear ones.
        self.is_choice = False
        # Whether each solve takes thousands of pivots from the last one's basis.
        self.moves_far = False
        # No solve goes on past this time.
        self.cutoff = np.inf
        self.has_integers = bool(program.integer.any())

    def set_costs(self, costs: Floats) -> None:
        changed = np.flatnonzero(costs != self.costs)
        if len(changed):
            self.costs = costs.copy()
            self._push_costs(changed)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        [changed] = ((lower != self.lower) | (upper != self.upper)).nonzero()
        if len(changed):
            self.lower, self.upper = lower.copy(), upper.copy()
            self._push_bounds(changed)

    def set_equal(self, equal: Flags) -> None:
        changed = np.flatnonzero(equal != self.equal)
        if len(changed):
            self.equal = equal.copy()
            self._push_senses(changed)

    def add_rows(self, matrix: sparse.csr_array, rhs: Floats) -> None:
        """Add matrix·x ≤ rhs."""
        self.matrix = sparse.vstack([self.matrix, matrix], format="csr")
        self.rhs = np.concatenate([self.rhs, rhs])
        self.equal = np.concatenate([self.equal, np.zeros(len(rhs), bool)])
        self._push_rows(matrix, rhs)

    def drop_rows(self, rows: Ints) -> None:
        keep = np.delete(np.arange(len(self.rhs)), rows)
        self.matrix, self.rhs, self.equal = self.matrix[keep], self.rhs[keep], self.equal[keep]
        self._remove_rows(rows)

    def solve(self, seconds: float = np.inf, gap: float = 0.0, primal: bool = False) -> Solution:
        """Solve within a time, and a relative gap if there are integers.

        `primal` says that the last solution is still feasible, which suits the primal simplex.
        A badly scaled model can lose its way from a warm start, or be called infeasible by a hair:
        it is then solved from scratch, at ever looser tolerances.
        """
        deadline = min(time.monotonic() + seconds, self.cutoff)
        for tolerance in (TOLERANCE, TOLERANCE, 10 * TOLERANCE):
            try:
                return self._solve(seconds_until(deadline), gap, primal, tolerance)
            except SolverFailed:
                self._forget()
                primal = False
        return self._solve(seconds_until(deadline), gap, False, 100 * TOLERANCE)

    @abstractmethod
    def solve_afresh(self) -> Solution:
        """Solve a linear model by the interior-point method, and leave a basis to go on from."""

    @abstractmethod
    def suggest(self, values: Floats) -> None:
        """Offer a solution for the next search over integers to start from."""

    @abstractmethod
    def duals(self) -> Floats:
        """The rows' dual values in the last solution."""

    @abstractmethod
    def _solve(self, seconds: float, gap: float, primal: bool, tolerance: float) -> Solution: ...

    @abstractmethod
    def _forget(self) -> None:
        """Drop the basis, and go about the next solve in another way."""

    @abstractmethod
    def _push_costs(self, columns: Ints) -> None: ...

    @abstractmethod
    def _push_bounds(self, columns: Ints) -> None: ...

    @abstractmethod
    def _push_senses(self, rows: Ints) -> None: ...

    @abstractmethod
    def _push_rows(self, matrix: sparse.csr_array, rhs: Floats) -> None: ...

    @abstractmethod
    def _remove_rows(self, rows: Ints) -> None: ...
