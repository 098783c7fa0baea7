"""Cuts polygons and lines down to a region."""

import numpy as np

from ..arrays import Array


def clipped_polygon(polygon: Array, row: Array, most: float, slack: float = 0.0) -> Array:
    """The part where row @ x <= most (Sutherland and Hodgman). Slack keeps a part of no area."""
    excess = polygon @ row - most
    excess[np.abs(excess) <= slack] = 0.0
    kept = []
    for here, there in enumerate(np.roll(np.arange(len(polygon)), -1)):
        if excess[here] <= 0:
            kept.append(polygon[here])
        if excess[here] * excess[there] < 0:
            share = excess[here] / (excess[here] - excess[there])
            kept.append(polygon[here] + share * (polygon[there] - polygon[here]))
    return np.reshape(kept, (-1, polygon.shape[1]))


def polygon_in_unit_square(polygon: Array) -> Array:
    for row in np.eye(2):
        polygon = clipped_polygon(clipped_polygon(polygon, row, 1.0), -row, 0.0)
    return polygon


def line_in_unit_square(line: Array) -> Array:
    """What lies inside of a line that NaN breaks, with a break wherever it leaves."""
    start, step = line[:-1], np.diff(line, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = np.array([-start / step, (1 - start) / step])  # as shares of each step
    is_along_edge = (step == 0) & np.isnan(crossings).any(axis=0)
    enters = np.where(is_along_edge, 0, crossings.min(axis=0)).max(axis=1, initial=0)
    leaves = np.where(is_along_edge, 1, crossings.max(axis=0)).min(axis=1, initial=1)
    points, last = [], None
    for i in np.flatnonzero(enters < leaves):
        if last != i - 1 or enters[i] > 0:
            points += [np.full(2, np.nan), start[i] + enters[i] * step[i]]
        points.append(start[i] + leaves[i] * step[i])
        last = i
    return np.reshape(points[1:], (-1, 2))
