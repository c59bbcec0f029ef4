"""The HiGHS back end."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from netfort.optimise import tally
from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.backends.base import (
    TOLERANCE,
    Infeasible,
    Model,
    OutOfTime,
    Solution,
    SolverFailed,
    seconds_until,
)
from netfort.optimise.backends.program import Program

_STATUS = highspy.HighsModelStatus
_SOLVED = _STATUS.kOptimal, _STATUS.kModelEmpty, _STATUS.kTimeLimit
_INFEASIBLE = _STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible
_DUAL, _PRIMAL = 1, 4
_DEVEX, _STEEPEST_EDGE = 1, 2
_OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}
_FOR_CHOICES = {
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


class HighsModel(Model):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._highs = highspy.Highs()
        self._start: Floats | None = None
        self._options: dict[str, Any] = {}
        # Presolve finds little in these LPs, and only a cold start could use it.
        self._set(**_OPTIONS, presolve="on" if self.has_integers else "off")
        matrix = program.matrix
        status = self._highs.passModel(
            program.columns,
            len(self.rhs),
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            self.costs,
            self.lower,
            self.upper,
            np.where(self.equal, self.rhs, -np.inf),
            self.rhs,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            program.integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverFailed("HiGHS refused the model")
        if self.has_integers:
            self._highs.cbMipInterrupt.subscribe(lambda e: tally.searching(e.data_out.mip_gap))

    def _solve(self, seconds: float, gap: float, primal: bool, tolerance: float) -> Solution:
        highs = self._highs
        self._set(
            simplex_strategy=_PRIMAL if primal else _DUAL,
            # Steepest-edge weights cost more to set up again than a short warm start saves.
            simplex_dual_edge_weight_strategy=_STEEPEST_EDGE if self.moves_far else _DEVEX,
            mip_rel_gap=gap,
            **(_FOR_CHOICES if self.is_choice else {}),
            # For a linear model the clock runs on from one solve to the next.
            time_limit=seconds + (0 if self.has_integers else highs.getRunTime()),
            primal_feasibility_tolerance=tolerance,
            dual_feasibility_tolerance=tolerance,
        )
        if self._start is not None:
            highs.setSolution(len(self._start), np.arange(len(self._start)), self._start)
        highs.run()
        if (status := highs.getModelStatus()) == _STATUS.kNotset:
            # HiGHS keeps the thread count of its first use, which may have been the caller's.
            self._set(threads=0)
            highs.run()
            status = highs.getModelStatus()
        if status not in _SOLVED:
            failure = Infeasible if status in _INFEASIBLE else SolverFailed
            raise failure(f"HiGHS: {highs.modelStatusToString(status)}")
        self._solution = highs.getSolution()
        if status == _STATUS.kTimeLimit and not (self.has_integers and self._solution.value_valid):
            raise OutOfTime
        values = np.array(self._solution.col_value, np.float64)
        if not self.has_integers:
            return Solution(values, float(self.costs @ values))
        return Solution(values, highs.getInfo().mip_dual_bound, status == _STATUS.kTimeLimit)

    def solve_afresh(self) -> Solution:
        presolve = self._options["presolve"]
        self._highs.clearSolver()
        self._set(solver="ipx", presolve="on")
        try:
            return self._solve(seconds_until(self.cutoff), 0.0, False, 100 * TOLERANCE)
        finally:
            self._set(solver="choose", presolve=presolve)

    def _set(self, **options: Any) -> None:
        for option, value in options.items():
            if self._options.get(option) != value:
                self._highs.setOptionValue(option, value)
        self._options.update(options)

    def _forget(self) -> None:
        self._highs.clearSolver()
        self._set(presolve="off" if self._options["presolve"] == "on" else "on")

    def suggest(self, values: Floats) -> None:
        self._start = values

    def basis(self) -> Any:
        return self._highs.getBasis()

    def start_from(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def duals(self) -> Floats:
        return np.array(self._solution.row_dual)

    def _push_costs(self, columns: Ints) -> None:
        self._highs.changeColsCost(len(columns), columns, self.costs[columns])

    def _push_bounds(self, columns: Ints) -> None:
        self._highs.changeColsBounds(
            len(columns), columns, self.lower[columns], self.upper[columns]
        )

    def _push_senses(self, rows: Ints) -> None:
        lower = np.where(self.equal[rows], self.rhs[rows], -np.inf)
        # highspy's type stubs lack this method.
        change = self._highs.changeRowsBounds  # type: ignore[attr-defined]
        change(len(rows), rows, lower, self.rhs[rows])

    def _push_rows(self, matrix: sparse.csr_array, rhs: Floats) -> None:
        lower = np.full(len(rhs), -np.inf)
        self._highs.addRows(
            len(rhs), lower, rhs, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        )

    def _remove_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows)
