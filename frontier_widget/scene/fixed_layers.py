"""The part of a figure that stays when its dots or its size change."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..frontier import Frontier, fitted_ranges
from ..frontier.axes import Range
from . import palette
from .asset_layers import asset_layers
from .capital_market import CapitalMarket
from .curves import Curve, every_other_segment
from .layers import NOWHERE, Layer, Points, joined, landmark, ring
from .name_placement import UNIT_BOX, inside, shortened, traced
from .naming import frontier_title, unrestricted_title
from .notation import Notation
from .options import Display
from .overlay_layers import extent, frontier_layers, lower_branch, overlay_layers
from .overlays import Overlays
from .palette import Look
from .plotted import PlottedFrontier

_LEAST_IN_VIEW = 0.5  # of the curve, below which the reader is told how to get it back


@dataclass(frozen=True)
class FixedLayers:
    """The axes, the curves and the landmarks."""

    plotted: PlottedFrontier | None
    display: Display
    overlays: Overlays
    held: tuple[Range, Range] | None
    look: Look
    on_paper: bool

    @property
    def frontier(self) -> Frontier | None:
        return None if self.plotted is None else self.plotted.frontier

    @cached_property
    def notation(self) -> Notation:
        notation = Notation.of(self.frontier, self.display.axis_format)
        is_any_net = any(overlay.is_net for overlay in self.overlays.values())
        return replace(notation, is_net=True) if is_any_net else notation

    @cached_property
    def fitted(self) -> tuple[Range, Range]:
        """The ranges that stand in where the user has chosen none."""
        if self.held is not None:
            return self.held
        curves = self.plotted and self.plotted.curve, self._inefficient, self._unrestricted
        shown = [curve.whole for curve in curves if isinstance(curve, Curve)]
        shown += [curve.whole for curve in self._lower_branches.values()]
        shown += [self._market.extent, *(layer.points for layer in self._assets)]
        shown += [extent(overlay) for overlay in self._shown_overlays.values()]
        std, mean = joined(shown)
        drawn = np.isfinite(std) & np.isfinite(mean)
        return fitted_ranges(std[drawn], mean[drawn]) if drawn.any() else ((0.0, 1.0), (0.0, 1.0))

    @cached_property
    def ranges(self) -> tuple[Range, Range]:
        return self.display.x_range or self.fitted[0], self.display.y_range or self.fitted[1]

    @cached_property
    def behind(self) -> list[Layer]:
        """The layers behind the dots, from back to front."""
        bands = [layer for layer in self._overlaid if layer.is_band]
        lines = [layer for layer in self._overlaid if layer.is_line or layer.is_behind]
        return [*bands, *self._assets, *self._backdrop(), *lines, *self._own()]

    @cached_property
    def in_front(self) -> list[Layer]:
        markers = (layer for layer in self._overlaid if layer.is_markers and not layer.is_behind)
        return [*self._landmarks(), *markers]

    @cached_property
    def legend(self) -> list[Layer]:
        """What the legend shows. A frontier alone needs none, unless it has a name or a caveat."""
        is_plain = self.frontier and not (self.display.label or self.frontier.gap)
        return [] if is_plain and len(self.listed) == 1 else self.listed

    @cached_property
    def listed(self) -> list[Layer]:
        """The layers that a legend would explain: the frontier, the overlays, then the rest."""
        order: dict[str | None, int] = {name: rank for rank, name in enumerate(self.overlays)}
        listed = [layer for layer in self.behind + self.in_front if layer.in_legend]
        return sorted(
            listed,
            key=lambda layer: (layer.key != "curve", order.get(layer.overlay, len(order))),
        )

    @property
    def notices(self) -> list[str]:
        """Why something that was asked for is not shown."""
        reasons = self._inefficient, self._unrestricted
        notices = [*self._market.notices, *(text for text in reasons if isinstance(text, str))]
        if self.plotted is None:
            return notices
        if self.held and not (self.display.x_range or self.display.y_range):
            points = self.fractions(self.plotted.curve.whole)
            if inside(points[~np.isnan(points[:, 0])], UNIT_BOX).mean() < _LEAST_IN_VIEW:
                notices.append(
                    "Most of the frontier is out of view. Double-click the plot to fit it."
                )
        shown, count = len(self._assets[0]), len(self.plotted.frontier.assets)
        if 0 < shown < count:
            notices.append(f"{shown:,} of the {count:,} assets are shown.")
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
        """The `fractions` of what names should avoid: the lines, and markers with no name."""
        layers = [layer for layer in self.behind + self.in_front if len(layer)]
        layers = [layer for layer in layers if layer.key != "segments"]  # these lie on the curve
        lines = [traced(self.fractions(layer.points)) for layer in layers if layer.is_line]
        unnamed = [layer.points for layer in layers if layer.is_markers and not layer.shows_names]
        return np.vstack([*lines, self.fractions(joined(unnamed))])

    def fractions(self, points: Points) -> Array:
        """One row a point, from (0, 0) at the plot area's bottom left to (1, 1)."""
        low, high = np.array(self.ranges).T
        return (np.array(points).T - low) / (high - low)

    @cached_property
    def _market(self) -> CapitalMarket:
        return CapitalMarket.of(self.plotted, self.display)

    @property
    def _inefficient(self) -> Curve | str | None:
        is_on = self.display.show_inefficient
        return self.plotted.inefficient() if self.plotted and is_on else None

    @property
    def _lower_branches(self) -> dict[str, Curve]:
        """Those of the overlays, by name."""
        overlays = self.overlays if self.display.show_inefficient else {}
        return {name: found for name, one in overlays.items() if (found := lower_branch(one))}

    @property
    def _unrestricted(self) -> Curve | str | None:
        is_on = self.display.show_unrestricted
        return self.plotted.unrestricted if self.plotted and is_on else None

    @cached_property
    def _assets(self) -> list[Layer]:
        return asset_layers(self.plotted if self.display.show_assets else None, self.on_paper)

    @property
    def _shown_overlays(self) -> Overlays:
        is_all = self.display.show_portfolios
        return {name: shown for name, shown in self.overlays.items() if is_all or not shown.is_own}

    @cached_property
    def _overlaid(self) -> list[Layer]:
        return [
            replace(layer, overlay=name)
            for name, overlay in self._shown_overlays.items()
            for layer in overlay_layers(name, overlay, self.ranges)
        ]

    def _backdrop(self) -> Iterator[Layer]:
        free, lower, color = self._unrestricted, self._inefficient, (self.look.color,)
        if isinstance(free, Curve) and self.plotted and self.plotted.problem:
            line, title = free.seen_in(*self.ranges), unrestricted_title(self.plotted.problem)
            yield Layer(
                "unrestricted", line, "solid", 1.5, (palette.GREY,), title, True, opacity=0.8
            )
        line = lower.seen_in(*self.ranges) if isinstance(lower, Curve) else NOWHERE
        is_on = isinstance(lower, Curve)
        yield Layer("inefficient", line, "dotted", 2, color, "Inefficient branch", is_on)
        for name, curve in self._lower_branches.items():
            line, color = curve.seen_in(*self.ranges), (self.overlays[name].color,)
            yield Layer(f"inefficient:{name}", line, "dotted", 1.2, color, overlay=name)
        yield from self._market.lines(self.notation, self.ranges)

    def _own(self) -> Iterator[Layer]:
        plotted, display, striped = self.plotted, self.display, NOWHERE
        if plotted is None:
            yield Layer("curve", NOWHERE, self.look.dashes, 2, (self.look.color,))
        else:
            title = display.label or frontier_title(plotted.problem, self.overlays)
            width = 3 if display.show_segments else 2
            line, *lone = frontier_layers("", plotted, self.look, title, width, self.ranges)
            yield from (line, *lone)
            if display.show_segments:
                striped = every_other_segment(line.points, plotted.joints.mean)
        # On screen these two follow from what the reader just did. Print has to explain them.
        is_listed = self.on_paper and len(striped[0]) > 0
        color = (palette.SKY,)
        yield Layer("segments", striped, "solid", 3, color, "Every other segment", is_listed)
        if self.on_paper and display.selected is not None:
            yield replace(ring(display.selected), title="Selected portfolio", in_legend=True)

    def _landmarks(self) -> Iterator[Layer]:
        frontier = self.frontier
        top = frontier.max_return() if frontier and frontier.is_cut else None
        yield landmark("cut", top, "triangle", self.look.color, "Cut here")
        bottom = frontier.min_variance() if frontier and self.display.show_min_variance else None
        name = "Minimum tracking error" if self.notation.active else "Minimum variance"
        yield landmark("minimum", bottom, "diamond", palette.INK, name)
        yield from self._market.landmarks()
