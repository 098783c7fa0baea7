"""From the points that the trace passed to the frontier's segments and corners."""

import numpy as np

from ...arrays import Array, Indices
from ...errors import NumericalError
from ...frontier import Frontier
from ...frontier.corners import Corners
from ...frontier.hyperbolas import Hyperbolas
from .. import blas
from ..limits import FEASIBLE, Limits
from ..market import Market
from .active_set import OVERWHELMED
from .programme import Programme
from .route import Route

_CHUNK = 1 << 15  # entries of the corner table worked on at a time
_ON_BOUND = 1e-13  # of a portfolio: the rounding error of a weight
_SAME_POINT = 1e-10  # of a portfolio: points that are closer in every weight coincide
_RETURN_ERROR = 2e-15  # of the terms that a return is summed from
_VARIANCE_ERROR = 1e-14  # of the variance that a portfolio would have if nothing in it hedged
_HEDGED = 1e-6  # with less of that left, the rounding of a printed covariance may be all there is
_SHOWS = 1e-11  # an error of this share of the greatest variance is worth an exact product
_SAME_CURVATURE, _SAME_DIRECTION = 1e-6, 1e-9  # relative: a quick test, then the real one


def assemble(
    route: Route, programme: Programme, limits: Limits, market: Market, sign: float
) -> Frontier:
    """The whole frontier, in the user's units. An endless one has yet to be cut."""
    p, mean, points = programme, sign * market.mean, route.points
    slopes = route.thetas * (2 * p.mean_scale / p.cov_scale)  # λ, in the user's units
    size, travel, terms = _tidy(points, limits, mean, p.unit)
    offset = points.base @ mean - (0.0 if p.benchmark is None else p.benchmark @ mean)
    means = blas.times(points.values, mean[points.moving]) + offset
    if limits.costs is not None:
        paid = limits.costs.of_corners(points)
        means, terms = means - paid, terms + paid
    noise = _RETURN_ERROR * terms

    # Points coincide at a kink and among ties. Each real segment keeps its own λ at both ends.
    is_real = (travel > _SAME_POINT * size[1:]) & (means[:-1] - means[1:] > noise[1:])
    first, last = _straight_runs(is_real.nonzero()[0], points.values, means, slopes)
    upper, lower, corners = slopes[first], slopes[last + 1], points
    if len(first) < len(is_real):
        kept = np.concatenate([first, [len(is_real)]])
        corners = Corners(points.base, points.moving, points.values[kept])
        means, size = means[kept], size[kept]
    if abs(means[-1]) <= noise[-1] / 2:  # the benchmark itself
        means[-1] = 0.0
    _require_feasible(corners, limits, size)

    least = _least_variance(corners, p, size[-1])
    if least == 0:
        _fill_budget(corners, limits)
    if len(first):
        curve = _curve(corners, p, means, upper, lower, least, noise[first])
    else:
        curve = Hyperbolas(means, means, np.array([least]), np.zeros(1), np.zeros(1))
        corners = Corners.from_table(corners.table()[[0, 0]])
    return Frontier(
        curve, corners, p.assets, "total" if p.benchmark is None else "active",
        endless=route.endless and len(first) > 0, labels=market.labels,
        is_net=limits.costs is not None, is_yearly=market.yearly,
    )  # fmt: skip


def _curve(
    corners: Corners,
    p: Programme,
    means: Array,
    upper: Array,
    lower: Array,
    least: float,
    noise: Array,
) -> Hyperbolas:
    """λ is the slope of variance, so the variances follow from the bottom up without any x'Σx."""
    gains = (upper + lower) * (means[:-1] - means[1:]) / 2
    # Where returns nearly tie, λ is so large that the rounding of a return would show in them.
    for i in (upper * noise > _SHOWS * (least + gains.sum())).nonzero()[0].tolist():
        exact = _variance(corners, i, p) - _variance(corners, i + 1, p)
        if min(exact, gains[i]) > 0:
            ratio = exact / gains[i]
            upper[i], lower[i], gains[i] = ratio * upper[i], ratio * lower[i], exact
    means, variances = means[::-1].copy(), np.concatenate([[least], gains[:0:-1]]).cumsum()
    return Hyperbolas(means[:-1], means[1:], variances, lower[::-1].copy(), upper[::-1].copy())


