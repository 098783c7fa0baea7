"""Sizes on paper, for matplotlib and pgfplots alike."""

from dataclasses import replace
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np

from ..checks import positive
from ..errors import InputError
from ..scene.layers import Layer
from ..scene.name_placement import text_width
from ..scene.naming import printable
from ..scene.scene import PIXELS_PER_INCH, Scene, Size
from ..wording import brief

FigureSize = Literal["column", "page"] | float | tuple[float, float]

POINTS_PER_PIXEL = 72 / PIXELS_PER_INCH
SMALL_TEXT = 8.0  # points, of names, legends and ticks: the least that journals commonly allow
TITLE_TEXT = 9.0  # of an axis's title
SMALL_PIXELS = SMALL_TEXT / POINTS_PER_PIXEL

# In inches. They fit LaTeX's two-column article, and letter paper with margins of an inch.
_WIDTHS = {"column": 3.15, "page": 6.5}
_SIDES = 1.5, 50.0  # the least and the most inches of a figure's side
_LEAST_PLOT = 0.3 * PIXELS_PER_INCH
_FULL_SIZE = 400.0  # pixels: on a plot area with shorter sides, markers and lines are finer
_FINEST = 0.75


class Paper(NamedTuple):
    """The size of a whole figure in pixels. With no height, the plot area keeps its shape."""

    width: float
    height: float | None

    @classmethod
    def of(cls, size: FigureSize) -> "Paper":
        if isinstance(size, str) and size in _WIDTHS:
            size = _WIDTHS[size]
        sides = list(size) if isinstance(size, tuple | list | np.ndarray) else [size]
        if isinstance(size, str) or len(sides) not in (1, 2):
            raise InputError(
                'size must be "column", "page", a width in inches or (width, height), '
                f"not {brief(size)}."
            )
        inches = [positive(side, "Each side of size") for side in sides]
        if not _SIDES[0] <= min(inches) <= max(inches) <= _SIDES[1]:
            raise InputError(
                f"size is in inches, from {_SIDES[0]:g} to {_SIDES[1]:g}, not {brief(size)}. "
                "An inch is 25.4 mm."
            )
        width, *height = (side * PIXELS_PER_INCH for side in inches)
        return cls(width, height[0] if height else None)

    def plot_area(self, scene: Scene, margins: Size) -> Size:
        """What is left of it for the plot, when ticks, titles and legend take `margins`."""
        width, fixed_shape = self.width - margins[0], scene.display.aspect_ratio
        if self.height is None:
            height = width / (fixed_shape or scene.size[0] / scene.size[1])
        else:
            height = self.height - margins[1]
            if fixed_shape:
                width, height = min(width, height * fixed_shape), min(height, width / fixed_shape)
        if min(width, height) < _LEAST_PLOT:
            raise InputError(
                "At this size the axes' titles and the legend leave no room for the plot. "
                "Give a larger size."
            )
        return width, height


def scaled(layer: Layer, size: Size) -> Layer:
    """The layer with its lines and markers in points, as fine as this plot area needs."""
    share = min(max(sqrt(size[0] * size[1]) / _FULL_SIZE, _FINEST), 1.0)
    return replace(layer, size=layer.size * share * POINTS_PER_PIXEL)


def legend_entries(scene: Scene, layers: list[Layer], width: float) -> list[Layer]:
    """These layers as a legend shows them, with titles of at most `width` pixels a line."""
    has_dots = scene.display.dot_mode != "curve"
    return [
        replace(
            scaled(layer, scene.size),
            title=wrapped(layer.title, width, SMALL_TEXT),
            marker=layer.marker if has_dots or not len(layer) else None,
        )
        for layer in layers
    ]


def wrapped(text: str, width: float, points: float) -> str:
    """`text` on as many lines as it needs. It breaks before a bracket or at a comma if it can."""

    def fits(line: str) -> bool:
        return text_width(line, points / POINTS_PER_PIXEL) <= width

    lines, rest = [], printable(text).strip()
    while not fits(rest) and len(rest) > 1:
        end = next(end for end in range(len(rest), 0, -1) if end == 1 or fits(rest[:end]))
        head = rest[: end + 1]
        pause = max(head.rfind(" ("), head.rfind(", ") + 1, head.rfind(": ") + 1)
        space = head.rfind(" ")
        end = pause if pause > end / 3 else space if space > 0 else end
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return "\n".join([*lines, rest])
