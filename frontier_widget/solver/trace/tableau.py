"""The KKT matrix M = [[Σ, A'], [A, 0]] under principal pivots, whose updates are held back."""

import numpy as np
from scipy.linalg import lapack
from scipy.linalg.blas import dgemm, dgemv

from ...arrays import Array, Indices
from .. import blas
from .programme import Programme

_SMALL = 200  # items: up to here, writing M out costs less than reading its rows one by one
_HELD_BACK = 48  # pivots between two tidyings of the sum
# Once V has grown by this many rows, and by this share of the items, the whole tableau is cheaper.
_MOST_ROWS, _MOST_SHARE = 240, 0.15
_WORTH_REBUILDING = 1.6  # times as many rows in V as the basis needs


class Doubt(Exception):
    """The short way cannot vouch for its result."""


class Tableau:
    """A matrix plus V' S V, where S is a square block and then a diagonal.

    A pivot adds one row to V and touches no matrix, and a column costs one product with V. While
    the basis is small, V is rebuilt from it now and then, with the block as minus its inverse.
    With most assets free, V is added into the matrix instead, in one product for many pivots.

    A pivot replaces its item's row and column. They are zeroed in all that came before, so that no
    digits are lost to cancellation.
    """

    def __init__(self, programme: Programme, basis: Indices) -> None:
        p, size = programme, len(programme.low)
        self._programme = p
        is_written = size <= _SMALL or p.variables > len(p.assets)
        self._matrix = self._written_out() if is_written else None
        self._is_settled = False
        self.sign = np.zeros(size)
        """-1 for the items in the basis, and 0 for the others."""
        self.sign[basis] = -1.0
        room = len(basis) + max(min(size, _MOST_ROWS), int(_MOST_SHARE * size)) + _HELD_BACK
        self._vectors, self._scales = np.empty((room, size)), np.empty(room)
        self._count = 0
        self._rebuild(basis)

    def response(self, changes: Array) -> Array:
        """Before any pivot: how all outputs move when those of the basis do, for each row."""
        return blas.product(changes @ self._inverse, self._vectors[: self._count])

    def column(self, item: int) -> Array:
        """The item's column, in the place where `pivot` wants it."""
        if self._count == self._room:
            self._tidy()
        count, kept = self._count, self._kept
        column, vectors = self._vectors[count], self._vectors[:count]
        is_kept = kept.item(item)
        if is_kept and self._matrix is not None:
            np.multiply(self._matrix[item], kept, column)
        elif is_kept:
            self._read(item, column)
            column *= kept
        if count:
            shares = vectors[:, item] * self._scales[:count]
            if block := len(self._inverse):
                shares[:block] = self._inverse.dot(shares[:block])
            dgemv(1.0, vectors.T, shares, is_kept, column, 0, 1, 0, 1, 0, 1)
        return column

    def pivot(self, item: int, column: Array, entry: float, joins: bool) -> None:
        """Exchange the item's input and output. `entry` is its own in the `column`."""
        count = self._count
        self._vectors[:count, item] = self._kept[item] = 0.0
        column[item], self.sign[item] = (-1.0, -1.0) if joins else (1.0, 0.0)
        self._scales[count], self._count = -1 / entry, count + 1

    def _tidy(self) -> None:
        basis = self.sign.nonzero()[0]
        if not self._is_settled and self._count > _WORTH_REBUILDING * len(basis):
            self._rebuild(basis)
        elif self._is_settled or self._count + _HELD_BACK > len(self._scales):
            self._settle()
        else:
            self._room += _HELD_BACK

    def _rebuild(self, basis: Indices) -> None:
        p, count = self._programme, len(basis)
        vectors = self._vectors[:count]
        if self._matrix is not None:
            self._matrix.take(basis, axis=0, out=vectors, mode="clip")
        else:
            n, free = p.variables, np.count_nonzero(basis < p.variables)  # which come first
            np.multiply(p.cov.rows(basis[:free]), p.cov_scale, vectors[:free, :n])
            vectors[:free, n:] = p.rows.T[basis[:free]]
            vectors[free:, :n], vectors[free:, n:] = p.rows[basis[free:] - n], 0.0
        identity = np.eye(count)
        *_, self._inverse, is_singular = lapack.dgesv(vectors.take(basis, axis=1).T, identity)
        if is_singular:
            raise Doubt
        vectors[:, basis], self._scales[:count] = -identity, -1.0
        self._kept = 1.0 + self.sign  # 0 for the matrix's rows and columns that are replaced
        self._count, self._room = count, min(count + _HELD_BACK, len(self._scales))

    def _settle(self) -> None:
        matrix = self._written_out() if self._matrix is None else self._matrix
        replaced = np.flatnonzero(self._kept == 0)
        matrix[replaced] = matrix[:, replaced] = 0.0
        vectors, block = self._vectors[: self._count], len(self._inverse)
        scaled = vectors * self._scales[: self._count, None]
        scaled[:block] = blas.product(self._inverse, scaled[:block])
        dgemm(1.0, vectors.T, scaled.T, 1.0, matrix.T, trans_b=1, overwrite_c=1)
        self._matrix, self._inverse, self._is_settled = matrix, np.empty((0, 0)), True
        self._count, self._room, self._kept[:] = 0, _HELD_BACK, 1.0

    def _read(self, item: int, out: Array) -> None:
        """A row of M, while there is no copy of it."""
        p, n = self._programme, self._programme.variables
        if item < n:
            np.multiply(p.cov.rows(item), p.cov_scale, out[:n])
            out[n:] = p.rows[:, item]
        else:
            out[:n], out[n:] = p.rows[item - n], 0.0

    def _written_out(self) -> Array:
        p, n = self._programme, self._programme.variables
        matrix = np.zeros((len(p.low), len(p.low)))
        cov = p.cov.rows(p.owner)
        cov = cov if n == len(p.assets) else cov.take(p.owner, axis=1)
        np.multiply(cov, p.cov_scale, matrix[:n, :n])
        matrix[n:, :n], matrix[:n, n:] = p.rows, p.rows.T
        return matrix
