"""The pieces of a frontier, joined into one curve and one table of corners."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Indices
from .corners import Corners
from .hyperbolas import Hyperbolas

_OVERLAP = 1e-9  # of the greatest variance: rounding may start a piece so far left of the last


def stacked_curve(curves: Sequence[Hyperbolas]) -> tuple[Hyperbolas, tuple[int, ...]]:
    """Curves from the bottom up as one, and the segments that start the second and later ones."""
    columns = zip(*(curve.columns().values() for curve in curves), strict=True)
    breaks = np.cumsum([len(curve) for curve in curves[:-1]], dtype=int)
    return Hyperbolas(*map(np.concatenate, columns)), tuple(breaks.tolist())


def stacked_corners(tables: Sequence[Corners]) -> Corners:
    """The corners of pieces that are given from the bottom up."""
    base = tables[0].base
    moves = np.zeros(len(base), bool)
    for table in tables:
        moves[table.moving] = True
        moves |= table.base != base
    moving = np.flatnonzero(moves)
    return Corners(base, moving, np.vstack([_columns(table, moving) for table in tables[::-1]]))


def disorder(curve: Hyperbolas, breaks: tuple[int, ...]) -> str | None:
    """What is wrong, if anything, with the way in which the segments follow one another."""
    step = curve.mean_lower[1:] - curve.mean_upper[:-1]
    last = np.array(breaks, np.intp) - 1
    if (curve.rise < 0).any() or np.delete(step, last).any() or (step < 0).any():
        return "the segments do not follow one another from the top down"
    below = curve.variance(last, np.ones(len(last)))
    if (below - curve.variance_lower[last + 1] > _OVERLAP * below.max(initial=0.0)).any():
        return "a piece has more risk than the one above it, and so is not efficient"
    return None


def _columns(table: Corners, moving: Indices) -> Array:
    values = np.tile(table.base[moving], (len(table.values), 1))
    values[:, moving.searchsorted(table.moving)] = table.values
    return values
