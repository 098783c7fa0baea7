"""Checks a frontier in pieces against its problem, sharing no step with the search."""

from dataclasses import replace

import numpy as np

from ...arrays import TINY, Array
from ...frontier import Frontier
from ..limits import Limits
from ..market import Market
from ..verification import Verification, aligned_curve, verify

_NOTE = (
    "Each piece is checked on its own assets, and against the other pieces. That no other choice "
    "of assets does better (completeness) rests on the search"
)


def verify_pieces(
    market: Market, limits: Limits, benchmark: Array | None, frontier: Frontier
) -> Verification:
    """Each piece must be feasible, efficient for the assets that it holds, and not dominated."""
    breaches, errors, pieces = [], [_domination(frontier)], frontier.pieces
    for piece in pieces:
        curve, weights_at = aligned_curve(piece, market)
        places = zip(*(part[:, None] for part in curve.joints), strict=True)
        corners = np.array([weights_at(*place) for place in places])
        size = max(limits.unit, np.abs(corners).max())
        breaches.append(_breach(corners, limits) / size)
        greatest = corners[np.abs(corners).argmax(axis=0), np.arange(corners.shape[1])]
        own = limits.holding_only(greatest)
        # The lowest piece starts at its own least variance, and the only one ends at its own top.
        is_part = piece is not pieces[-1] or frontier.gap > 0
        shown = piece if len(pieces) == 1 else replace(piece, uncut=frontier)
        found = verify(market, own, benchmark, shown, is_part)
        breaches.append(found.feasibility)
        errors.append(found.optimality)
    note = f"{_NOTE}. {frontier.caveat}" if frontier.gap else _NOTE
    return Verification(max(breaches), max(errors), note)


def _breach(corners: Array, limits: Limits) -> float:
    """The most by which a segment breaks a bound, `max_assets` or `min_weight`, in weights."""
    low, high = np.minimum(corners[1:], corners[:-1]), np.maximum(corners[1:], corners[:-1])
    greatest, smallest = np.maximum(high, -low), np.maximum(np.maximum(low, -high), 0.0)
    breach = np.maximum(limits.lower - low, high - limits.upper).max()
    if limits.max_assets is not None:
        breach = max(breach, np.sort(greatest)[:, : -limits.max_assets].max(initial=0.0))
    if limits.min_weight is not None:
        breach = max(breach, np.minimum(greatest, limits.min_weight - smallest).max())
    return max(float(breach), 0.0)


def _domination(frontier: Frontier) -> float:
    """How far, relative to the whole, any corner has more risk or return than a later one."""
    corners = frontier.dots("corners")
    return max(
        float((np.maximum.accumulate(values) - values).max() / max(np.abs(values).max(), TINY))
        for values in (corners.variance, corners.mean)
    )
