"""The ends of a curve: where one without a top is cut, and how the lower branch meets the upper."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..frontier import Frontier, Portfolios
from ..frontier.corners import Corners
from ..frontier.hyperbolas import Hyperbolas

# A cut lies at these multiples of the riskiest asset's risk and of the least, whichever is further.
_PAST_ASSETS, _PAST_BOTTOM = 1.05, 1.5
_SAME_RETURN = 1e-10  # of the largest on the curve


def default_cut(curve: Hyperbolas, mean: Array, std: Array) -> float:
    """A return at which an endless curve has passed every asset, in both return and risk."""
    risk = max(_PAST_ASSETS * std.max(), _PAST_BOTTOM * curve.least_std[0])
    margin = (_PAST_ASSETS - 1) * np.ptp(mean)
    reach = best_return(curve, risk, endless=True)
    return float(max(reach, mean.max() + margin, curve.mean_lower[0] + margin))


def best_return(curve: Hyperbolas, risk: float, endless: bool) -> float:
    """The most return at no more than this risk. With `endless`, the top segment never ends."""
    if risk <= curve.greatest_std or not endless:
        return float(curve.mean(*curve.at_std(np.array([risk])))[0])
    b, c, extra = curve.linear[-1], curve.quadratic[-1], risk**2 - curve.variance_lower[-1]
    t = 2 * extra / (b + np.sqrt(b * b + 4 * c * extra))
    return float(curve.mean_lower[-1] + curve.rise[-1] * t)


def joined_to(mirrored: Frontier, least: Portfolios) -> Frontier:
    """The mirrored lower branch, started at the efficient portfolio of least variance.

    Where that returns more than the branch's own first corner, a vertical segment joins them.
    """
    curve, start = mirrored.curve, -least.mean
    size = max(abs(start), abs(curve.mean_lower[0]), abs(curve.mean_upper[-1]))
    if curve.mean_lower[0] - start <= _SAME_RETURN * size or mirrored.corners is None:
        return mirrored
    first = (start, curve.mean_lower[0], curve.variance_lower[0], 0.0, 0.0)
    kept = len(curve) if curve.rise[0] else 0  # a branch of one point has no segment to keep
    columns = (np.append(a, b[:kept]) for a, b in zip(first, curve.columns().values(), strict=True))
    corners = Corners.from_table(np.vstack([mirrored.corners[: kept + 1], least.weights]))
    return replace(mirrored, curve=Hyperbolas(*columns), corner_weights=corners)
