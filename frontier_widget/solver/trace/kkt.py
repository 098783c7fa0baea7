"""The columns of the KKT matrix M = [[Σ, A'], [A, 0]] that belong to a basis.

Each form of covariance keeps them packed side by side, so that pricing every item costs one
matrix-vector product and no fancy-indexed copy.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack
from scipy.linalg.blas import dgemv

from ...arrays import Array, Indices
from ...errors import NumericalError
from .. import blas
from ..covariance import DenseCovariance, FactorCovariance
from .programme import Programme

Solver = Callable[[Array], Array]

_FIRST_ROOM, _SPARE = 128, 16  # columns to make room for at the start, and beyond each need
# Below about this many items, and more for each factor, an inverse beats the factor structure.
_INVERSE_SERVES, _PER_FACTOR = 400, 6
_LARGEST_INVERSE = 6_000  # items, whatever the number of factors: past it, memory decides


class Columns(ABC):
    """`items` lists the basis. A new item goes last, and the last fills a leaver's place."""

    has_structure = False

    def __init__(self, programme: Programme, width: int) -> None:
        self.programme = programme
        self._order = np.empty(len(programme.low), np.intp)
        self._buffer = np.empty((min(_FIRST_ROOM, len(programme.low)), width))
        self.items = self._order[:0]

    def reset(self, items: Indices) -> None:
        self.items = self._order[:0]
        self._make_room(len(items))
        for item in items.tolist():
            self.append(item)

    def append(self, item: int) -> None:
        size = len(self.items)
        if size == len(self._buffer):
            self._make_room(2 * size)
        self._order[size] = item
        self._pack(item, self._buffer[size])
        self.items = self._order[: size + 1]

    def remove(self, position: int) -> None:
        last = len(self.items) - 1
        self._order[position], self._buffer[position] = self._order[last], self._buffer[last]
        self.items = self._order[:last]

    def _make_room(self, size: int) -> None:
        if size > len(self._buffer):
            used = self._buffer[: len(self.items)]
            self._buffer = np.empty((min(size + _SPARE, len(self._order)), used.shape[1]))
            self._buffer[: len(used)] = used

    def structured_solver(self, afresh: bool) -> Solver | None:
        """A solver that uses the covariance's structure, where that beats an inverse."""
        return None

    @abstractmethod
    def _pack(self, item: int, out: Array) -> None: ...

    @abstractmethod
    def row(self, item: int) -> tuple[Array, float]:
        """M[item, basis] and M[item, item], for an item outside the basis."""

    @abstractmethod
    def times(self, vector: Array, minus: Array) -> Array:
        """M[:, basis] @ vector - minus"""

    @abstractmethod
    def square(self) -> Array:
        """M[basis, basis]"""


class DenseColumns(Columns):
    def __init__(self, programme: Programme, cov: DenseCovariance) -> None:
        super().__init__(programme, len(programme.low))
        self._matrix, self._coefficients = cov.matrix, programme.rows.T
        self._diagonal = np.concatenate([programme.std**2, np.zeros(len(programme.rows))])

    def _pack(self, item: int, out: Array) -> None:
        p, assets = self.programme, len(self._matrix)
        n = p.variables
        if item >= n:
            out[:n], out[n:] = p.rows[item - n], 0.0
            return
        np.multiply(self._matrix[p.owner.item(item)], p.cov_scale, out[:assets])
        if n > assets:
            out[assets:n] = out[p.owner[assets:]]
        out[n:] = self._coefficients[item]

    def row(self, item: int) -> tuple[Array, float]:
        return self._buffer[: len(self.items), item].copy(), self._diagonal.item(item)

    def times(self, vector: Array, minus: Array) -> Array:
        return (
            dgemv(1.0, self._buffer[: len(vector)].T, vector, -1.0, minus)
            if len(vector)
            else -minus
        )

    def square(self) -> Array:
        return self._buffer[: len(self.items)].take(self.items, axis=1)


