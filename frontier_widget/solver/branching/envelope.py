"""Least variance as a function of required return, and exact comparisons of two such functions.

Each is a quadratic on each of a row of cells. On the cells that two of them share, their difference
is a quadratic too, so where one lies below the other is known in closed form.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import TINY, Array, Mask
from ...frontier import Frontier

FAR = 1e100  # stands for infinity, in return and in variance, but keeps the arithmetic finite
EVERYWHERE = np.array([-FAR, FAR])
"""A set of returns is an array of the ends of its intervals, in order."""

ORIGIN, VALUE, SLOPE, CURVATURE, OWNER, SEGMENT = range(6)
"""A cell's variance is VALUE + SLOPE u + CURVATURE u², u above the return ORIGIN. It is that of a
SEGMENT of the frontier numbered OWNER. Left of ORIGIN it is level, at that segment's lower end."""

SAME_VARIANCE = 1e-11  # relative: a frontier must be lower by more than this to count as better
_SAME_RETURN = 1e-12  # relative: a narrower cell is the rounding error of a return
_INSIDE = 1e-3  # of a cell: this far in, the weights that are 0 at its end are not
_OUT_OF_REACH = (FAR, FAR, 0.0, 0.0, -1.0, -1.0)


class Resolution(NamedTuple):
    """The scales of a problem, below and beyond which frontiers are not told apart."""

    mean: float  # a typical return
    variance: float  # no more than rounding error
    horizon: float  # the return up to which endless frontiers are compared

    def blur(self, mean: Array) -> Array:
        """The rounding error of these returns."""
        return _SAME_RETURN * np.maximum(np.abs(mean), self.mean)


class Lead(NamedTuple):
    """Where a lower bound lies below the best frontier so far."""

    returns: Array  # the set of returns at which it does
    ratio: float  # the greatest ratio of their variances
    at: float  # a return at which that is nearly reached


@dataclass(frozen=True, eq=False)
class Envelope:
    """Cell i holds the returns above `ends[i - 1]`, up to and with `ends[i]`; the last end is FAR.

    `cells` has one column a cell, and the rows from ORIGIN to SEGMENT.
    """

    ends: Array
    cells: Array

    @classmethod
    def level(cls, variance: float) -> "Envelope":
        """The same variance at every return. At FAR, no portfolio is known."""
        return cls(np.array([FAR]), np.array([[FAR], [variance], [0], [0], [-1], [-1]], float))

    @classmethod
    def of(
        cls, frontier: Frontier, resolution: Resolution, owner: int = -1, kept: Mask | None = None
    ) -> "Envelope":
        """That of a convex frontier, or of those of its segments that are `kept`."""
        curve = frontier.curve
        count = len(curve)
        # Each segment has a level cell before its own, for any returns that the last one left.
        cells, ends = np.zeros((6, 2 * count + 1)), np.empty(2 * count + 1)
        level, rising = cells[:, :-1:2], cells[:, 1::2]
        level[ORIGIN], level[VALUE] = curve.mean_lower, curve.variance_lower
        level[OWNER], level[SEGMENT] = owner, np.arange(count)
        rising[:] = level
        rising[SLOPE] = curve.slope_lower
        rising[CURVATURE] = (curve.slope_upper - curve.slope_lower) / (2 * curve.rise + TINY)
        ends[:-1:2], ends[1::2] = curve.mean_lower, curve.mean_upper
        cells[:, -1], ends[-1] = _OUT_OF_REACH, FAR
        if frontier.endless:
            ends[-2] = max(ends[-2], resolution.horizon)
        if kept is not None:
            columns = np.append(kept.repeat(2), True)
            cells, ends = cells[:, columns], ends[columns]
        is_real = np.append(True, ends[1:] > ends[:-1])
        return cls(ends[is_real], cells[:, is_real])

    def shifted(self, mean: float, variance: float) -> "Envelope":
        cells = self.cells.copy()
        cells[ORIGIN] += mean
        cells[VALUE] += variance
        return Envelope(self.ends + mean, cells)

    def lead_of(self, bound: "Envelope", returns: Array, resolution: Resolution) -> Lead | None:
        """Where, among `returns`, `bound` is lower than this. None if it is nowhere."""
        grid = np.concatenate((self.ends, bound.ends, returns))
        grid.sort()
        left, right = grid[:-1], grid[1:]
        is_wide = right - left > resolution.blur(right)
        inside = np.flatnonzero(returns.searchsorted(right) & is_wide)
        left, right = left[inside], right[inside]
        own = _across(self._cells_at(right), left, right, resolution)
        other = _across(bound._cells_at(right), left, right, resolution)
        _, excess = _extremes(own * (1 - SAME_VARIANCE) - other)
        leads = np.flatnonzero(excess > resolution.variance)
        if not len(leads):
            return None
        left, right = left[leads], right[leads]
        ratios, t = _greatest_ratios(own[:, leads], other[:, leads])
        # Returns that no known portfolio reaches are all covered by one that reaches the highest.
        worst = -1 if own[0, leads[-1]] >= FAR else ratios.argmax()
        at = right[worst]
        if left[worst] > -FAR:
            at -= min(max(1 - t[worst], _INSIDE), 1 - _INSIDE) * (at - left[worst])
        is_apart = left[1:] > right[:-1] + 2 * resolution.blur(right[:-1])
        ends = np.concatenate((left[:1], left[1:][is_apart], right[:-1][is_apart], right[-1:]))
        ends.sort()
        return Lead(ends, float(ratios.max()), float(at))

    def lowered_by(self, other: "Envelope", resolution: Resolution) -> "Envelope":
        """The lower of the two at each return. This very one, if `other` is nowhere better."""
        right = np.union1d(self.ends, other.ends)
        left = np.append(-FAR, right[:-1])
        mine, theirs = self._cells_at(right), other._cells_at(right)
        own = _across(mine, left, right, resolution)
        gain = own - _across(theirs, left, right, resolution)
        wins = _extremes(gain - SAME_VARIANCE * own)[1] > resolution.variance
        wins &= right - left > resolution.blur(right)
        if not wins.any():
            return self
        loses = _extremes(gain + SAME_VARIANCE * own)[0] < -resolution.variance
        if len(crossed := np.flatnonzero(wins & loses)):
            t = np.ones((3, len(right)))  # where each cell's three parts end; most have only one
            t[:2, crossed] = np.sort(np.clip(_roots(*gain[:, crossed]), 0.0, 1.0), axis=0)
            middle = t - np.diff(t, axis=0, prepend=0.0) / 2
            wins = (wins & (~loses | (_value(gain, middle) > 0))).T.ravel()
            right = np.where(t < 1, left + t * (right - left), right).T.ravel()
            mine, theirs = mine.repeat(3, axis=1), theirs.repeat(3, axis=1)
        is_wide = np.diff(right, prepend=-FAR) > resolution.blur(right)
        ends, cells = right[is_wide], np.where(wins, theirs, mine)[:, is_wide]
        is_last = np.append((cells[:, 1:] != cells[:, :-1]).any(axis=0), True)
        return Envelope(ends[is_last], cells[:, is_last])

    def _cells_at(self, means: Array) -> Array:
        return self.cells.take(self.ends.searchsorted(means), axis=1)


