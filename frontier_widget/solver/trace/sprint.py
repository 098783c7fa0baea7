"""The short way down a frontier: one pivot on a tableau for each corner, checked in blocks.

It serves a dense covariance, or a factor model's shortlist, with one best portfolio and no doubtful
pivot, which is most problems. For any other, and wherever the check fails, it gives up, and the
careful walk starts afresh.
"""

from collections.abc import Iterator
from math import isnan

import numpy as np
from scipy.linalg.blas import daxpy

from ...arrays import TINY, Array
from ...frontier.corners import Corners
from .. import blas
from ..covariance import DenseCovariance
from .programme import TIE, Programme
from .route import Leg, Report, Route
from .tableau import Doubt, Tableau
from .vertex import Vertex

_MOST_PIECES = 3_000  # a tableau of more would take too much memory beside the covariance
_SAFE = 1e-6  # the least pivot, where the greatest variance is 1
_ROUNDING = 1e-14  # of a portfolio: a limit that is passed by less is not passed
_AT_REST = 1e-11  # of a portfolio: an item that cannot pivot may be off its limit by this much
_OPTIMAL = 1e-12  # of its terms: the most that an optimality condition may fail by
_BLOCK = 1 << 16  # entries of the corners that are checked at a time, to stay in cache
_LEAST_BLOCK = 96  # corners, so that the check's matrix product runs at full speed
_PIVOTS_PER_ITEM = 8  # more than any frontier needs, unless the pivots cycle among ties


def sprint(programme: Programme, vertex: Vertex, report: Report | None) -> Route | None:
    """The whole route from a vertex that is the top, or None."""
    p = programme
    if not isinstance(p.cov, DenseCovariance) or p.variables > max(len(p.assets), _MOST_PIECES):
        return None
    try:
        way = _Sprint(p, vertex, np.inf, 0.0)
        blocks = [weights for weights, _ in way.run(report)]
    except Doubt:
        return None
    return Route(np.array(way.thetas), _corners(blocks))


def sprint_leg(
    programme: Programme, start: Vertex, theta: float, stop: float, report: Report | None
) -> Leg | None:
    """From a point that is optimal at θ down to `stop`, among assets that are not cut, or None."""
    if programme.variables > _MOST_PIECES:
        return None
    try:
        way = _Sprint(programme, start, theta, stop)
        unknowns = np.vstack([np.hstack(block) for block in way.run(report)])
    except Doubt:
        return None
    return Leg(np.array(way.thetas), unknowns, way.end(unknowns[-1, : programme.variables]))


