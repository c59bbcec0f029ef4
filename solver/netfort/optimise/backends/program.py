"""A linear program as sparse matrices: the one form that every back end is given."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from netfort.optimise.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Program:
    """lower ≤ x ≤ upper, and matrix·x ≤ rhs, with equality in the rows marked `equal`."""

    matrix: sparse.csr_array
    rhs: Floats
    equal: Flags
    lower: Floats
    upper: Floats
    integer: Flags

    @property
    def columns(self) -> int:
        return len(self.lower)


class Builder:
    """Collects a program block by block. Scalars stand for arrays of one value."""

    def __init__(self) -> None:
        self._columns: list[tuple[np.ndarray, ...]] = [_flat(np.empty(0), 0.0, False)]
        self._rows: list[tuple[np.ndarray, ...]] = [_flat(np.empty(0), False)]
        self._entries: list[tuple[np.ndarray, ...]] = [_flat(np.empty(0, np.int64), 0, 0.0)]
        self._width = self._height = 0

    def columns(self, lower: ArrayLike, upper: ArrayLike, integer: bool = False) -> Ints:
        self._columns.append(_flat(lower, upper, integer))
        first, self._width = self._width, self._width + len(self._columns[-1][0])
        return np.arange(first, self._width)

    def rows(self, rhs: ArrayLike, equal: ArrayLike = False) -> Ints:
        self._rows.append(_flat(rhs, equal))
        first, self._height = self._height, self._height + len(self._rows[-1][0])
        return np.arange(first, self._height)

    def enter(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        self._entries.append(_flat(rows, columns, values))

    def at_most(self, smaller: Ints, larger: Ints, factor: Floats | float = 1.0) -> Ints:
        """smaller ≤ factor × larger"""
        rows = self.rows(np.zeros(len(smaller)))
        self.enter(rows, smaller, 1.0)
        self.enter(rows, larger, -factor)
        return rows

    def program(self) -> Program:
        lower, upper, integer = map(np.concatenate, zip(*self._columns, strict=True))
        rhs, equal = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csr_array((values, (rows, columns)), shape=(self._height, self._width))
        return Program(matrix, rhs, equal, lower, upper, integer)


def _flat(*parts: ArrayLike) -> tuple[np.ndarray, ...]:
    shape = np.broadcast(*parts).shape
    return tuple(np.full(shape, part).ravel() for part in parts)
