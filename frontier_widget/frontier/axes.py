"""Axis ranges, and the magnification factor that they give."""

from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import number, positive
from ..errors import InputError
from ..wording import brief

Range = tuple[float, float]

DEFAULT_ASPECT_RATIO = 5 / 4
_MARGIN = 0.06  # of the data's span, so that no dot touches an axis


def magnification(x_range: Any, y_range: Any, aspect_ratio: float) -> float:
    """How many times the return axis is stretched beside the risk axis: the paper's m.

    `aspect_ratio` is the plot area's width over its height.
    """
    left, right = checked_range(x_range, "x_range")
    bottom, top = checked_range(y_range, "y_range")
    return (right - left) / (top - bottom) / positive(aspect_ratio, "aspect_ratio")


def checked_range(pair: Any, name: str) -> Range:
    """`pair` as two finite floats, the lower first."""
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair (low, high), not {brief(pair)}.") from None
    low, high = number(low, f"Each end of {name}"), number(high, f"Each end of {name}")
    if low >= high:
        raise InputError(f"{name} must run from low to high, not from {low:g} to {high:g}.")
    return low, high


def fitted_ranges(std: ArrayLike, mean: ArrayLike) -> tuple[Range, Range]:
    """Round (x_range, y_range) that hold these points with a margin."""
    left, right = _fitted(std)
    # Risk is never negative, and an axis that nearly reaches zero might as well show it.
    return (0.0 if left < 0.25 * right else left, right), _fitted(mean)


def _fitted(values: ArrayLike) -> Range:
    low, high = float(np.min(values)), float(np.max(values))
    size = max(abs(low), abs(high))
    margin = _MARGIN * (high - low) if high - low > 1e-11 * size else 0.25 * size or 0.01
    digits = -floor(log10(margin))
    step = 10.0**-digits
    return (
        round(floor((low - margin) / step) * step, digits),
        round(-floor(-(high + margin) / step) * step, digits),
    )
