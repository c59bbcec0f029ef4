"""Two linear stand-ins for the adaptive attacker in the allocation model.

`Cautious` never understates the loss, so its plans hold. `Known` never overstates it, so its
optimum bounds the true one.
"""

from typing import TypeAlias

import numpy as np
from scipy import sparse

from netfort.optimise.arrays import Floats, Ints
from netfort.optimise.backends.program import Builder
from netfort.optimise.model.attacker import Attack, Attacker, stacked


class Cautious:
    """An attacker who may split hits. That is a linear program, and its dual is linear in z."""

    def __init__(self, attacker: Attacker) -> None:
        self._attacker = attacker

    def loss(self, surviving: Floats) -> float:
        return self._attacker.ceiling(surviving)

    def constrain(self, builder: Builder, z: Ints, loss: int, unit: float) -> None:
        """loss ≥ rhs·u + upper·t, where matrixᵀu + t + fixed + slopes·z ≥ 0 and u, t ≥ 0."""
        problem = self._attacker.in_general()
        program, slopes = problem.program, problem.slopes.tocoo()
        matrix, bounded = program.matrix.tocoo(), np.flatnonzero(np.isfinite(program.upper))
        u = builder.columns(0.0, np.full(len(program.rhs), np.inf))
        t = builder.columns(0.0, np.full(len(bounded), np.inf))
        rows = builder.rows(problem.fixed / unit)
        builder.enter(rows[matrix.col], u[matrix.row], -matrix.data)
        builder.enter(rows[bounded], t, -1.0)
        builder.enter(rows[slopes.row], z[slopes.col], -slopes.data / unit)
        total, priced = builder.rows(0.0), np.flatnonzero(program.rhs)
        builder.enter(total, u[priced], program.rhs[priced])
        builder.enter(total, t, program.upper[bounded])
        builder.enter(total, loss, -1.0)


class Known:
    """The attacks found so far, each a cut: loss ≥ height − slopes·z. They enter when violated."""

    def __init__(self, targets: int, lowest: float) -> None:
        self._lowest = lowest
        self.heights, self.slopes = np.empty(0), sparse.csr_array((0, targets))

    def add(self, attacks: list[Attack]) -> None:
        heights, slopes = stacked(attacks, self.slopes.shape[1])
        self.heights = np.r_[self.heights, heights]
        self.slopes = sparse.vstack([self.slopes, slopes], format="csr")

    def loss(self, surviving: Floats) -> float:
        return float(np.max(self.heights - self.slopes @ surviving, initial=self._lowest))

    def constrain(self, builder: Builder, z: Ints, loss: int, unit: float) -> None:
        builder.enter(builder.rows(-self._lowest / unit), loss, -1.0)

    def cuts(self, z: Ints, loss: int, unit: float, width: int) -> tuple[sparse.csr_array, Floats]:
        """All of them, as rows of a model with `width` columns."""
        count, slopes = len(self.heights), self.slopes.tocoo()
        data = np.r_[-slopes.data / unit, np.full(count, -1.0)]
        places = np.r_[slopes.row, np.arange(count)], np.r_[z[slopes.col], np.full(count, loss)]
        return sparse.csr_array((data, places), (count, width)), -self.heights / unit


Guard: TypeAlias = Cautious | Known
