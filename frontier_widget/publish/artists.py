"""Draws a scene on matplotlib axes, and draws it afresh whenever they are rendered."""

from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import Formatter, Locator

from ..scene import palette
from ..scene.layers import Layer
from ..scene.name_placement import FONT_SIZE, Box, inside
from ..scene.notation import Notation, Ticks
from ..scene.scene import Scene, Size
from .page import PIXELS_PER_INCH, POINTS_PER_PIXEL, legend_corner

_MARKERS = {"circle": "o", "ring": "o", "square": "s", "diamond": "D", "triangle": "^"}
_SHRINK = {"square": 0.9, "diamond": 0.8}  # matplotlib sizes these by their sides
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # users' text stays text


class SceneArtist(Artist):
    """Draws nothing itself. It comes first, and moves the others to suit the axes as they are."""

    def __init__(self, ax: Axes, scene: Scene) -> None:
        super().__init__()
        self._ax, self.scene = ax, scene
        self.set_zorder(-np.inf)
        self.set_in_layout(False)
        _dress(ax, scene)
        ax.add_artist(self)
        self._drawn = {
            layer.key: self._add(layer, depth)
            for depth, layer in enumerate(scene.layers)
            if len(layer) or layer.in_legend
        }
        count = sum(len(layer) for layer in scene.layers if layer.shows_names)
        self._names = [self._add_name() for _ in range(count)]
        self._add_legend()
        self._follow_axes()

    def draw(self, renderer: Any) -> None:
        self._follow_axes()

    def _follow_axes(self) -> None:
        ax = self._ax
        ax.apply_aspect()
        size = _size(ax)
        if min(size) <= 0:
            return
        (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        display = replace(self.scene.display, x_range=(left, right), y_range=(bottom, top))
        scene = self.scene = replace(self.scene, display=display, size=size)
        for layer in scene.layers:
            artist = self._drawn.get(layer.key)
            if isinstance(artist, Line2D):
                artist.set_data(*layer.points)
            elif artist is not None:
                artist.set_offsets(np.column_stack(layer.points))
                look = self._look(layer)
                artist.set(sizes=[look["markersize"] ** 2], linewidth=look["markeredgewidth"])
                # A marker on an axis, such as a riskless portfolio's, should show whole.
                artist.set_clip_on(
                    not inside(scene.fixed.fractions(layer.points), (0, 0, 1, 1)).all()
                )
        placed = scene.labels(self._legend_room())
        for text in self._names:
            text.set_visible(False)
        for text, label in zip(self._names, placed, strict=False):
            text.set(text=label.text, position=(label.std, label.mean), visible=True)

    def _add(self, layer: Layer, depth: int) -> Line2D | PathCollection:
        # The label serves a legend that the user makes later.
        label = layer.title.replace("$", r"\$") if layer.in_legend else "_" + layer.key
        common: dict[str, Any] = {"gid": layer.key, "label": label, "zorder": 2 + depth / 1000}
        if layer.is_line:
            return self._ax.plot(*layer.points, **self._look(layer), **common)[0]
        look, colors = self._look(layer), [self._color(color) for color in layer.colors]
        return self._ax.scatter(
            *layer.points,
            marker=look["marker"],
            facecolors="none" if layer.style == "ring" else colors,
            edgecolors=look["markeredgecolor"],
            linewidths=look["markeredgewidth"],
            alpha=layer.opacity,
            in_layout=False,
            **common,
        )

    def _look(self, layer: Layer) -> dict[str, Any]:
        color = self._color(layer.color)
        size = layer.size * POINTS_PER_PIXEL
        if layer.is_line:
            return {"color": color, "linewidth": size, "linestyle": layer.style, "marker": ""}
        is_ring = layer.style == "ring"
        return {
            "linestyle": "none",
            "marker": _MARKERS[layer.style],
            "markersize": size * _SHRINK.get(layer.style, 1.0),
            "markerfacecolor": "none" if is_ring else color,
            "markeredgecolor": color if is_ring else self._color(palette.PAPER),
            "markeredgewidth": 1.2 if is_ring else 0.6 * layer.has_rim,
        }

    def _color(self, color: str) -> str:
        """Ink and paper follow the user's matplotlib style."""
        style = {palette.INK: mpl.rcParams["text.color"], palette.PAPER: self._ax.get_facecolor()}
        return to_hex(style.get(color, color))

    def _add_name(self) -> Text:
        size = FONT_SIZE * POINTS_PER_PIXEL * 0.95
        text = self._ax.text(0, 0, "", ha="center", va="center", size=size, zorder=4, **_PLAIN)
        text.set_in_layout(False)
        return text

    def _add_legend(self) -> None:
        entries = [layer for scene in scenes_on(self._ax) for layer in scene.fixed.legend]
        if not entries:
            return
        corner: Any = legend_corner(self.scene)[0]
        legend = self._ax.legend(
            [Line2D([], [], **self._look(layer)) for layer in entries],
            ["-"] * len(entries),  # matplotlib would drop a name that starts with an underscore
            loc=corner,
            fontsize=FONT_SIZE * POINTS_PER_PIXEL,
            edgecolor="none",
        )
        for text, layer in zip(legend.get_texts(), entries, strict=True):
            text.set(text=layer.title, **_PLAIN)

    def _legend_room(self) -> list[Box]:
        ax, legend = self._ax, self._ax.get_legend()
        if legend is None or not self._names:
            return []
        corners = legend.get_window_extent().transformed(ax.transAxes.inverted()).get_points()
        left, bottom, right, top = (corners * self.scene.size).ravel()
        return [(left, bottom, right, top)]


def scenes_on(ax: Axes) -> list[Scene]:
    return [artist.scene for artist in ax.artists if isinstance(artist, SceneArtist)]


def _size(ax: Axes) -> Size:
    box = ax.bbox.transformed(ax.figure.dpi_scale_trans.inverted())
    return box.width * PIXELS_PER_INCH, box.height * PIXELS_PER_INCH


def _dress(ax: Axes, scene: Scene) -> None:
    x_range, y_range = scene.ranges
    ax.set(xlim=x_range, ylim=y_range, xlabel=scene.notation.risk, ylabel=scene.notation.reward)
    if scene.display.aspect_ratio is not None:
        ax.set_box_aspect(1 / scene.display.aspect_ratio)
    for axis in ax.xaxis, ax.yaxis:
        locator = _RoundTicks(axis, scene.notation)
        axis.set_major_locator(locator)
        axis.set_major_formatter(_TickLabels(locator))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(True, color=palette.GREY, alpha=0.25, linewidth=0.6)
    ax.set_axisbelow(True)


class _RoundTicks(Locator):
    def __init__(self, axis: Axis, notation: Notation) -> None:
        self._axis, self.notation = axis, notation

    def ticks(self) -> Ticks:
        name = "x" if self._axis is self._axis.axes.xaxis else "y"
        low, high = sorted(self._axis.get_view_interval())
        return self.notation.ticks((low, high), _size(self._axis.axes)[name == "y"], name)

    def __call__(self) -> list[float]:
        return list(self.ticks().values)


class _TickLabels(Formatter):
    def __init__(self, locator: _RoundTicks) -> None:
        self._locator = locator

    def __call__(self, value: float, pos: int | None = None) -> str:
        ticks = self._locator.ticks()
        if np.isclose(ticks.values, value, rtol=1e-13, atol=0).any():
            label = Ticks((value,), ticks.spec).labels[0]
        else:  # a tick of the user's own, or the pointer's position, may need more digits
            label = self._locator.notation.text(value)
        if mpl.rcParams["text.usetex"]:
            return label.replace("%", r"\%").replace("−", "$-$")
        return label
