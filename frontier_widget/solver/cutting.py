"""The ends of a curve: where one without a top is cut, and how the lower branch meets the upper."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..frontier import Frontier, Portfolios
from ..frontier.corners import Corners
from ..frontier.hyperbolas import Hyperbolas


def default_cut(curve: Hyperbolas, mean: Array, std: Array) -> float:
    """A return at which an endless curve has passed every asset, in both return and risk."""
    bottom, last = curve.mean_lower[0], len(curve) - 1
    risk = max(1.05 * std.max(), 1.5 * curve.least_std[0])
    if risk <= curve.greatest_std:
        reach = curve.mean(*curve.at_std(np.array([risk])))[0]
    else:
        b, c, extra = (
            curve.linear[last],
            curve.quadratic[last],
            risk**2 - curve.variance_lower[last],
        )
        reach = curve.mean_lower[last] + curve.rise[last] * 2 * extra / (
            b + np.sqrt(b * b + 4 * c * extra)
        )
    return float(max(reach, mean.max() + 0.05 * np.ptp(mean), bottom + 0.05 * np.ptp(mean)))


def joined_to(mirrored: Frontier, least: Portfolios) -> Frontier:
    """The mirrored lower branch, started at the efficient portfolio of least variance.

    Where that returns more than the branch's own first corner, a vertical segment joins them.
    """
    curve, start = mirrored.curve, -least.mean
    size = max(abs(start), abs(curve.mean_lower[0]), abs(curve.mean_upper[-1]))
    if curve.mean_lower[0] - start <= 1e-10 * size or mirrored.corners is None:
        return mirrored
    first = (start, curve.mean_lower[0], curve.variance_lower[0], 0.0, 0.0)
    kept = len(curve) if curve.rise[0] else 0  # a branch of one point has no segment to keep
    columns = (np.append(a, b[:kept]) for a, b in zip(first, curve.columns().values(), strict=True))
    corners = Corners.from_table(np.vstack([mirrored.corners[: kept + 1], least.weights]))
    return replace(mirrored, curve=Hyperbolas(*columns), corner_weights=corners)
