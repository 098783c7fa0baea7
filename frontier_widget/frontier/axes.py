"""Axis ranges, and the magnification factor that they give."""

from collections.abc import Iterable
from math import floor, log10

import numpy as np
from numpy.typing import ArrayLike

from ..checks import number, positive
from ..errors import InputError
from ..wording import brief

Range = tuple[float, float]

DEFAULT_ASPECT_RATIO = 5 / 4
_MARGIN = 0.06  # of the data's span, so that no dot touches an axis
_NEAR_ZERO = 0.25  # of its right end: a risk axis that would start before this starts at 0
_ONE_VALUE = 1e-11  # relative: values that span less than this are one, with no span to go by
_MARGIN_OF_ONE = 0.25  # of that value
_MARGIN_OF_ZERO = 0.01


def magnification(x_range: Iterable[float], y_range: Iterable[float], aspect_ratio: float) -> float:
    """How many times the return axis is stretched beside the risk axis: the paper's m.

    Parameters
    ----------
    x_range, y_range : pair of float
        The ends of the risk axis and of the return axis, the lower first.
    aspect_ratio : float
        The plot area's width over its height.

    Returns
    -------
    float

    Examples
    --------
    >>> round(fw.magnification((0, 0.085), (0.005, 0.035), aspect_ratio=5 / 4), 3)
    2.267
    """
    left, right = checked_range(x_range, "x_range")
    bottom, top = checked_range(y_range, "y_range")
    return (right - left) / (top - bottom) / positive(aspect_ratio, "aspect_ratio")


def checked_range(pair: Iterable[float], name: str) -> Range:
    """The ends of an axis, checked.

    Parameters
    ----------
    pair : pair of float
        Two finite numbers, the lower first.
    name : str
        What an error calls it.

    Returns
    -------
    tuple of float
    """
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair (low, high), not {brief(pair)}.") from None
    low, high = number(low, f"Each end of {name}"), number(high, f"Each end of {name}")
    if low >= high:
        raise InputError(f"{name} must run from low to high, not from {low:g} to {high:g}.")
    return low, high


def fitted_ranges(std: ArrayLike, mean: ArrayLike) -> tuple[Range, Range]:
    """Round ranges for both axes that hold some points with a margin.

    Parameters
    ----------
    std, mean : array_like
        The points' risks and returns.

    Returns
    -------
    x_range, y_range : tuple of float
    """
    left, right = _fitted(std)
    # Risk is never negative, and an axis that nearly reaches zero might as well show it.
    return (0.0 if left < _NEAR_ZERO * right else left, right), _fitted(mean)


def _fitted(values: ArrayLike) -> Range:
    low, high = float(np.min(values)), float(np.max(values))
    size = max(abs(low), abs(high))
    if high - low > _ONE_VALUE * size:
        margin = _MARGIN * (high - low)
    else:
        margin = _MARGIN_OF_ONE * size or _MARGIN_OF_ZERO
    digits = -floor(log10(margin))
    step = 10.0**-digits
    return (
        round(floor((low - margin) / step) * step, digits),
        round(-floor(-(high + margin) / step) * step, digits),
    )
