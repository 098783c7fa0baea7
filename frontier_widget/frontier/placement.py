"""The dot modes, and the patterns that dots follow."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..checks import floats, whole_number
from ..errors import InputError
from ..wording import brief

DOT_MODES = ("curve", "corners", "mean", "std", "arc_length", "risk_tolerance")
"""The first five are in the order of the paper's frontierType."""

MAX_DOTS = 100_000


def dot_mode(mode: Any) -> str:
    """The name of a mode given by name or by the paper's frontierType."""
    if isinstance(mode, str) and mode in DOT_MODES:
        return mode
    if isinstance(mode, int | np.integer) and not isinstance(mode, bool) and 0 <= mode <= 4:
        return DOT_MODES[mode]
    raise InputError(
        f"Unknown dot mode {brief(mode)}. Use one of {', '.join(map(repr, DOT_MODES))}, "
        "or the paper's frontierType from 0 to 4."
    )


def fractions(num_dots: Any, pattern: Any = None) -> Array:
    """Where dots go, from 0 to 1 of a mode's measure: `pattern`, or else evenly."""
    if pattern is None:
        count = whole_number(num_dots, "num_dots", 2, MAX_DOTS)
        return np.arange(count) / (count - 1)
    return within(np.atleast_1d(query(pattern, "The dot pattern")), 0.0, 1.0, "The fraction")


def query(values: Any, name: str) -> Array:
    """One number or a list of them, as an array of no or one dimension."""
    array = floats(values, name)
    if array.ndim > 1:
        raise InputError(f"{name} must be a number or a flat list, not of shape {array.shape}.")
    if array.size > MAX_DOTS:
        raise InputError(f"{name} asks for {array.size:,} dots; the limit is {MAX_DOTS:,}.")
    return array


def within(values: Array, low: float, high: float, name: str, curve: str = "the frontier") -> Array:
    """`values`, which may lie outside the range by rounding error and no more."""
    ends = [abs(end) for end in (low, high) if np.isfinite(end)]
    slack = 1e-12 * max(ends)
    inside = (values >= low - slack) & (values <= high + slack)
    if not inside.all():
        raise InputError(
            f"{name} {values[~inside][0]:.12g} is outside {curve}, "
            f"which runs from {low:.12g} to {high:.12g}."
        )
    return values.clip(low, high)
