"""How the weights change along the frontier."""

from typing import Any

import bqplot
import ipywidgets
import numpy as np

from ...arrays import Array
from ...scene import palette
from ...scene.notation import Notation
from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene
from .. import frames
from ..controls import markup
from ..controls.elements import html, update
from ..figure.axis import new_axes, set_axis
from ..state.model import WidgetState
from .base import Panel

_LEAST_SIZE = 340, 250  # of the plot area in pixels, to choose ticks by


class CompositionPanel(Panel):
    """Weights are linear in return between corners, so straight edges over return are exact."""

    name, tab, title = "composition", "Composition", "Chart"
    purpose = "How does the mix change?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.frontier is not None and widget.frontier.has_corners

    def build(self) -> list[ipywidgets.Widget]:
        self._x, self._y = new_axes()
        update(self._y, label="Weight", label_offset="54px")
        scales = {"x": self._x.scale, "y": self._y.scale}
        self._bands = bqplot.Lines(scales=scales, fill="inside", stroke_width=0)
        self._marker = bqplot.Lines(
            scales=scales, colors=[markup.themed(palette.INK)], apply_clip=False
        )
        self._key = html("fw-legend")
        self._stacked: Any = None
        figure = bqplot.Figure(
            axes=[self._x, self._y],
            marks=[self._bands, self._marker],
            padding_y=0,
            display_toolbar=False,
            fig_margin={"top": 10, "right": 20, "bottom": 48, "left": 68},
            layout={"width": "100%", "height": f"{_LEAST_SIZE[1] + 58}px"},
        )
        return [figure, self._key]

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
        mean, weights = table.index.to_numpy(), table.to_numpy()
        if np.ptp(mean) <= 1e-11 * np.abs(mean).max():  # a frontier of one point
            mean, weights = (
                mean[0] + np.array([-0.1, 0.1]) * (abs(mean[0]) or 0.1),
                weights[[0, -1]],
            )
        x, y = band_outlines(mean, weights)
        colors = [*plotted.colors.values(), palette.POOLED]
        update(self._bands, x=x, y=y, colors=colors, fill_colors=colors)
        across, down = (mean[0], mean[-1]), (y.min(initial=0), y.max(initial=0) or 1.0)
        width, height = _LEAST_SIZE
        update(self._x, label=notation.reward)
        set_axis(self._x, across, notation.ticks(across, width, "x"))
        set_axis(self._y, down, Notation(percent=True, active=False).ticks(down, height, "y"))
        self._key.value = markup.color_key(table.columns, colors)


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