def _across(cells: Array, left: Array, right: Array, resolution: Resolution) -> Array:
    """Each cell's variance as a polynomial in t, from 0 at `left` to 1 at `right`."""
    u, width = left - cells[ORIGIN], right - left
    bend = cells[CURVATURE] * u
    slope = cells[SLOPE] + bend
    value = np.maximum(cells[VALUE] + slope * u, 0.0) + resolution.variance
    return np.array((value, (slope + bend) * width, cells[CURVATURE] * width * width))


def _value(polynomials: Array, t: Array) -> Array:
    return polynomials[0] + t * (polynomials[1] + t * polynomials[2])


def _extremes(polynomials: Array) -> tuple[Array, Array]:
    """The least and the greatest value for t from 0 to 1."""
    a, b, c = polynomials
    turn = _value(polynomials, np.fmin(np.fmax(-0.5 * b / c, 0.0), 1.0))
    end = a + b + c
    return np.minimum(np.minimum(a, end), turn), np.maximum(np.maximum(a, end), turn)


def _roots(a: Array, b: Array, c: Array) -> Array:
    """Both t with a + b t + c t² = 0, without cancellation. One that is missing is 0 or infinite."""
    q = -0.5 * (b + np.copysign(np.sqrt(b * b - 4 * a * c), b))
    roots = np.array((q / c, a / q))
    roots[np.isnan(roots)] = 0.0
    return roots


def _greatest_ratios(top: Array, bottom: Array) -> tuple[Array, Array]:
    """The greatest top / bottom on each cell, and its t. The ratio's derivative has two roots."""
    (a, b, c), (d, e, f) = top, bottom
    t = np.ones((4, len(a)))
    t[1] = 0.0
    t[2:] = np.minimum(np.maximum(_roots(b * d - a * e, 2 * (c * d - a * f), c * e - b * f), 0), 1)
    ratios = _value(top, t) / _value(bottom, t)
    best, columns = ratios.argmax(axis=0), np.arange(len(a))
    return ratios[best, columns], t[best, columns]