class FactorColumns(Columns):
    """Holds M as specific variances plus U J U'.

    A variable's row of U is (exposures, coefficients in the rows, 0), and row i's is (0, 0, e_i).
    J keeps the first part and exchanges the other two.
    """

    has_structure = True

    def __init__(self, programme: Programme, cov: FactorCovariance) -> None:
        p, k, m = programme, cov.exposures.shape[1], len(programme.rows)
        super().__init__(p, k + 2 * m)
        self._k, self._m = k, m
        self._exchange = np.r_[:k, k + m : k + 2 * m, k : k + m]
        # One factor a row: long rows make the product that prices every variable fastest.
        self._loadings = np.zeros((k + m, len(p.low)))
        exposures = cov.exposures if p.variables == len(p.assets) else cov.exposures[p.owner]
        np.multiply(exposures.T, np.sqrt(p.cov_scale), self._loadings[:k, : p.variables])
        self._loadings[k:, : p.variables] = p.rows
        self._specific = np.concatenate([cov.specific[p.owner] * p.cov_scale, np.zeros(m)])
        self._owner = np.concatenate([p.owner, np.full(m, len(p.assets))])
        self._own_risk = np.concatenate([cov.has_own_risk[p.owner], np.zeros(m, bool)])
        self._split = p.variables > len(p.assets)
        self._gram, self._gram_weights = np.zeros((k + m, k + m)), np.zeros(len(p.low))

    def reset(self, items: Indices) -> None:
        super().reset(items[:0])
        self._make_room(len(items))
        self.items = self._order[: len(items)]
        self.items[:], width = items, self._k + self._m
        packed = self._buffer[: len(items)]
        packed[:, :width] = self._loadings.T[items]
        packed[:, width:] = items[:, None] == self.programme.variables + np.arange(self._m)

    def _pack(self, item: int, out: Array) -> None:
        width = self._k + self._m
        out[:width], out[width:] = self._loadings[:, item], 0.0
        if item >= self.programme.variables:
            out[width + item - self.programme.variables] = 1.0

    def row(self, item: int) -> tuple[Array, float]:
        own = np.empty(len(self._exchange))
        self._pack(item, own)
        exchanged = own[self._exchange]
        row = blas.times(self._buffer[: len(self.items)], exchanged)
        if self._split:
            row += self._specific[item] * (self._owner[self.items] == self._owner[item])
        return row, float(own.dot(exchanged)) + self._specific.item(item)

    def times(self, vector: Array, minus: Array) -> Array:
        items, width = self.items, self._k + self._m
        summed = blas.combine_rows(vector, self._buffer[: len(items)])[self._exchange]
        result = dgemv(1.0, self._loadings.T, summed[:width], -1.0, minus)
        result[-self._m :] += summed[width:]
        own = self._specific[items] * vector
        if self._split:
            result += np.bincount(self._owner[items], own, self._owner[-1] + 1)[self._owner]
        else:
            result[items] += own
        return result

    def square(self) -> Array:
        packed = self._buffer[: len(self.items)]
        return blas.inner(packed, np.take(packed, self._exchange, axis=1)) + self._own(self.items)

    def _own(self, items: Indices) -> Array:
        return (self._owner[items][:, None] == self._owner[items]) * self._specific[items]

    def structured_solver(self, afresh: bool) -> Solver | None:
        """Eliminates each variable with risk of its own, leaving about one unknown a factor."""
        items, k, width = self.items, self._k, self._k + self._m
        if len(items) < min(_INVERSE_SERVES + _PER_FACTOR * width, _LARGEST_INVERSE):
            return None
        owners = self._owner[items]
        gone = self._own_risk[items] & (np.bincount(owners)[owners] == 1)
        weights = np.divide(1.0, self._specific[items], out=np.zeros(len(items)), where=gone)
        self._update_gram(weights, afresh)

        packed = self._buffer[: len(items)]
        is_row = items >= self.programme.variables
        rows, kept = np.flatnonzero(is_row), np.flatnonzero(~gone & ~is_row)
        unknowns = np.concatenate([np.arange(k), k + items[rows] - self.programme.variables])
        core, border = -self._gram[np.ix_(unknowns, unknowns)], packed[np.ix_(kept, unknowns)]
        core[range(k), range(k)] -= 1.0
        factors = factorise(np.block([[core, border.T], [border, self._own(items[kept])]]))

        def solve(rhs: Array) -> Array:
            top = -blas.combine_rows(weights * rhs, packed)[unknowns]
            top[k:] += rhs[rows]
            small = lapack.dgetrs(*factors, np.concatenate([top, rhs[kept]]))[0]
            shared = np.zeros(packed.shape[1])
            shared[unknowns] = small[: len(unknowns)]
            result = weights * (rhs - blas.times(packed, shared))
            result[rows], result[kept] = small[k : len(unknowns)], small[len(unknowns) :]
            return result

        return solve

    def _update_gram(self, weights: Array, afresh: bool) -> None:
        if afresh:
            self._gram[:], self._gram_weights[:] = 0.0, 0.0
        wanted = np.zeros(len(self._gram_weights))
        wanted[self.items] = weights
        changed = np.flatnonzero(wanted != self._gram_weights)
        part = self._loadings.take(changed, axis=1)
        self._gram += blas.inner(part * (wanted[changed] - self._gram_weights[changed]), part)
        self._gram_weights = wanted


def columns_for(programme: Programme) -> Columns:
    if isinstance(programme.cov, FactorCovariance):
        return FactorColumns(programme, programme.cov)
    return DenseColumns(programme, programme.cov)


def factorise(symmetric: Array) -> tuple[Array, Indices]:
    """LU factors, in place."""
    if symmetric.size == 0:
        return symmetric, np.arange(0)
    lu, pivots, singular = lapack.dgetrf(symmetric.T, overwrite_a=1)
    if singular:
        raise NumericalError(
            "The trace met a singular system. Look for limits or assets that nearly coincide."
        )
    return lu, pivots
