"""One description of a figure, which bqplot, matplotlib and pgfplots each draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import sqrt

import numpy as np

from ..arrays import Array
from ..frontier import MAX_DOTS, Portfolios, magnification
from ..frontier.axes import Range
from . import name_placement, palette
from .fixed_layers import FixedLayers
from .layers import Label, Layer, Point, points_of, ring
from .name_placement import Pixel
from .notation import Notation, Ticks
from .options import Display
from .overlays import Overlays
from .palette import Look
from .plotted import PlottedFrontier

Size = tuple[float, float]  # of the plot area, in pixels of 1/96 inch


PIXELS_PER_INCH = 96
_AREA = 20 * PIXELS_PER_INCH**2  # five inches by four
_OWN_DOT, _COMPARED_DOT, _SMALLEST_DOT = 8.5, 7, 6  # diameters in pixels
_DOT_SHARE = 0.7  # the most that a dot takes of the mean distance to the next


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
    look: Look = palette.LOOKS[0]
    on_paper: bool = False  # where nothing can be pointed at, so the legend must say more
    last_fixed: FixedLayers | None = None  # used again if it still suits

    @cached_property
    def fixed(self) -> FixedLayers:
        # On screen the ring moves alone. In print, the legend and the names must allow for it.
        selected = self.display.selected if self.on_paper else None
        undotted = replace(
            self.display, dot_mode="curve", num_dots=0, dot_pattern=None, selected=selected
        )
        fixed = FixedLayers(
            self.plotted, undotted, self.overlays, self.held, self.look, self.on_paper
        )
        return self.last_fixed if self.last_fixed and self.last_fixed == fixed else fixed

    @property
    def color(self) -> str:
        return self.look.color

    @property
    def looks(self) -> list[Look]:
        """Those of all its curves."""
        return [self.look, *(look for shown in self.overlays.values() for look in shown.looks)]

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
        return None if self.plotted is None else self.dots_on(self.plotted)

    @cached_property
    def layers(self) -> list[Layer]:
        """From back to front."""
        compared = [
            self._dotted(self.dots_on(overlay.content), _COMPARED_DOT, overlay.looks[0], name)
            for name, overlay in self.overlays.items()
            if isinstance(overlay.content, PlottedFrontier)
        ]
        own = self._dotted(self.dots, _OWN_DOT, self.look, None)
        marked = [] if self.on_paper else [ring(self.display.selected)]
        return [*self.fixed.behind, *marked, *compared, own, *self.fixed.in_front]

    @property
    def notices(self) -> list[str]:
        """Why something that was asked for is not shown."""
        notices = self.fixed.notices
        has_corners = self.display.dot_mode == "corners"
        if has_corners and self.plotted and (count := len(self.plotted.joints)) > self.most_dots:
            notices.append(f"{self.most_dots:,} of the {count:,} corners are shown.")
        return notices

    def labels(
        self,
        reserved: Sequence[name_placement.Box] = (),
        font_size: float = name_placement.FONT_SIZE,
        ink: Array | None = None,
    ) -> list[Label]:
        """The names that have room, clear of `reserved` boxes and of other `ink`, in pixels."""
        (names, fractions), size = self.fixed.named, self.size
        if not names:
            return []
        landmarks = sum(len(layer) for layer in self.fixed.in_front if layer.shows_names)
        anchors, lines = fractions * size, self.fixed.traces * size
        lines = lines if ink is None else np.vstack([lines, ink])
        centres = name_placement.place(names, landmarks, anchors, lines, size, reserved, font_size)
        return [
            self._label(name, anchor, centre, font_size)
            for name, anchor, centre in zip(names, anchors.tolist(), centres, strict=True)
            if centre is not None
        ]

    def _label(self, name: str, anchor: Pixel, centre: Pixel, font_size: float) -> Label:
        line = name_placement.leader(name, anchor, centre, font_size)
        leader = line and (self._point(line[0]), self._point(line[1]))
        std, mean = self._point(centre)
        half = name_placement.text_width(name, font_size) / 2
        if anchor[0] < centre[0] - half:
            return Label(name, std, mean, leader, "left", self._point((centre[0] - half, 0))[0])
        if anchor[0] > centre[0] + half:
            return Label(name, std, mean, leader, "right", self._point((centre[0] + half, 0))[0])
        return Label(name, std, mean, leader, "center", std)

    def _point(self, pixel: Pixel) -> Point:
        ((left, right), (bottom, top)), (width, height) = self.ranges, self.size
        return left + pixel[0] * (right - left) / width, bottom + pixel[1] * (top - bottom) / height

    def dots_on(self, plotted: PlottedFrontier) -> Portfolios:
        display = self.display
        dots = plotted.frontier.dots(
            display.dot_mode, display.num_dots, self.magnification, display.dot_pattern
        )
        if len(dots) > self.most_dots:
            return dots[np.linspace(0, len(dots) - 1, self.most_dots).round().astype(int)]
        return dots

    def _dotted(
        self, dots: Portfolios | None, size: float, look: Look, overlay: str | None
    ) -> Layer:
        std, mean = points_of(dots)
        apart = True
        if len(std) > 1:  # crowded dots shrink, and lose the rims that would erase their neighbours
            left, right = self.ranges[0]
            gaps = np.hypot(std[1:] - std[:-1], self.magnification * (mean[1:] - mean[:-1]))
            gaps *= self.size[0] / (right - left)
            size = min(size, max(_SMALLEST_DOT, round(_DOT_SHARE * gaps.mean())))
            apart = bool(gaps.min() >= size)
        key = "dots" if overlay is None else f"dots:{overlay}"
        return Layer(
            key,
            (std, mean),
            look.shape,
            size,
            (look.color,),
            overlay or "",
            portfolios=dots,
            has_rim=apart and not self.on_paper,  # in print, rims make a solid line look dashed
            overlay=overlay,
        )
