"""One description of a figure, which bqplot, matplotlib and pgfplots each draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import sqrt

import numpy as np

from ..frontier import MAX_DOTS, Portfolios, magnification
from ..frontier.axes import Range
from . import name_placement, palette
from .fixed_layers import FixedLayers
from .layers import Label, Layer, points_of
from .notation import Notation, Ticks
from .options import Display
from .plotted import Overlays, PlottedFrontier

Size = tuple[float, float]  # of the plot area, in pixels of 1/96 inch


PIXELS_PER_INCH = 96
_AREA = 20 * PIXELS_PER_INCH**2  # five inches by four


def size_of_shape(aspect_ratio: float) -> Size:
    """The plot area where nothing else decides it. Every shape is equally large."""
    return sqrt(_AREA * aspect_ratio), sqrt(_AREA / aspect_ratio)


@dataclass(frozen=True, eq=False)
class Scene:
    """The fixed layers with their dots, ticks and names, for a plot area of a given size."""

    plotted: PlottedFrontier | None
    display: Display
    size: Size
    overlays: Overlays = field(default_factory=dict)
    held: tuple[Range, Range] | None = None  # in place of the ranges that would fit
    most_dots: int = MAX_DOTS
    color: str = palette.BLUE
    last_fixed: FixedLayers | None = None  # used again if it still suits

    @cached_property
    def fixed(self) -> FixedLayers:
        undotted = replace(self.display, dot_mode="curve", num_dots=0, dot_pattern=None)
        fixed = FixedLayers(self.plotted, undotted, self.overlays, self.held, self.color)
        return self.last_fixed if self.last_fixed and self.last_fixed == fixed else fixed

    @property
    def notation(self) -> Notation:
        return self.fixed.notation

    @property
    def ranges(self) -> tuple[Range, Range]:
        return self.fixed.ranges

    @cached_property
    def magnification(self) -> float:
        return magnification(*self.ranges, self.size[0] / self.size[1])

    @cached_property
    def ticks(self) -> tuple[Ticks, Ticks]:
        (x_range, y_range), (width, height) = self.ranges, self.size
        return self.notation.ticks(x_range, width, "x"), self.notation.ticks(y_range, height, "y")

    @cached_property
    def dots(self) -> Portfolios | None:
        return None if self.plotted is None else self._dots_on(self.plotted)

    @cached_property
    def layers(self) -> list[Layer]:
        """From back to front."""
        compared = [
            self._dotted(f"dots:{name}", self._dots_on(overlay.content), 7, overlay.color, name)
            for name, overlay in self.overlays.items()
            if isinstance(overlay.content, PlottedFrontier)
        ]
        own = self._dotted("dots", self.dots, 8.5, self.color, "")
        return [*self.fixed.behind, *compared, own, *self.fixed.in_front]

    @property
    def notices(self) -> list[str]:
        """Why something that was asked for is not shown."""
        notices = self.fixed.notices
        count = len(self.plotted.joints) if self.plotted else 0
        if self.display.dot_mode == "corners" and count > self.most_dots:
            notices.append(f"{self.most_dots:,} of the {count:,} corners are shown.")
        return notices

    def labels(self, reserved: Sequence[name_placement.Box] = ()) -> list[Label]:
        """The names that have room, keeping clear of the `reserved` boxes."""
        (names, anchors), size = self.fixed.named, self.size
        if not names:
            return []
        landmarks = sum(len(layer) for layer in self.fixed.in_front if layer.shows_names)
        lines = self.fixed.traces * size
        centres = name_placement.place(names, landmarks, anchors * size, lines, size, reserved)
        (left, right), (bottom, top) = self.ranges
        across, up = (right - left) / size[0], (top - bottom) / size[1]
        return [
            Label(name, left + centre[0] * across, bottom + centre[1] * up)
            for name, centre in zip(names, centres, strict=True)
            if centre is not None
        ]

    def _dots_on(self, plotted: PlottedFrontier) -> Portfolios:
        display = self.display
        dots = plotted.frontier.dots(
            display.dot_mode, display.num_dots, self.magnification, display.dot_pattern
        )
        if len(dots) > self.most_dots:
            return dots[np.linspace(0, len(dots) - 1, self.most_dots).round().astype(int)]
        return dots

    def _dotted(
        self, key: str, dots: Portfolios | None, size: float, color: str, title: str
    ) -> Layer:
        std, mean = points_of(dots)
        apart = True
        if len(std) > 1:  # crowded dots shrink, and lose the rims that would erase their neighbours
            left, right = self.ranges[0]
            gaps = np.hypot(std[1:] - std[:-1], self.magnification * (mean[1:] - mean[:-1]))
            gaps *= self.size[0] / (right - left)
            size = min(size, max(6, round(0.7 * gaps.mean())))
            apart = bool(gaps.min() >= size)
        points = std, mean
        return Layer(key, points, "circle", size, (color,), title, portfolios=dots, has_rim=apart)
