"""How the weights change along the frontier."""

from itertools import compress
from typing import Any

import bqplot
import ipywidgets
import numpy as np

from ...arrays import Array, Indices
from ...scene import palette
from ...scene.notation import Notation
from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene
from .. import frames, picking
from ..controls import markup
from ..controls.elements import html, update
from ..controls.wiring import Message
from ..figure.axis import new_axes, new_figure, set_axis
from ..state.model import WidgetState
from .base import Panel

_LEAST_SIZE = 280, 200  # of the plot area in pixels, to choose ticks by
_POINT_WIDTH = 0.006  # of the chart, on each side of a piece that is one portfolio
_FLAT = 1e-11  # of a return: a frontier that spans less is one point


class CompositionPanel(Panel):
    """Weights are linear in return between corners, so straight edges over return are exact."""

    name, tab, title = "composition", "Composition", "Chart"
    purpose = "How does the mix change?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.frontier is not None and widget.frontier.has_corners

    def build(self) -> list[ipywidgets.Widget]:
        self._x, self._y = new_axes()
        update(self._y, label="Weight", label_offset="44px")
        scales = {"x": self._x.scale, "y": self._y.scale}
        self._bands = bqplot.Lines(scales=scales, fill="inside", stroke_width=0)
        self._marker = bqplot.Lines(scales=scales, colors=[palette.INK], apply_clip=False)
        self._key = html("fw-legend")
        self._stacked: Any = None
        figure = new_figure([self._x, self._y], [self._bands, self._marker])
        update(figure, fig_margin={"top": 8, "right": 14, "bottom": 44, "left": 56})
        update(figure.layout, width="100%", height="var(--fw-chart, 340px)")
        self.wiring.hear("chart", self._select)
        return [figure, self._key]

    def _select(self, message: Message) -> None:
        scale = self._x.scale
        mean = scale.min + message["x"] * (scale.max - scale.min)
        self.widget._choose(picking.at_mean(self.widget.frontier, mean))

    def inputs(self, scene: Scene) -> Any:
        return scene.plotted, scene.notation, scene.display.selected

    def draw(self, scene: Scene) -> None:
        plotted = self.plotted
        if self._stacked != (plotted, scene.notation):
            self._stacked = plotted, scene.notation
            self._stack(plotted, scene.notation)
        selected, x, y = scene.display.selected, self._x.scale, self._y.scale
        if selected is not None and x.min <= selected.mean <= x.max:
            update(self._marker, x=np.full(2, selected.mean), y=np.array([y.min, y.max]))
        else:
            update(self._marker, x=np.empty(0), y=np.empty(0))

    def _stack(self, plotted: PlottedFrontier, notation: Notation) -> None:
        table = frames.composition(plotted)
        pieces = plotted.frontier.piece_numbers("corners")[::-1]
        mean, weights = _apart(table.index.to_numpy(), table.to_numpy(), pieces)
        x, y = band_outlines(mean, weights)
        colors = [*plotted.colors.values(), palette.POOLED]
        update(self._bands, x=x, y=y, colors=colors, fill_colors=colors)
        across, down = (mean[0], mean[-1]), (y.min(initial=0), y.max(initial=0) or 1.0)
        width, height = _LEAST_SIZE
        update(self._x, label=notation.reward)
        set_axis(self._x, across, notation.ticks(across, width, "x"))
        set_axis(self._y, down, Notation(percent=True, active=False).ticks(down, height, "y"))
        is_held = np.abs(weights).max(axis=0) > frames.NOISE
        self._key.value = markup.color_key(table.columns[is_held], compress(colors, is_held))


def _apart(mean: Array, weights: Array, pieces: Indices) -> tuple[Array, Array]:
    """The corners with nothing held across each jump, and with some width for each lone point."""
    is_one_point = np.ptp(mean) <= _FLAT * np.abs(mean).max()
    half = 0.1 * (abs(mean[0]) or 0.1) if is_one_point else _POINT_WIDTH * np.ptp(mean)
    starts, nothing = np.flatnonzero(np.diff(pieces)) + 1, np.zeros(weights.shape[1])
    means, rows = [], []
    for along, held in zip(np.split(mean, starts), np.split(weights, starts), strict=True):
        if is_one_point or along[0] == along[-1]:
            along, held = along[0] + np.array([-half, half]), held[[0, -1]]
        means.append(np.r_[along[0], along, along[-1]])
        rows.append(np.vstack([nothing, held, nothing]))
    return np.maximum.accumulate(np.concatenate(means))[1:-1], np.vstack(rows)[1:-1]


def band_outlines(mean: Array, weights: Array) -> tuple[Array, Array]:
    """One polygon a column of `weights`: longs stacked up from zero, and shorts down."""
    # Where a weight changes sign it changes stack, so the edges bend there as at a corner.
    row, column = np.nonzero(weights[:-1] * weights[1:] < 0)
    before, after = weights[row, column], weights[row + 1, column]
    corners = np.arange(len(mean))
    knots = np.union1d(corners, row + before / (before - after))
    x = np.interp(knots, corners, mean)
    series = np.array([np.interp(knots, corners, held) for held in weights.T], ndmin=2)
    edges: list[Array] = []
    for part in series.clip(min=0), series.clip(max=0):
        if not edges or part.any():
            outer = part.cumsum(axis=0)
            edges += [outer - part, outer[:, ::-1]]
    return np.tile(np.r_[x, x[::-1]], len(edges) // 2), np.hstack(edges)
