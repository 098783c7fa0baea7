"""The best mixes with a riskless asset: one straight line, or two where borrowing costs more."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..frontier import Portfolios
from ..frontier.axes import Range
from . import palette
from .curves import ray
from .layers import Layer, Points, broken, joined, landmark, points_of
from .notation import Notation
from .options import Display
from .plotted import PlottedFrontier


@dataclass(frozen=True)
class Tangent:
    """The line from a riskless rate that touches the frontier."""

    rate: float
    portfolio: Portfolios

    @property
    def std(self) -> float:
        return float(self.portfolio.std)

    def between(self, low: float, high: float, x_range: Range, y_range: Range) -> Points:
        """What is in view of it between two risks."""
        span = max(x_range[0], low), min(x_range[1], high)
        return ray(self.rate, float(self.portfolio.sharpe(self.rate)), span, y_range)


@dataclass(frozen=True)
class CapitalMarket:
    """Lend up to the first tangency, follow the frontier to the second, and borrow beyond it."""

    lending: Tangent | None = None
    borrowing: Tangent | None = None
    has_two_rates: bool = False
    notices: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, plotted: PlottedFrontier | None, display: Display) -> "CapitalMarket":
        if plotted is None or not display.show_tangency:
            return cls()
        lend, borrow, notices = display.risk_free, display.borrow_rate, []
        if display.rates_conflict:
            notices.append(display.rates_conflict)
        if display.rates_conflict or borrow == lend:
            borrow = None

        def tangent(rate: float | None, name: str) -> Tangent | None:
            if rate is None:
                return None
            found = plotted.tangency(rate)
            if isinstance(found, Portfolios):
                return Tangent(rate, found)
            notices.append(found.replace("risk_free", name))
            return None

        lending, borrowing = tangent(lend, "risk_free"), tangent(borrow, "borrow_rate")
        return cls(lending, borrowing, borrow is not None, notices)

    @property
    def extent(self) -> Points:
        """What the axes must hold: each rate, and each point of tangency."""
        tangents = [tangent for tangent in (self.lending, self.borrowing) if tangent]
        rates = np.zeros(len(tangents)), np.array([tangent.rate for tangent in tangents])
        return joined([rates, *(points_of(tangent.portfolio) for tangent in tangents)])

    def lines(self, notation: Notation, ranges: tuple[Range, Range]) -> Iterator[Layer]:
        lending, borrowing, color = self.lending, self.borrowing, (palette.VERMILION,)
        parts, uses = [], []
        if lending:
            end = lending.std if self.has_two_rates else np.inf
            parts.append(lending.between(0.0, end, *ranges))
            uses.append(f"lending at {notation.text(lending.rate)}")
        if borrowing:
            start = borrowing.std
            parts.append(borrowing.between(start, np.inf, *ranges))
            uses.append(f"borrowing at {notation.text(borrowing.rate)}")
            # Nobody can lend at this rate, so up to the tangency the line only shows its origin.
            origin = borrowing.between(0.0, start, *ranges)
            yield Layer("borrowing origin", origin, "dotted", 1, color, opacity=0.6)
        title = "Best information ratio" if notation.active else "Capital market line"
        if self.has_two_rates:
            title = ", ".join(uses).capitalize()
        yield Layer("market line", broken(parts), "dashed", 1.5, color, title, bool(parts))

    def landmarks(self) -> Iterator[Layer]:
        first, second = (t.portfolio if t else None for t in (self.lending, self.borrowing))
        name = "Tangency, lending" if self.has_two_rates else "Tangency"
        if first and second and first.mean == second.mean:  # both lines touch one corner
            name, second = "Tangency", None
        yield landmark("tangency", first, "diamond", palette.VERMILION, name)
        if second:
            name = "Tangency, borrowing"
            yield landmark("borrowing tangency", second, "diamond", palette.VERMILION, name)
