"""The lines and markers that a figure is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..frontier import Portfolios
from . import palette

Points = tuple[Array, Array]  # std and mean; NaN breaks a line

NOWHERE: Points = np.empty(0), np.empty(0)


@dataclass(frozen=True, eq=False)
class Layer:
    """A line or a set of markers. It is empty while it is switched off."""

    key: str
    points: Points
    style: str  # of a line: solid, dashed or dotted; of markers: a shape
    size: float  # a line's width or a marker's diameter, in pixels
    colors: tuple[str, ...]  # one, or one a marker
    title: str = ""
    in_legend: bool = False
    names: Sequence[str] = ()  # one a marker
    shows_names: bool = False
    portfolios: Portfolios | None = None
    opacity: float = 1.0
    has_rim: bool = True  # in the colour of the paper

    @property
    def is_line(self) -> bool:
        return self.style in ("solid", "dashed", "dotted")

    @property
    def color(self) -> str:
        """The one that stands for it in a legend."""
        return self.colors[0] if len(self.colors) == 1 else palette.GREY

    def __len__(self) -> int:
        return len(self.points[0])


def points_of(portfolios: Portfolios | None) -> Points:
    if portfolios is None:
        return NOWHERE
    return np.atleast_1d(portfolios.std), np.atleast_1d(portfolios.mean)


def joined(parts: Sequence[Points]) -> Points:
    std, mean = zip(NOWHERE, *parts, strict=True)
    return np.concatenate(std), np.concatenate(mean)
