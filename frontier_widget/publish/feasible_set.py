"""The feasible set of three assets, which is a polygon, and its image in risk and return."""

from itertools import product

import numpy as np

from ..arrays import Array
from ..solver import Problem
from .clipping import clipped_polygon

_LEVELS = 400  # returns at which the image's outline is found
# As shares of the reach.
_ON_THE_LINE = 1e-10  # a vertex this near a limit's line lies on it
_SAME_VERTEX = 1e-9  # clipping leaves copies of a vertex that differ by no more


def feasible_polygon(problem: Problem, reach: float) -> Array:
    """The vertices in order, as weights, with no weight further than `reach` from zero."""
    third = problem.budget / 3
    polygon = third + 4 * (reach + abs(third)) * (np.eye(3) - 1 / 3)
    for row, most in _half_planes(problem, reach):
        size = np.abs(row).max()
        if np.isfinite(most) and size > 0:
            polygon = clipped_polygon(polygon, row / size, most / size, _ON_THE_LINE * reach)
    is_new = np.abs(polygon - np.roll(polygon, 1, axis=0)).max(axis=1) > _SAME_VERTEX * reach
    return polygon[is_new] if is_new.any() else polygon[:1]


def _half_planes(problem: Problem, reach: float) -> list[tuple[Array, float]]:
    """Every limit but the budget, as row @ x <= most."""
    limits = problem.limits
    rows = np.vstack([np.eye(3), limits.rows[1:]])
    lower = np.r_[np.maximum(limits.lower, -reach), limits.row_lower[1:]]
    upper = np.r_[np.minimum(limits.upper, reach), limits.row_upper[1:]]
    planes = [*zip(rows, upper, strict=True), *zip(-rows, -lower, strict=True)]
    for distance in limits.distances:
        signs = np.array(list(product((-1.0, 1.0), repeat=3)))
        planes += zip(signs, distance.most + signs @ distance.centre, strict=True)
    return planes


def image_outline(problem: Problem, polygon: Array, returns: Array) -> tuple[Array, Array]:
    """Standard deviations and returns around the polygon's image, passing through `returns`.

    The portfolios of one return form a line segment. Variance along it is a parabola, which is
    greatest at an end and least at its vertex.
    """
    heights = problem.evaluate(polygon).mean
    levels = np.unique(np.r_[np.linspace(heights.min(), heights.max(), _LEVELS), heights, returns])
    levels = levels.clip(heights.min(), heights.max())
    ends = np.array([_chord(polygon, heights, level) for level in levels])
    start, middle, end = (
        problem.evaluate(weights).variance
        for weights in (ends[:, 0], ends.mean(axis=1), ends[:, 1])
    )
    curvature = 2 * (start + end - 2 * middle)
    slope = end - start - curvature
    t = np.divide(-slope, 2 * curvature, out=np.zeros_like(slope), where=curvature > 0).clip(0, 1)
    least = np.minimum(start + slope * t + curvature * t**2, end).clip(0)
    return np.sqrt(np.r_[least, np.maximum(start, end)[::-1]]), np.r_[levels, levels[::-1]]


def _chord(polygon: Array, heights: Array, level: float) -> Array:
    """The two ends of the polygon's slice at one return."""
    above, next_above = heights - level, np.roll(heights, -1) - level
    crosses = above * next_above < 0
    share = (above[crosses] / (above - next_above)[crosses])[:, None]
    sides = np.roll(polygon, -1, axis=0) - polygon
    points = np.vstack([polygon[above == 0], polygon[crosses] + share * sides[crosses]])
    along = points[:, np.ptp(points, axis=0).argmax()]
    return points[[along.argmin(), along.argmax()]]
