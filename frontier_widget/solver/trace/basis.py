"""Solves with the basis's KKT matrix, whose inverse changes by rank one at each corner."""

import numpy as np
from scipy.linalg import lapack
from scipy.linalg.blas import dgemm, dgemv, idamax

from ...arrays import Array, Indices
from .kkt import Solver, columns_for, factorise
from .programme import Programme

_DRIFT = 2e-13, 5e-15  # the relative residual that calls for repair, and more for each item
_REFINED = 0.1  # the share of that which refinement must reach
_SPARE = 16  # rows of room beyond the inverse, and one more for each this many in it


class Basis:
    """The free variables and the rows held at a limit.

    After a fresh factorisation the factors serve until the next change, since they are backward
    stable however ill-conditioned the matrix is. From then on the inverse is kept, in the corner
    of a slightly larger array of zeros.
    """

    def __init__(self, programme: Programme, items: Indices) -> None:
        self.columns = columns_for(programme)
        self._zeros = np.zeros(len(programme.low))
        self.reset(items)

    def reset(self, items: Indices) -> None:
        self.columns.reset(items)
        self._factorise()

    def _factorise(self) -> None:
        self._inverse: Array | None = None
        self._factors: tuple[Array, Indices] | None = None
        self._structured: Solver | None = self.columns.structured_solver(afresh=True)
        if self._structured is None:
            self._factors = factorise(self.columns.square())
        self._fresh = True

    def solve(self, rhs: Array) -> Array:
        """Quickly, with whatever error the updates have gathered."""
        size = len(rhs)
        if not size:
            return rhs.copy()
        if self._inverse is not None:
            return dgemv(1.0, self._inverse[:size].T, rhs)[:size]
        if self._factors is not None:
            return lapack.dgetrs(*self._factors, rhs)[0]
        assert self._structured is not None
        return self._structured(rhs)

    def column_of_inverse(self, position: int) -> Array:
        size = len(self.columns.items)
        if self._inverse is None:
            return self.solve(np.eye(1, size, position)[0])
        return self._inverse[position, :size].copy()

    def solve_exactly(self, rhs: Array) -> tuple[Array, Array]:
        """The solution to rounding error, and every item's row of M times it."""
        items = self.columns.items
        solution = self.solve(rhs)
        for attempt in range(3):
            product = self.columns.times(solution, self._zeros)
            residual = product[items] - rhs
            # One refinement always: it makes the rows exact even beside large multipliers.
            if attempt and largest(residual) <= _REFINED * drift(len(rhs)) * largest(solution):
                return solution, product
            solution = solution - self.solve(residual)
        if self._fresh:
            return solution, self.columns.times(solution, self._zeros)
        self._factorise()
        return self.solve_exactly(rhs)

    def add(self, item: int, solved: Array, pivot: float) -> None:
        """`solved` is the inverse times the item's column, and `pivot` its Schur complement."""
        size = len(solved)
        inverse = self._invert() if self._inverse is None else self._inverse
        self.columns.append(item)
        if self._use_structure() or inverse is None:
            return
        if size == len(inverse):
            inverse = self._inverse = _with_room(inverse)
        self._add_outer(inverse, 1 / pivot, solved, -1.0)

    def remove(self, position: int, column: Array) -> None:
        """`column` is the inverse's column at `position`."""
        last = len(column) - 1
        inverse = self._invert() if self._inverse is None else self._inverse
        self.columns.remove(position)
        if self._use_structure() or inverse is None:
            return
        self._add_outer(inverse, -1 / column.item(position), column[:last], column.item(last))
        inverse[position] = inverse[last]
        inverse[:last, position] = inverse[:last, last]
        inverse[last] = inverse[:last, last] = 0.0

    def _add_outer(self, inverse: Array, scale: float, head: Array, tail: float) -> None:
        """inverse += scale v v' in place, where v is `head`, then `tail`, then zeros.

        OpenBLAS keeps a small matrix product on one thread. It would spread a rank-one routine over
        all, at a cost far above the work on a busy machine.
        """
        size, column = len(head), np.zeros((len(inverse), 1))
        column[:size, 0], column[size, 0] = head, tail
        dgemm(scale, column, column[: size + 1], 1.0, inverse[: size + 1].T, 0, 1, 1)

    def _use_structure(self) -> bool:
        """Whether the covariance's own solver serves the changed basis."""
        self._fresh = False
        if not self.columns.has_structure:
            return False
        before, self._structured = self._structured, self.columns.structured_solver(afresh=False)
        if self._structured is not None:
            self._inverse = None
        elif before is not None:
            self._factorise()
        return self._structured is not None

    def _invert(self) -> Array | None:
        if self._factors is not None:
            size = len(self.columns.items)
            full = lapack.dgetri(*self._factors, lwork=64 * size)[0] if size else np.empty((0, 0))
            self._inverse, self._factors = _with_room((full + full.T) / 2), None
        return self._inverse


def _with_room(square: Array) -> Array:
    size = len(square)
    larger = np.zeros((size + _SPARE + size // _SPARE,) * 2)
    larger[:size, :size] = square
    return larger


def drift(size: int) -> float:
    """The residual of a solve, over its largest entry, that calls for repair."""
    return _DRIFT[0] + _DRIFT[1] * size


def largest(vector: Array) -> float:
    return abs(vector.item(idamax(vector))) if len(vector) else 0.0
