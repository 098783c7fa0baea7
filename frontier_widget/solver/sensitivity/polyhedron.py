"""The least values of affine forms over the multipliers that prove a portfolio optimal.

A form is a row: a constant, then a coefficient for each multiplier. Inside a segment there is one
set of multipliers, and no programme is solved. At a corner there may be many.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lstsq, svd

from ...arrays import Array
from ..linear import minimise

_DEPENDENT = 1e-9  # a singular value below this share of the greatest counts as zero
_CONSISTENT = 1e-6  # the most that a condition may fail by, over the size of its terms
_ROOM = 1e-11  # given to each inequality, so that rounding cannot empty a set of one point


class Polyhedron:
    """The points at which some forms are zero and others are not negative, as origin + axes t."""

    def __init__(self, zero: Array, not_negative: Array) -> None:
        zero = np.pad(zero, ((0, 1), (0, 0)))  # older SciPy cannot decompose an empty matrix
        left, values, right = svd(zero[:, 1:], full_matrices=len(zero) < zero.shape[1])
        rank = np.count_nonzero(values > _DEPENDENT * values.max(initial=0.0))
        origin = right[:rank].T @ (left[:, :rank].T @ -zero[:, 0] / values[:rank])
        self._origin, self._axes = np.r_[1.0, origin], right[rank:].T
        self._size = float(np.abs(self._origin).max())
        room, normals = self._reduced(not_negative)
        turns = normals.any(axis=1)
        self._room, self._normals = room[turns] + _ROOM * self._size, normals[turns]
        failure = np.r_[np.abs(zero @ self._origin), -room[~turns], self._least_breach()].max()
        self.is_empty = bool(failure > _CONSISTENT * self._size)

    def _reduced(self, forms: Array) -> tuple[Array, Array]:
        """Each form's value at the origin, and its slopes along the axes."""
        slopes = forms[:, 1:] @ self._axes
        noise = _DEPENDENT * np.abs(forms[:, 1:]).max(axis=1, keepdims=True, initial=0.0)
        return forms @ self._origin, np.where(np.abs(slopes) > noise, slopes, 0.0)

    def _least_breach(self) -> float:
        """How much more room the inequalities need to meet. They are given it."""
        if (self._room >= 0).all():
            return 0.0
        rows = np.column_stack([self._normals, np.ones(len(self._room))])
        cost = np.eye(rows.shape[1])[-1]
        breach = float(_lowest(cost, rows, -self._room, np.where(cost, 0.0, -np.inf)).fun)
        self._room = self._room + 2 * breach
        return breach

    def least(self, forms: Array) -> Array:
        """Each form's least value, which may be minus infinity."""
        found, slopes = self._reduced(forms)
        waiting = np.flatnonzero(slopes.any(axis=1))
        while len(waiting):  # one ray or one vertex usually serves many forms
            cost = slopes[waiting] / np.abs(slopes[waiting]).max(axis=1, keepdims=True)
            ray = _lowest(cost[0], self._normals, 0 * self._room, -1.0, 1.0).x
            served = cost @ ray < -_DEPENDENT
            if served[0]:
                found[waiting[served]] = -np.inf
            else:
                best = _lowest(cost[0], self._normals, -self._room)
                served = _in_cone(cost, self._normals[best.ineqlin.marginals != 0])
                served[0] = True
                found[waiting[served]] += slopes[waiting[served]] @ best.x
            waiting = waiting[~served]
        return found

    def least_sum(self, forms: Array) -> float:
        """The least sum of the forms' positive parts."""
        values, slopes = self._reduced(forms)
        if not slopes.any():
            return float(np.maximum(values, 0.0).sum())
        size, (count, axes) = np.abs(slopes).max(), slopes.shape
        parts = sparse.vstack([sparse.csr_array((len(self._room), count)), sparse.eye_array(count)])
        rows = sparse.hstack([sparse.csr_array(np.vstack([self._normals, -slopes / size])), parts])
        cost, low = np.r_[np.zeros(axes), np.ones(count)], np.r_[-self._room, values / size]
        return float(size * _lowest(cost, rows, low, np.where(cost, 0.0, -np.inf)).fun)


def _lowest(cost: Array, rows: Any, low: Array, least: Any = -np.inf, most: Any = np.inf) -> Any:
    box = np.array([np.broadcast_to(end, len(cost)) for end in (least, most)])
    return minimise(cost, sparse.csr_array(rows), low, np.full(len(low), np.inf), box)


def _in_cone(vectors: Array, edges: Array) -> Any:
    """Which rows of `vectors` are sums of positive multiples of the rows of `edges`."""
    if not len(edges):
        return np.zeros(len(vectors), bool)
    shares = lstsq(edges.T, vectors.T)[0]
    is_spanned = np.abs(shares.T @ edges - vectors).max(axis=1) <= _DEPENDENT
    return is_spanned & (shares >= -_DEPENDENT).all(axis=0)
