"""Draws a scene on matplotlib axes, and draws it afresh whenever they are rendered."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ...scene.layers import Layer, leader_lines
from ...scene.name_placement import UNIT_BOX, inside
from ...scene.naming import printable
from ...scene.scene import Scene
from ..legend_room import ICON_WIDTH
from ..paper import SMALL_PIXELS, SMALL_TEXT, legend_entries, scaled
from . import guest, styles
from .fonts import plain_text
from .legends import LegendKeeper

_NAMES_DEPTH = 4  # matplotlib's zorder: over lines and markers, and under a legend
_HEADROOM = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0)  # shares of the return axis to try adding for a legend


class SceneArtist(Artist):
    """Draws nothing itself. It comes first, and moves the others to suit the axes as they are."""

    legend: LegendKeeper
    _drawn: dict[str, Any]

    def __init__(self, ax: Axes, scene: Scene, owns_figure: bool = False) -> None:
        """With `owns_figure`, the caller lays the figure out around a legend below the axes."""
        super().__init__()
        self._ax, self._owns_figure, self._earlier = ax, owns_figure, artists_on(ax)
        self.scene = scene = replace(scene, on_paper=True, size=guest.plot_size(ax))
        labels = {a.get_label() for other in self._earlier for a in other._drawn.values()}
        self.legend = LegendKeeper(ax, self._earlier[-1].legend if self._earlier else None, labels)
        self.set_zorder(-np.inf)
        guest.dress(ax, scene, [other.scene for other in self._earlier])
        ax.add_artist(self).set_clip_on(False)  # or else a layout would not ask for its size
        self._drawn = {
            layer.key: self._add(layer, depth)
            for depth, layer in enumerate(scene.layers)
            if len(layer) or layer.in_legend
        }
        self._names = [self._add_name() for _ in scene.fixed.named[0]]
        self._leaders = self._add(leader_lines([]), 0) if self._names else None
        self.legend.names += filter(None, [*self._names, self._leaders])
        guest.make_room(ax, scene, self)
        self._follow_layers()
        self._add_legend()
        self.follow_axes()

    def draw(self, renderer: Any) -> None:
        self.follow_axes()

    def get_tightbbox(self, renderer: Any = None) -> None:
        """A layout asks this before it measures the legend, which may have to move out first."""
        self._follow_layers()
        self._move_legend()

    def follow_axes(self) -> None:
        if min(guest.plot_size(self._ax)) > 0:
            self._follow_layers()
            self._move_legend()
            self._place_names()

    def _follow_layers(self) -> None:
        ax = self._ax
        ax.apply_aspect()
        (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        display = replace(self.scene.display, x_range=(left, right), y_range=(bottom, top))
        size, last = guest.plot_size(ax), self.scene.fixed
        if min(size) <= 0:
            return
        scene = self.scene = replace(self.scene, display=display, size=size, last_fixed=last)
        for layer in scene.layers:
            artist, layer = self._drawn.get(layer.key), scaled(layer, size)
            if isinstance(artist, Line2D):
                artist.set_data(*layer.points)
            elif isinstance(artist, PathCollection):
                style = styles.marker_style(ax, layer)
                artist.set_offsets(np.column_stack(layer.points))
                artist.set(sizes=[style["markersize"] ** 2], linewidth=style["markeredgewidth"])
                # A marker on an axis, such as a riskless portfolio's, should show whole.
                artist.set_clip_on(not inside(scene.fixed.fractions(layer.points), UNIT_BOX).all())

    def _add(self, layer: Layer, depth: int) -> Any:
        ax, layer, key = self._ax, scaled(layer, self.scene.size), printable(layer.key)
        # The label serves a legend that the user makes later.
        label = printable(layer.title).replace("$", r"\$") if layer.in_legend else f"_{key}"
        common: dict[str, Any] = {"gid": key, "label": label, "zorder": 2 + depth / 1000}
        if layer.is_line:
            return ax.plot(*layer.points, **styles.line_style(ax, layer), **common)[0]
        if layer.is_band:
            common["zorder"] = 1  # under the user's lines too
            return ax.fill(*layer.points, **styles.band_style(layer), **common)[0]
        style = styles.marker_style(ax, layer)
        return ax.scatter(
            *layer.points,
            marker=style["marker"],
            facecolors=style["markerfacecolor"],
            edgecolors=style["markeredgecolor"],
            alpha=layer.opacity,
            in_layout=False,
            **common,
        )

    def _add_name(self) -> Text:
        ax = self._ax
        text = ax.text(0, 0, "", va="center", size=SMALL_TEXT, zorder=_NAMES_DEPTH)
        text.set_in_layout(False)
        return text

    def _place_names(self) -> None:
        ax, scene = self._ax, self.scene
        if self._leaders is None:
            return
        later = artists_on(ax)[len(self._earlier) :]
        movable = [part for artist in later for part in (*artist._names, artist._leaders)]
        fixed = [text for text in ax.texts if text not in movable and text.get_text()]
        boxes = [guest.box_of(ax, a) for a in (*fixed, ax.get_legend()) if a and a.get_visible()]
        ink = guest.ink_on(ax, [*self._drawn.values(), *filter(None, movable)])
        written = {place for other in self._earlier for place in _named_places(other.scene)}
        repeated = {place[0] for place in _named_places(scene) & written}
        labels = [
            label for label in scene.labels(boxes, SMALL_PIXELS, ink) if label.text not in repeated
        ]
        for text in self._names:
            text.set_visible(False)
        for text, label in zip(self._names, labels, strict=False):
            text.set(position=(label.edge_std, label.mean), ha=label.edge, visible=True)
            text.set(**plain_text(label.text))
        self._leaders.set_data(*leader_lines(labels).points)

    def _add_legend(self) -> None:
        scenes, width = [artist.scene for artist in artists_on(self._ax)], self.scene.size[0]
        has_company = len(scenes) > 1 or self.legend.joins_others
        entries: dict[tuple[str, str, str], Layer] = {}  # scenes may share an entry
        for scene in scenes:
            layers = scene.fixed.listed if has_company else scene.fixed.legend
            for entry in legend_entries(scene, layers, max(width - ICON_WIDTH / 3, ICON_WIDTH)):
                entries.setdefault((entry.title, entry.style, entry.color), entry)
        self.legend.show(list(entries.values()))
        if self._has_layout:
            self.legend.fit_below(width)
        elif self._ax.get_autoscaley_on() and not self.legend.has_room():
            self._add_headroom()

    def _add_headroom(self) -> None:
        """Lower the return axis under the data, as nothing would keep a legend below it in view."""
        ax = self._ax
        (left, _), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        held = ax.dataLim.get_points().copy()
        for share in _HEADROOM:
            lowered = bottom - share * (top - bottom)
            ax.update_datalim([(left, lowered)], updatex=False)
            self.sticky_edges.y.append(lowered)
            ax.autoscale_view()
            self._follow_layers()
            if self.legend.has_room():
                return
        ax.dataLim.set_points(held)  # it did not help
        ax.autoscale_view()

    @property
    def _has_layout(self) -> bool:
        """Whether the figure makes room for what lies outside the axes."""
        return self._owns_figure or self._ax.figure.figure.get_layout_engine() is not None

    def _move_legend(self) -> None:
        artists_on(self._ax)[-1].legend.move(self._has_layout, self._owns_figure)


def artists_on(ax: Axes) -> list[SceneArtist]:
    return [artist for artist in ax.artists if isinstance(artist, SceneArtist)]


def _named_places(scene: Scene) -> set[tuple[str, float, float]]:
    names, fractions = scene.fixed.named
    return {(name, x, y) for name, (x, y) in zip(names, fractions.tolist(), strict=True)}
