"""Where a convex frontier holds too many assets, or one in too small a size."""

import numpy as np

from ...arrays import Mask
from ...frontier import Frontier
from .decisions import Decisions

_BLOCK = 1 << 16  # weights that are looked at together, so that a large table is never formed
_ALONG_A_RAY = 1e9  # in lengths of the last segment: far enough for its weights to end their signs


def faults(frontier: Frontier, decisions: Decisions, first: int, end: int) -> tuple[Mask, Mask]:
    """For the segments from `first` up to `end`: the assets held, and those too small somewhere."""
    assert frontier.corner_weights is not None
    corners = frontier.corner_weights.part(first, end).table()[::-1]
    if frontier.endless and end == len(frontier.curve):
        ray = corners[-1] - corners[-2]
        corners[-1] += np.where(np.abs(ray) > decisions.dust, ray * _ALONG_A_RAY, 0.0)
    lower, upper = corners[:-1], corners[1:]
    low, high = np.minimum(lower, upper), np.maximum(lower, upper)
    is_held = np.maximum(high, -low) > decisions.dust
    is_small = np.maximum(np.maximum(low, -high), 0.0) < decisions.least - decisions.dust
    return is_held, is_held & is_small


def sound_segments(frontier: Frontier, decisions: Decisions) -> list[int]:
    """Those, counted from the bottom, that meet `max_assets` and `min_weight` all the way."""
    count, step = len(frontier.curve), max(_BLOCK // len(decisions.least), 1)
    sound = []
    for first in range(0, count, step):
        is_held, is_small = faults(frontier, decisions, first, min(first + step, count))
        is_faulty = (is_held.sum(axis=1) > decisions.most) | is_small.any(axis=1)
        sound += [first + i for i, fault in enumerate(is_faulty.tolist()) if not fault]
    return sound
