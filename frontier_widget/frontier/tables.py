"""Checks on the paper's Tables 2 and 3, as users type or load them."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Names
from ..checks import default_names, floats, names
from ..errors import InputError, warn
from ..wording import listed
from .hyperbolas import Hyperbolas
from .portfolios import Labels, with_caveat

if TYPE_CHECKING:
    import pandas as pd

SEGMENT_COLUMNS = ("mu_upper", "mu_lower", "a0", "a1", "a2")
_MISPRINT = 0.01  # of its terms: a variance further below 0 than this is no effect of rounding
_DIGITS_LOST = 1e-14  # of its terms: the error of a0 + a1 μ + a2 μ² in an exact table
_SAME_VARIANCE = 1e-6  # relative: two segments that are this close in variance meet
_SAME_RETURN = 1e-9  # likewise, as a share of the table's range of returns


def checked_segments(segments: ArrayLike) -> Array:
    """A copy of Table 2."""
    labels = [str(label) for label in getattr(segments, "columns", ())]
    table = _finite_table(segments, "segments")
    if sorted(labels) == sorted(SEGMENT_COLUMNS):
        table = table[:, [labels.index(column) for column in SEGMENT_COLUMNS]]
    if table.shape[1] != 5:
        raise InputError(
            f"segments must have five columns ({', '.join(SEGMENT_COLUMNS)}), not {table.shape[1]}."
        )
    upper, lower, a0, a1, a2 = table.T
    middle = (upper + lower) / 2
    terms = np.array([a0, a1 * middle, a2 * middle**2])
    unordered = np.r_[False, (np.diff(upper) > 0) | (np.diff(lower) > 0)]
    for wrong, cause in (
        (upper < lower, "has mu_upper below mu_lower. The greater return comes first"),
        (unordered, "lies above the one before it. List the segments from the top down"),
        (a2 < 0, "has a negative a2, so it is no hyperbola. Check the columns' order and signs"),
        (
            terms.sum(axis=0) < -_MISPRINT * np.abs(terms).sum(axis=0),
            "has a negative variance a0 + a1 μ + a2 μ². Check the columns' order and signs",
        ),
    ):
        if wrong.any():
            raise InputError(f"Segment {wrong.argmax() + 1} {cause}.")
    return table


def checked_corners(
    corners: Any, count: int, assets: Iterable[object] | None
) -> tuple[Array, Names]:
    """A copy of Table 3 for `count` segments, and its assets' names."""
    table = _finite_table(corners, "corners")
    if len(table) != count + 1:
        raise InputError(
            f"{count} segments need {count + 1} corners, one a row from the top down, "
            f"but corners has {len(table)} rows."
        )
    labels = names(corners.columns, "corners") if hasattr(corners, "columns") else None
    if assets is None:
        return table, labels or default_names(table.shape[1])
    assets = names(assets, "assets")
    if len(assets) != table.shape[1]:
        raise InputError(
            f"assets has {len(assets)} names but corners has {table.shape[1]} columns. "
            "Give one name a column."
        )
    if labels and set(labels) == set(assets):
        column = {label: i for i, label in enumerate(labels)}
        table = table[:, [column[asset] for asset in assets]]
    return table, assets


def labelled_corners(
    corners: Any, count: int, assets: Iterable[object] | None
) -> tuple[Array, Names, Labels | None]:
    """As `checked_corners`, and the assets' labels as they were given."""
    if isinstance(assets, Iterator):
        assets = list(assets)
    table, named = checked_corners(corners, count, assets)
    given: Any = getattr(corners, "columns", named) if assets is None else assets
    labels = tuple(given.tolist() if hasattr(given, "tolist") else given)
    return table, named, None if labels == named else labels


def numbered_frame(table: Array, row: str, columns: Names, caveat: str) -> "pd.DataFrame":
    """A copy of `table`, with its rows numbered from 1 under the heading `row`."""
    import pandas as pd

    numbers = pd.RangeIndex(1, len(table) + 1, name=row)
    return with_caveat(pd.DataFrame(table.copy(), numbers, list(columns)), caveat)


def warn_of_gaps(table: Array, curve: Hyperbolas) -> None:
    """Name the joints where a segment does not start at the end of the one below."""
    k = len(curve)
    index = np.arange(k)[::-1]
    start, end = curve.std(index, np.zeros(k))[:-1], curve.std(index, np.ones(k))[1:]
    upper, lower, a0, a1, a2 = table.T
    # Even an exact table keeps only so many digits of a short segment's variance.
    blur = _DIGITS_LOST * (np.abs(a0) + np.abs(a1 * upper) + a2 * upper**2)
    slack = _SAME_VARIANCE * (start**2 + end**2) + blur[:-1] + blur[1:]
    apart = (np.abs(start**2 - end**2) > slack) | (
        np.abs(lower[:-1] - upper[1:]) > _SAME_RETURN * (upper[0] - lower[-1])
    )
    joints = [
        f"{i + 1} and {i + 2} (std {start[i]:.5g} at return {lower[i]:.6g} against "
        f"{end[i]:.5g} at {upper[i + 1]:.6g})"
        for i in np.flatnonzero(apart)
    ]
    if joints:
        warn(
            f"The table's segments do not meet at these joints: segments {listed(joints)}. "
            "It is used as given; look for a misprint, or give more digits."
        )


def _finite_table(values: ArrayLike, name: str) -> Array:
    table = np.array(floats(values, name), ndmin=2)
    if table.ndim != 2 or table.size == 0:
        raise InputError(
            f"{name} must be a table with at least one row, not of shape {table.shape}."
        )
    if not np.isfinite(table).all():
        row, column = np.argwhere(~np.isfinite(table))[0]
        raise InputError(
            f"{name} has {table[row, column]} in row {row + 1}, column {column + 1}. "
            "Every entry must be a finite number."
        )
    return table
