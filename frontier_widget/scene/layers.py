"""The lines, markers, bands and names that a figure is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array
from ..frontier import Portfolios
from . import palette

Point = tuple[float, float]  # std and mean
Points = tuple[Array, Array]  # std and mean; NaN breaks a line

NOWHERE: Points = np.empty(0), np.empty(0)

# The styles of a line, each with its lengths of ink and gap in turn, in pixels.
DASHES: dict[str, tuple[float, ...]] = {
    "solid": (),
    "dashed": (5, 3),
    "dotted": (1.8, 2.8),
    "long_dashed": (10, 3.5),
    "dash_dotted": (7, 2.5, 1.8, 2.5),
    "dash_dot_dotted": (7, 2.2, 1.8, 2.2, 1.8, 2.2),
}
SHAPES = ("circle", "square", "diamond", "triangle", "triangle_down", "cross")  # of markers
BAND = "band"  # the style of a filled polygon with no outline


@dataclass(frozen=True, eq=False)
class Layer:
    """A line, a set of markers or a band. It is empty while it is switched off."""

    key: str
    points: Points
    style: str  # one of DASHES, one of SHAPES, or BAND
    size: float  # a line's width or a marker's diameter, in pixels
    colors: tuple[str, ...]  # one, or one a marker
    title: str = ""
    in_legend: bool = False
    names: Sequence[str] = ()  # one a marker
    shows_names: bool = False
    portfolios: Portfolios | None = None  # one a marker, where they can be pointed at
    opacity: float = 1.0
    has_rim: bool = True  # in the colour of the paper
    is_hollow: bool = False  # its markers are outlines
    is_behind: bool = False  # markers that would otherwise take the clicks on the dots they cross
    marker: str | None = None  # the shape of a line's dots, for the legend to draw on it
    midline: str | None = None  # the style of the line through a band, likewise
    overlay: str | None = None  # the name of the overlay that it belongs to

    @property
    def is_line(self) -> bool:
        return self.style in DASHES

    @property
    def is_band(self) -> bool:
        return self.style == BAND

    @property
    def is_markers(self) -> bool:
        return not (self.is_line or self.is_band)

    @property
    def color(self) -> str:
        """The one that stands for it in a legend."""
        return self.colors[0] if len(self.colors) == 1 else palette.GREY

    def __len__(self) -> int:
        return len(self.points[0])


class Label(NamedTuple):
    """A name, by its centre. One that stands far from its marker has a line that leads there."""

    text: str
    std: float
    mean: float
    leader: tuple[Point, Point] | None
    # Its width is an estimate. Held by this edge, at this risk, it ends next to its marker.
    edge: Literal["left", "center", "right"]
    edge_std: float


def leader_lines(labels: Sequence[Label]) -> Layer:
    """The leaders of all these names, as one broken line."""
    ends = [end for label in labels if label.leader for end in (*label.leader, (np.nan, np.nan))]
    std, mean = np.reshape(ends, (-1, 2)).T
    return Layer("leaders", (std, mean), "solid", 0.7, (palette.INK,), opacity=0.55)


def points_of(portfolios: Portfolios | None) -> Points:
    if portfolios is None:
        return NOWHERE
    return np.atleast_1d(portfolios.std), np.atleast_1d(portfolios.mean)


def landmark(key: str, found: Portfolios | None, shape: str, color: str, name: str) -> Layer:
    """One portfolio with its name beside it."""
    points = points_of(found)
    return Layer(key, points, shape, 12, (color,), names=[name], shows_names=True, portfolios=found)


def ring(selected: Portfolios | None) -> Layer:
    return Layer("selected", points_of(selected), "circle", 17, (palette.INK,), is_hollow=True)


def broken(lines: Sequence[Points]) -> Points:
    """Several lines as one, with a break between each and the next."""
    gap = np.full(1, np.nan), np.full(1, np.nan)
    return joined([part for line in lines for part in (gap, line)][1:])


def joined(parts: Sequence[Points]) -> Points:
    std, mean = zip(NOWHERE, *parts, strict=True)
    return np.concatenate(std), np.concatenate(mean)
