"""From the points that the trace passed to the frontier's segments and corners."""

from dataclasses import replace
from functools import partial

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
from .path import Path
from .programme import Programme

_CHUNK = 1 << 15  # entries of the corner table worked on at a time


def assemble(
    path: Path, programme: Programme, limits: Limits, market: Market, sign: float
) -> Frontier:
    """The whole frontier, in the user's units. An endless one has yet to be cut."""
    p, mean = programme, sign * market.mean
    thetas, points = path.corners()
    slopes = 2 * thetas * p.mean_scale / p.cov_scale  # λ, in the user's units
    size, travel, noise = _tidy(points, limits, mean, p.unit)
    offset = points.base @ mean - (0.0 if p.benchmark is None else p.benchmark @ mean)
    means = blas.times(points.values, mean[points.moving]) + offset
    if limits.costs is not None:
        paid = limits.costs.of_corners(points)
        means, noise = means - paid, noise + 2e-15 * paid

    # Points coincide at a kink and among ties. Each real segment keeps its own λ at both ends.
    real = np.flatnonzero((travel > 1e-10 * size[1:]) & (-np.diff(means) > noise[1:]))
    first, last = _straight_runs(real, points.values, means, slopes)
    kept = np.append(first, len(means) - 1)
    upper, lower = slopes[first], slopes[last + 1]
    corners = replace(points, values=points.values[kept])
    means = means[kept]
    if abs(means[-1]) <= noise[-1] / 2:  # the benchmark itself
        means[-1] = 0.0
    _require_feasible(corners, limits, size[kept])

    least = _least_variance(corners, p, path.blur, size[-1])
    frontier = partial(
        Frontier, assets=p.assets, kind="total" if p.benchmark is None else "active",
        labels=market.labels, is_net=limits.costs is not None, is_yearly=market.yearly,
    )  # fmt: skip
    if not len(first):
        curve = Hyperbolas(means, means, np.array([least]), np.zeros(1), np.zeros(1))
        return frontier(curve, Corners.from_table(corners.table()[[0, 0]]))

    # λ is the slope of variance, so the variances follow from the bottom up without any x'Σx.
    gains = (upper + lower) / 2 * -np.diff(means)
    # Where returns nearly tie, λ is so large that the rounding of a return would show in them.
    for i in np.flatnonzero(upper * noise[first] > 1e-11 * (least + gains.sum())).tolist():
        exact = _variance(corners, i, p) - _variance(corners, i + 1, p)
        if min(exact, gains[i]) > 0:
            ratio = exact / gains[i]
            upper[i], lower[i], gains[i] = ratio * upper[i], ratio * lower[i], exact
    means, variances = means[::-1].copy(), least + np.append(0.0, gains[:0:-1].cumsum())
    curve = Hyperbolas(means[:-1], means[1:], variances, lower[::-1].copy(), upper[::-1].copy())
    return frontier(curve, corners, endless=path.endless)


def _tidy(points: Corners, limits: Limits, mean: Array, unit: float) -> tuple[Array, Array, Array]:
    """Put weights that miss a bound by rounding error on it.

    Returns each point's size, its distance to the next, and the rounding error of its return.
    """
    values, moving = points.values, points.moving
    ends = [end[moving] for end in (limits.lower, limits.upper) if np.isfinite(end[moving]).any()]
    ends += [centre[moving] for centre in limits.kinks]
    size, noise, travel = np.empty(len(values)), np.empty(len(values)), np.empty(len(values) - 1)
    rows = max(_CHUNK // max(len(moving), 1), 1)
    for start in range(0, len(values), rows):
        chunk = slice(start, start + rows)
        part, amounts = values[chunk], np.abs(values[chunk])
        size[chunk] = np.maximum(amounts.max(axis=1, initial=0.0), unit)
        noise[chunk] = blas.times(amounts, np.abs(mean[moving]))
        for end in ends:
            np.copyto(part, end, where=np.abs(part - end) <= 1e-13 * size[chunk, None])
        np.clip(part, limits.lower[moving], limits.upper[moving], out=part)
        steps = np.diff(values[start : start + rows + 1], axis=0)
        travel[chunk] = np.abs(steps).max(axis=1, initial=0.0)
    return size, travel, 2e-15 * (noise + np.abs(points.base) @ np.abs(mean))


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
    rise = means[real] - means[real + 1]
    curvature = (slopes[real] - slopes[real + 1]) / rise
    joined = np.abs(np.diff(curvature)) <= 1e-6 * curvature[1:]
    for i in np.flatnonzero(joined):
        above, below = ((values[real[j]] - values[real[j] + 1]) / rise[j] for j in (i, i + 1))
        joined[i] = np.abs(above - below).max() <= 1e-9 * np.abs(above).max()
    return real[np.append(True, ~joined)[: len(real)]], real[np.append(~joined, True)[: len(real)]]


def _active_weights(corners: Corners, row: int, p: Programme) -> Array:
    weights = corners.base.copy()
    weights[corners.moving] = corners.values[row]
    return weights if p.benchmark is None else weights - p.benchmark


def _variance(corners: Corners, row: int, p: Programme) -> float:
    active = _active_weights(corners, row, p)
    return float(active @ p.cov.times(active))


def _least_variance(corners: Corners, p: Programme, blur: float, size: float) -> float:
    """That of the last corner: exactly 0 if rounding in the covariance or weights explains it."""
    unhedged = _active_weights(corners, -1, p) ** 2 @ p.cov.variances
    noise = (1e-14 + blur) * unhedged + (1e-13 * size) ** 2 * p.cov.variances.max()
    least = _variance(corners, -1, p)
    return least if least > noise else 0.0
