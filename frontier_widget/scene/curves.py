"""Points to draw a curve through, as fine as the view needs."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array
from ..frontier import Frontier, InefficientBranch
from ..frontier.axes import Range
from .layers import Points

_CLOSE_UP_POINTS = 240


class Curve:
    """A frontier or an inefficient branch as a line, from its lowest return up."""

    def __init__(self, source: Frontier | InefficientBranch) -> None:
        self._source = source
        outline = source.outline()
        order = slice(None, None, 1 if isinstance(source, Frontier) else -1)
        self.whole: Points = outline.std[order], outline.mean[order]
        self._latest: tuple[tuple[Range, Range], Points] | None = None

    def seen_in(self, x_range: Range, y_range: Range) -> Points:
        """The whole line, with more points where a zoomed view would show its straight pieces."""
        if self._latest is None or self._latest[0] != (x_range, y_range):
            self._latest = (x_range, y_range), self._refined(x_range, y_range)
        return self._latest[1]

    def _refined(self, x_range: Range, y_range: Range) -> Points:
        std, mean = self.whole
        pieces = np.flatnonzero(_crosses(std, x_range) & _crosses(mean, y_range))
        if not 0 < len(pieces) < len(mean) / 2:
            return self.whole
        means = np.linspace(mean[pieces[0]], mean[pieces[-1] + 1], _CLOSE_UP_POINTS)
        extra = self._source.at(mean=means[1:-1])
        places = mean.searchsorted(extra.mean)
        return np.insert(std, places, extra.std), np.insert(mean, places, extra.mean)


def every_other_segment(points: Points, joints: Array) -> Points:
    """The parts of a line on its second, fourth... segment. `joints` are rising returns."""
    std, mean = points
    segment = joints[1:-1].searchsorted((mean[:-1] + mean[1:]) / 2)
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


def _crosses(values: Array, span: Range) -> NDArray[np.bool_]:
    start, end = values[:-1], values[1:]
    return (np.maximum(start, end) >= span[0]) & (np.minimum(start, end) <= span[1])