class _Sprint:
    """Each item has an output, `start` + (θ - stop) `slope`, between `floor` and `ceiling`.

    Outside the basis it is a variable's reduced cost or a row's sum. Inside, it is minus the
    variable or minus the row's multiplier: those signs keep the tableau symmetric.
    """

    def __init__(self, programme: Programme, vertex: Vertex, theta: float, stop: float) -> None:
        p, n, size = programme, programme.variables, len(programme.low)
        basis, values = np.sort(vertex.basis), vertex.values
        if not len(basis):
            raise Doubt
        self._programme, self._tableau = p, Tableau(p, basis)
        self._theta, self._stop = theta, stop
        self.thetas: list[float] = []
        self._sign, self._margin = self._tableau.sign, _ROUNDING * p.unit
        self._primal = values.copy()  # of each item that is at a limit
        is_variable, is_outside = np.arange(size) < n, self._sign == 0
        self._resting = values * (is_variable & is_outside)

        # The multipliers are what makes the free variables' reduced costs zero.
        costs = np.zeros((2, size))
        costs[0, :n], costs[1, :n] = p.risk_gradient(values[:n]) - stop * p.mean, -p.mean
        changes = -costs.take(basis, axis=1)
        costs[:, basis] = 0.0
        costs += self._tableau.response(changes)
        is_dual = is_variable == is_outside
        signed = np.where(is_outside, values, -values)
        if theta == np.inf:  # at a vertex no weight moves, not even by rounding error
            costs *= is_dual
        self._start, self._slope = costs[0] + signed * ~is_dual, costs[1]

        low, high = np.where(is_outside, (p.low, p.high), (-p.high, -p.low))
        self._floor = np.where(is_dual, np.where(values < p.high, 0.0, -np.inf), low) - self._margin
        self._ceiling = (
            np.where(is_dual, np.where(values > p.low, 0.0, np.inf), high) + self._margin
        )
        far = self._start + self._slope / TIE
        if theta == np.inf and ((far < self._floor) | (far > self._ceiling)).any():
            raise Doubt

    def run(self, report: Report | None) -> Iterator[tuple[Array, Array]]:
        """The weights and the multipliers at each corner and at the end, in checked blocks."""
        start, slope, size = self._start, self._slope, len(self._start)
        corners = np.empty((min(max(_BLOCK // size, _LEAST_BLOCK), 2 * size), size))
        ahead, count = np.inf, 0  # θ - stop at the last corner
        for _ in range(_PIVOTS_PER_ITEM * size):
            row = corners[count]
            item = self._next_event(row)
            value, limit, reached = start.item(item), 0.0, 0.0
            if item >= 0:
                limit = self._limit_crossed(item)
                reached = (limit - value) / (slope.item(item) or TINY)
            if is_corner := reached < ahead * (1 - _ROUNDING):
                np.multiply(slope, reached, row)
                row += start
                row *= self._sign
                row += self._resting
            if item >= 0 and not self._pivot(item, limit):
                if abs(value - limit) > _AT_REST * self._programme.unit:
                    raise Doubt
                start[item] = limit
                continue
            if is_corner:
                ahead, count = reached, count + 1
                self.thetas.append(min(self._stop + ahead, self._theta))
                if report is not None:
                    report(self.thetas[-1])
            if count == len(corners) or (count and item < 0):
                yield self._checked(corners[:count])
                count = 0
            if item < 0:
                return
        raise Doubt

    def end(self, x: Array) -> Vertex:
        """The point at which the run ended, given its variables."""
        p, n = self._programme, self._programme.variables
        sums = np.where(self._sign[n:], self._primal[n:], blas.times(p.rows, x))
        return Vertex(np.concatenate([x, sums]), self._sign.nonzero()[0])

    def _next_event(self, crossing: Array) -> int:
        """The item whose output leaves its range first as θ falls, or -1. `crossing` is room."""
        # Only an output that would be out of range at the end crosses a limit on the way there.
        np.maximum(self._start, self._floor, out=crossing)
        np.minimum(crossing, self._ceiling, out=crossing)
        crossing -= self._start
        crossing /= self._slope
        item = int(crossing.argmax())
        if isnan(crossing.item(item)):  # 0 / 0, of an output that rests within its range
            self._slope[self._slope == 0] = TINY
            crossing[np.isnan(crossing)] = 0.0
            item = int(crossing.argmax())
        return item if crossing.item(item) > 0 else -1

    def _limit_crossed(self, item: int) -> float:
        p, is_basic = self._programme, self._sign.item(item) != 0
        if is_basic != (item < p.variables):
            return 0.0
        falls = self._start.item(item) < self._floor.item(item)
        if is_basic:
            return -(p.high if falls else p.low).item(item)
        return (p.low if falls else p.high).item(item)

    def _pivot(self, item: int, limit: float) -> bool:
        """Hold the item's output at `limit`, and let its input move. False if that is not safe."""
        p, start, slope, margin = self._programme, self._start, self._slope, self._margin
        is_variable, joins = item < p.variables, self._sign.item(item) == 0
        is_released = is_variable == joins
        column = self._tableau.column(item)
        entry = column.item(item)
        if not (entry if is_released else -entry) > _SAFE:
            return False
        self._tableau.pivot(item, column, entry, joins)
        shift, turn = (limit - start.item(item)) / entry, -slope.item(item) / entry
        low, high = p.low.item(item), p.high.item(item)
        if is_released:
            primal = self._primal.item(item)
            start[item], self._resting[item] = -primal if joins else primal, 0.0
            floor, ceiling = (-high, -low) if is_variable else (low, high)
        else:
            primal = self._primal[item] = 0.0 - limit if is_variable else limit
            start[item], self._resting[item] = 0.0, primal if is_variable else 0.0
            floor, ceiling = 0.0 if primal < high else -np.inf, 0.0 if primal > low else np.inf
        self._floor[item], self._ceiling[item] = floor - margin, ceiling + margin
        slope[item] = 0.0
        daxpy(column, start, len(start), shift)
        daxpy(column, slope, len(start), turn)
        return True

    def _checked(self, unknowns: Array) -> tuple[Array, Array]:
        """These latest corners, once their optimality is proved from the data."""
        p, n = self._programme, self._programme.variables
        theta = np.array(self.thetas[-len(unknowns) :])[:, None]
        x, multipliers = unknowns[:, :n], unknowns[:, n:].copy()
        weights = p.by_assets(x)
        # A point is optimal if a step down its gradient, cut off at the limits, goes nowhere.
        step = np.empty(unknowns.shape)
        step[:, :n] = blas.product(np.hstack([theta, -multipliers]), np.vstack([p.mean, p.rows]))
        step[:, :n] -= p.risk_gradients(weights)
        step[:, n:], unknowns[:, n:] = multipliers, blas.inner(x, p.rows)
        size = max(p.unit, np.abs(weights[[0, -1]]).sum(axis=1).max())
        step *= size / (size + theta)
        step += unknowns
        np.maximum(step, p.low, out=step)
        np.minimum(step, p.high, out=step)
        step -= unknowns
        if not max(step.max(), -step.min()) <= _OPTIMAL * size:
            raise Doubt
        return weights, multipliers


def _corners(blocks: list[Array]) -> Corners:
    top = blocks[0][0].copy()
    moves = (blocks[0] != top).any(axis=0)
    for block in blocks[1:]:
        moves |= (block != top).any(axis=0)
    moving = moves.nonzero()[0]
    top[moving] = 0.0
    return Corners(top, moving, np.concatenate([block.take(moving, axis=1) for block in blocks]))
