"""The part of a figure that stays when its dots or its size change."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..frontier import Frontier, Portfolios, fitted_ranges
from ..frontier.axes import Range
from . import palette
from .curves import Curve, every_other_segment, ray
from .layers import NOWHERE, Layer, Points, joined, points_of
from .name_placement import inside, shortened
from .notation import Notation
from .options import Display
from .plotted import NO_ASSETS, Overlays, PlottedFrontier

MOST_NAMED_ASSETS = 25
_TRACE_POINTS = 120
_CLOUD_POINTS = 500


@dataclass(frozen=True)
class FixedLayers:
    """The axes, the curves and the landmarks."""

    plotted: PlottedFrontier | None
    display: Display
    overlays: Overlays
    held: tuple[Range, Range] | None
    color: str

    @property
    def frontier(self) -> Frontier | None:
        return None if self.plotted is None else self.plotted.frontier

    @cached_property
    def notation(self) -> Notation:
        return Notation.of(self.frontier, self.display.axis_format)

    @cached_property
    def fitted(self) -> tuple[Range, Range]:
        """The ranges that stand in where the user has chosen none."""
        if self.held is not None:
            return self.held
        shown = [points_of(self._assets[0]), points_of(self._tangency)]
        shown += [curve.whole for curve in (self._curve, self._inefficient) if curve is not None]
        for overlay in self.overlays.values():
            if overlay.is_own and not self.display.show_portfolios:
                continue
            other = overlay.content
            shown.append(
                other.curve.whole if isinstance(other, PlottedFrontier) else points_of(other)
            )
        if self._tangency is not None:
            shown.append((np.zeros(1), np.array([self.display.risk_free])))
        std, mean = joined(shown)
        return fitted_ranges(std, mean) if len(std) else ((0.0, 1.0), (0.0, 1.0))

    @cached_property
    def ranges(self) -> tuple[Range, Range]:
        return self.display.x_range or self.fitted[0], self.display.y_range or self.fitted[1]

    @cached_property
    def behind(self) -> list[Layer]:
        """The layers behind the dots, from back to front."""
        return [*self._backdrop(), *self._curves()]

    @cached_property
    def in_front(self) -> list[Layer]:
        return list(self._landmarks())

    @cached_property
    def legend(self) -> list[Layer]:
        """The frontier, then the overlays, then the rest."""
        listed = [layer for layer in self.behind + self.in_front if layer.in_legend]
        return sorted(listed, key=lambda layer: (layer.key != "curve", ":" not in layer.key))

    @property
    def notices(self) -> list[str]:
        """Why a landmark that was asked for is not shown."""
        notices = [reason for reason in self._sought if isinstance(reason, str)]
        if self.held and self._curve and not (self.display.x_range or self.display.y_range):
            seen = inside(self.fractions(self._curve.whole), (0, 0, 1, 1))
            if seen.mean() < 0.5:
                notices.append(
                    "Most of the frontier is out of view. Double-click the plot to fit it."
                )
        assets, names, _ = self._assets
        if assets is not None and len(names) < len(assets.assets):
            notices.append(f"{len(names):,} of the {len(assets.assets):,} assets are shown.")
        return notices

    @cached_property
    def named(self) -> tuple[list[str], Array]:
        """The names to write, the foremost first, and the `fractions` of their markers."""
        layers = [*self.in_front[::-1], *self.behind]
        layers = [layer for layer in layers if layer.shows_names and len(layer)]
        names = [shortened(name) for layer in layers for name in layer.names]
        return names, self.fractions(joined([layer.points for layer in layers]))

    @cached_property
    def traces(self) -> Array:
        """The `fractions` of what names should avoid: the lines, and a cloud of unnamed assets."""
        lines = [layer.points for layer in self.behind if layer.is_line and len(layer)]
        clouds = [
            (layer.points[0][:_CLOUD_POINTS], layer.points[1][:_CLOUD_POINTS])
            for layer in self.behind
            if layer.key == "assets" and not layer.shows_names
        ]
        return self.fractions(joined([*map(_resampled, lines), *clouds]))

    def fractions(self, points: Points) -> Array:
        """One row a point, from (0, 0) at the plot area's bottom left to (1, 1)."""
        low, high = np.array(self.ranges).T
        return (np.array(points).T - low) / (high - low)

    @cached_property
    def _sought(self) -> tuple[Portfolios | str | None, Curve | str | None]:
        """The landmarks that may not exist: each one, or the reason, or None if it is off."""
        plotted, display, rate = self.plotted, self.display, self.display.risk_free
        if plotted is None:
            return None, None
        return (
            plotted.tangency(rate) if display.show_tangency and rate is not None else None,
            plotted.inefficient() if display.show_inefficient else None,
        )

    @property
    def _tangency(self) -> Portfolios | None:
        return self._sought[0] if isinstance(self._sought[0], Portfolios) else None

    @property
    def _inefficient(self) -> Curve | None:
        return self._sought[1] if isinstance(self._sought[1], Curve) else None

    @property
    def _curve(self) -> Curve | None:
        return None if self.plotted is None else self.plotted.curve

    @property
    def _assets(self) -> tuple[Portfolios | None, tuple[str, ...], tuple[str, ...]]:
        return (
            self.plotted.single_assets if self.plotted and self.display.show_assets else NO_ASSETS
        )

    def _line(self, curve: Curve | None) -> Points:
        return NOWHERE if curve is None else curve.seen_in(*self.ranges)

    def _backdrop(self) -> Iterator[Layer]:
        assets, names, colors = self._assets
        few = len(names) <= MOST_NAMED_ASSETS
        yield Layer(
            "assets",
            points_of(assets),
            "square",
            10 if few else 5,
            colors,
            "Assets",
            in_legend=not few,
            names=names,
            shows_names=few,
            portfolios=assets,
            opacity=1.0 if few else 0.75,
        )
        lower, is_on = self._line(self._inefficient), self._inefficient is not None
        yield Layer("inefficient", lower, "dotted", 2, (self.color,), "Inefficient branch", is_on)
        rate, tangency, line = self.display.risk_free, self._tangency, NOWHERE
        if rate is not None and tangency is not None:
            line = ray(rate, tangency.sharpe(rate), *self.ranges)
        colors, is_on = (palette.VERMILION,), tangency is not None
        title = "Best information ratio" if self.notation.active else "Capital market line"
        yield Layer("market line", line, "dashed", 1.5, colors, title, is_on)

    def _curves(self) -> Iterator[Layer]:
        for name, overlay in self.overlays.items():
            if isinstance(overlay.content, PlottedFrontier):
                line = self._line(overlay.content.curve)
                yield Layer(f"curve:{name}", line, "solid", 1.5, (overlay.color,), name, True)
        line, striped = self._line(self._curve), NOWHERE
        is_compared = any(not overlay.is_own for overlay in self.overlays.values())
        in_legend = self.plotted is not None and (is_compared or self.display.label is not None)
        title, width = (
            self.display.label or "Efficient frontier",
            3 if self.display.show_segments else 2,
        )
        yield Layer("curve", line, "solid", width, (self.color,), title, in_legend)
        if self.plotted and self.display.show_segments:
            striped = every_other_segment(line, self.plotted.joints.mean)
        yield Layer("segments", striped, "solid", 3, (palette.ORANGE,))
        yield Layer("selected", points_of(self.display.selected), "ring", 17, (palette.INK,))

    def _landmarks(self) -> Iterator[Layer]:
        frontier = self.frontier
        top = frontier.max_return() if frontier and frontier.is_cut else None
        yield _landmark("cut", top, "triangle", self.color, "Cut here")
        bottom = frontier.min_variance() if frontier and self.display.show_min_variance else None
        name = "Minimum tracking error" if self.notation.active else "Minimum variance"
        yield _landmark("minimum", bottom, "diamond", palette.INK, name)
        yield _landmark("tangency", self._tangency, "diamond", palette.VERMILION, "Tangency")
        for name, overlay in self.overlays.items():
            other, color = overlay.content, overlay.color
            if isinstance(other, PlottedFrontier):
                continue
            if overlay.is_own:
                own = other if self.display.show_portfolios else None
                yield _landmark(f"portfolio:{name}", own, "triangle", color, name)
            else:
                key, points = f"portfolios:{name}", points_of(other)
                yield Layer(key, points, "ring", 11, (color,), name, True, portfolios=other)


def _landmark(key: str, found: Portfolios | None, shape: str, color: str, name: str) -> Layer:
    points = points_of(found)
    return Layer(key, points, shape, 12, (color,), names=[name], shows_names=True, portfolios=found)


def _resampled(line: Points) -> Points:
    std, mean = line
    steps, places = np.arange(len(std)), np.linspace(0, len(std) - 1, _TRACE_POINTS)
    return np.interp(places, steps, std), np.interp(places, steps, mean)
