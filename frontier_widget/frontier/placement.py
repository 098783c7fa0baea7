"""The dot modes, and the patterns that dots follow."""

from math import isfinite
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..checks import floats, whole_number
from ..errors import InputError
from ..wording import brief
from .quoting import shortest

DotMode = Literal["curve", "corners", "mean", "std", "arc_length", "risk_tolerance"]
DOT_MODES: tuple[DotMode, ...] = get_args(DotMode)
"""The first five are in the order of the paper's frontierType."""

MAX_DOTS = 100_000
_FRONTIER_TYPES = 5
_ROUNDING = 1e-12  # relative: a query so little outside its range is moved onto the end


def dot_mode(mode: DotMode | str | int) -> str:
    """The name of a dot mode.

    Parameters
    ----------
    mode : str or int
        One of `DOT_MODES`, or the paper's frontierType from 0 to 4.

    Returns
    -------
    str
    """
    if isinstance(mode, str) and mode in DOT_MODES:
        return mode
    if (
        isinstance(mode, int | np.integer)
        and not isinstance(mode, bool)
        and 0 <= mode < _FRONTIER_TYPES
    ):
        return DOT_MODES[mode]
    raise InputError(
        f"Unknown dot mode {brief(mode)}. Use one of {', '.join(map(repr, DOT_MODES))}, "
        "or the paper's frontierType from 0 to 4."
    )


def fractions(num_dots: int, pattern: ArrayLike | None = None) -> Array:
    """Where dots go, from 0 to 1 of a mode's measure: `pattern`, or else evenly."""
    if pattern is None:
        count = whole_number(num_dots, "num_dots", 2, MAX_DOTS)
        return np.arange(count) / (count - 1)
    return within(np.atleast_1d(query(pattern, "The dot pattern")), 0.0, 1.0, "The fraction")


def query(values: ArrayLike | None, name: str) -> Array:
    """One number or a list of them, as an array of no or one dimension."""
    array = floats(values, name)
    if array.ndim > 1:
        raise InputError(f"{name} must be a number or a flat list, not of shape {array.shape}.")
    if array.size > MAX_DOTS:
        raise InputError(f"{name} asks for {array.size:,} dots; the limit is {MAX_DOTS:,}.")
    return array


def within(values: Array, low: float, high: float, name: str, curve: str = "the frontier") -> Array:
    """`values`, which may lie outside the range by rounding error and no more."""
    ends = [abs(end) for end in (low, high) if isfinite(end)]
    slack = _ROUNDING * max(ends)
    inside = (values >= low - slack) & (values <= high + slack)
    if not inside.all():
        raise InputError(
            f"{name} {shortest(values[~inside][0], slack / 2)} is outside {curve}, "
            f"which runs from {shortest(low, slack / 2)} to {shortest(high, slack / 2)}."
        )
    return np.minimum(np.maximum(values, low), high)