def _tidy(points: Corners, limits: Limits, mean: Array, unit: float) -> tuple[Array, Array, Array]:
    """Put weights that miss a bound or a kink by rounding error on it.

    Returns each point's size, its distance to the next, and the size of its return's terms.
    """
    values, moving, scale = points.values, points.moving, np.abs(mean)
    lower, upper = limits.lower[moving], limits.upper[moving]
    size, terms, travel = np.empty(len(values)), np.empty(len(values)), np.empty(len(values) - 1)
    rows = max(_CHUNK // max(len(moving), 1), 1)
    for start in range(0, len(values), rows):
        chunk = slice(start, start + rows)
        part = values[chunk]
        room = np.abs(part)
        size[chunk], terms[chunk] = room.max(axis=1, initial=unit), blas.times(room, scale[moving])
        near = _ON_BOUND * size[chunk, None]
        for kink in limits.kinks:
            np.putmask(part, np.abs(part - kink[moving]) <= near, kink[moving])
        np.putmask(part, np.subtract(part, lower, room) <= near, lower)
        np.putmask(part, np.subtract(upper, part, room) <= near, upper)
        pairs = values[start : start + rows + 1]
        steps = np.subtract(pairs[1:], pairs[:-1], room[: len(pairs) - 1])
        travel[chunk] = np.abs(steps, steps).max(axis=1, initial=0.0)
    return size, travel, terms + np.abs(points.base) @ scale


def _fill_budget(corners: Corners, limits: Limits) -> None:
    """A riskless end is often all cash, which should read as 1 and not as 1.0000000000000004."""
    last, moving = corners.values[-1], corners.moving
    free = np.flatnonzero((last > limits.lower[moving]) & (last < limits.upper[moving]))
    if len(free) == 1:
        last[free] = 0.0
        last[free] = limits.row_lower[0] - corners.base.sum() - last.sum()


def _require_feasible(corners: Corners, limits: Limits, size: Array) -> None:
    """The bounds hold by now, so whatever error the weights had shows in the rows."""
    rows, low, high = limits.unit_rows()
    sums = blas.inner(corners.values, rows.take(corners.moving, axis=1))
    sums += blas.times(rows, corners.base)
    if not (np.maximum(low - sums, sums - high) <= FEASIBLE * size[:, None]).all():
        raise NumericalError(OVERWHELMED)


def _straight_runs(
    real: Indices, values: Array, means: Array, slopes: Array
) -> tuple[Indices, Indices]:
    """The first and last of each run of segments in one direction.

    The basis can change without a bend, as when a weight passes a kink of a limit that is slack.
    """
    rise = (means[:-1] - means[1:])[real]
    curvature = (slopes[:-1] - slopes[1:])[real] / rise
    joined = np.abs(curvature[1:] - curvature[:-1]) <= _SAME_CURVATURE * curvature[1:]
    if not joined.any():
        return real, real
    for i in np.flatnonzero(joined):
        above, below = ((values[real[j]] - values[real[j] + 1]) / rise[j] for j in (i, i + 1))
        joined[i] = np.abs(above - below).max() <= _SAME_DIRECTION * np.abs(above).max()
    return real[np.append(True, ~joined)], real[np.append(~joined, True)]


def _active_weights(corners: Corners, row: int, p: Programme) -> Array:
    weights = corners.base.copy()
    weights[corners.moving] = corners.values[row]
    return weights if p.benchmark is None else weights - p.benchmark


def _variance(corners: Corners, row: int, p: Programme) -> float:
    active = _active_weights(corners, row, p)
    return float(active @ p.cov.times(active))


def _least_variance(corners: Corners, p: Programme, size: float) -> float:
    """That of the last corner: exactly 0 if rounding in the covariance or weights explains it."""
    active = _active_weights(corners, -1, p)
    least, unhedged = float(active @ p.cov.times(active)), active**2 @ p.cov.variances
    blur = p.cov.blur if least < _HEDGED * unhedged else 0.0
    noise = (_VARIANCE_ERROR + blur) * unhedged + (_ON_BOUND * size) ** 2 / p.cov_scale
    return least if least > noise else 0.0
