"""Points to draw a curve through, as fine as the view needs."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, Mask
from ..frontier import Frontier, InefficientBranch, Portfolios
from ..frontier.axes import Range
from .layers import Points, broken, points_of

_CLOSE_UP_POINTS = 240


class Curve:
    """A frontier or an inefficient branch as a line from its lowest return up, broken at jumps."""

    def __init__(self, source: Frontier | InefficientBranch) -> None:
        self.lone_points: Portfolios | None = None
        if isinstance(source, Frontier):
            self._pieces: Sequence[Frontier | InefficientBranch] = source.pieces[::-1]
            self._lines = [points_of(outline) for outline in source.outlines()]
            self.lone_points = source.lone_points() or None
        else:
            self._pieces, self._lines = [source], [points_of(source.outline()[::-1])]
        self.whole = broken(self._lines)
        self._latest: tuple[tuple[Range, Range], Points] | None = None

    def seen_in(self, x_range: Range, y_range: Range) -> Points:
        """The whole line, with more points where a zoomed view would show its straight pieces."""
        if self._latest is None or self._latest[0] != (x_range, y_range):
            self._latest = (x_range, y_range), self._refined(x_range, y_range)
        return self._latest[1]

    def _refined(self, x_range: Range, y_range: Range) -> Points:
        std, mean = self.whole
        if not 0 < np.sum(_crosses(std, x_range) & _crosses(mean, y_range)) < len(mean) / 2:
            return self.whole
        stretches = [
            np.flatnonzero(_crosses(std, x_range) & _crosses(mean, y_range) & (np.diff(mean) > 0))
            for std, mean in self._lines
        ]
        seen, lines = sum(map(len, stretches)), []
        for piece, (std, mean), found in zip(self._pieces, self._lines, stretches, strict=True):
            if len(found) and (count := _CLOSE_UP_POINTS * len(found) // seen) > len(found) + 1:
                means = np.linspace(mean[found[0]], mean[found[-1] + 1], count)
                extra = piece.at(mean=means[1:-1])
                places = mean.searchsorted(extra.mean)
                std, mean = np.insert(std, places, extra.std), np.insert(mean, places, extra.mean)
            lines.append((std, mean))
        return broken(lines)


def every_other_segment(points: Points, joints: Array) -> Points:
    """The parts of a line on its second, fourth... segment. `joints` are rising returns."""
    std, mean = points
    segment = np.unique(joints)[1:-1].searchsorted((mean[:-1] + mean[1:]) / 2)
    edges = np.flatnonzero(np.diff(np.r_[0, segment % 2, 0]))
    starts, ends = edges[::2], edges[1::2] + 1
    gap = len(mean)
    rows = [i for start, end in zip(starts, ends, strict=True) for i in (*range(start, end), gap)]
    return np.r_[std, np.nan][rows], np.r_[mean, np.nan][rows]


def ray(intercept: float, slope: float, x_range: Range, y_range: Range) -> Points:
    """The visible part of a rising straight line that starts at zero risk."""
    left = max(x_range[0], 0.0, (y_range[0] - intercept) / slope)
    right = min(x_range[1], (y_range[1] - intercept) / slope)
    std = np.array([left, right] if left < right else [])
    return std, intercept + slope * std


def _crosses(values: Array, span: Range) -> Mask:
    start, end = values[:-1], values[1:]
    return (np.maximum(start, end) >= span[0]) & (np.minimum(start, end) <= span[1])
