"""The legend of matplotlib axes: the user's entries, then ours, where they hide nothing."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.text import Text

from ...arrays import Array
from ...scene.layers import Layer
from ...scene.name_placement import Box
from ..legend_room import best_place, columns_in
from ..paper import SMALL_TEXT
from . import styles
from .fonts import plain_text
from .guest import box_of, ink_on, plot_size

_OUR_STYLE: dict[str, Any] = {"fontsize": SMALL_TEXT, "edgecolor": "none", "columnspacing": 1.2}
_ICON_LENGTH = 3.0  # in ems: enough for dashes to show on both sides of a dot
_BEST = 0  # matplotlib's code for a legend whose place nobody chose
_GAP_BELOW = 2.0  # pixels between the title of the risk axis and a legend under it


class LegendKeeper:
    """Makes the legend, and moves it for as long as the user has not placed it."""

    def __init__(self, ax: Axes, earlier: "LegendKeeper | None", ours: Collection[str]) -> None:
        """`ours` are the labels of the artists that earlier scenes have put on these axes."""
        self._ax, legend = ax, ax.get_legend()
        self._entries: list[Layer] = []
        self._legend: Legend | None = None
        self._place: Any = None  # the last that we chose
        self._is_below = False
        self._style: dict[str, Any] = _OUR_STYLE
        self._theirs: list[tuple[Any, Text]] = []
        self.names: list[Artist] = []  # and their leaders: they make way for the legend
        if earlier is not None:
            self.names = earlier.names
        handles, labels = ax.get_legend_handles_labels()
        if earlier is not None and legend is earlier._legend:
            self._theirs, self._style = earlier._theirs, earlier._style
            earlier._legend = None
        elif legend is not None:
            # An icon is only part of some handles, such as those of error bars.
            whole = {
                label: h
                for h, label in zip(handles, labels, strict=True)
                if labels.count(label) == 1
            }
            pairs = zip(legend.legend_handles, legend.get_texts(), strict=True)
            self._theirs = [(whole.get(text.get_text(), icon), text) for icon, text in pairs]
            self._style = _style_of(legend)
        if not self.joins_others:
            texts = (Text(text=label, size=SMALL_TEXT) for label in labels)
            self._theirs = list(zip(handles, texts, strict=True))
        self._theirs = [
            pair for pair in self._theirs if pair[0] is not None and pair[1].get_text() not in ours
        ]

    @property
    def joins_others(self) -> bool:
        """Whether the user has a legend, in which even a lone frontier should have its entry."""
        return self._style is not _OUR_STYLE

    def show(self, entries: Sequence[Layer]) -> None:
        self._entries = list(entries)
        if entries:
            self._make(1)

    def has_room(self) -> bool:
        """Whether it can stay in the plot area and hide nothing."""
        return not self._is_movable() or self._inside()[1]

    def fit_below(self, width: float) -> None:
        """If the plot area has no room for it, keep it below from now on, at most `width` wide."""
        if self._is_movable() and not self.has_room():
            self._make(columns_in(width, self._entries))
            self._is_below = True

    def move(self, may_leave: bool, is_centred_on_figure: bool) -> None:
        """Put it where it hides nothing. If it `may_leave` the plot area, that may be below."""
        if self._legend is None or not self._is_movable():
            return
        ax, size = self._ax, plot_size(self._ax)
        (left, bottom, right, top), is_free = self._inside()
        if may_leave and (self._is_below or not is_free):
            middle = size[0] / 2
            if is_centred_on_figure:
                whole = box_of(ax, ax.figure)
                middle = (whole[0] + whole[2]) / 2
            under = ax.xaxis.get_tightbbox() or ax.bbox
            floor = min((under.y0 - ax.bbox.y0) / ax.bbox.height * size[1], 0.0)
            left, bottom = middle - (right - left) / 2, floor - _GAP_BELOW - (top - bottom)
        self._place = left / size[0], bottom / size[1]
        self._legend.set_loc(self._place)

    def _inside(self) -> tuple[Box, bool]:
        ax = self._ax
        assert self._legend is not None
        left, bottom, right, top = box_of(ax, self._legend)
        notes = [
            box_of(ax, text) for text in ax.texts if text.get_text() and text not in self.names
        ]
        ink = np.vstack([ink_on(ax, self.names), *map(_across, notes)])
        return best_place((right - left, top - bottom), plot_size(ax), ink)

    def _is_movable(self) -> bool:
        legend = self._legend
        if legend is None or legend is not self._ax.get_legend():
            return False
        placement = _placement(legend)
        return placement["loc"] == self._place and placement["bbox_to_anchor"] is None

    def _make(self, columns: int) -> None:
        ax, count = self._ax, len(self._theirs)
        handles = [handle for handle, _ in self._theirs]
        handles += [styles.icon(ax, entry) for entry in self._entries]
        style = {"ncols": columns, "handlelength": _ICON_LENGTH, **self._style}
        if style.get("loc", _BEST) == _BEST:
            style["loc"] = self._place = (0.0, 0.0)
        # The texts come afterwards, as matplotlib would drop one that starts with an underscore.
        legend = self._legend = ax.legend(handles, ["-"] * len(handles), **style)
        for text, (_, theirs) in zip(legend.get_texts(), self._theirs, strict=False):
            text.set(text=theirs.get_text(), color=theirs.get_color())
            text.set_fontproperties(theirs.get_fontproperties())
        for text, entry in zip(legend.get_texts()[count:], self._entries, strict=True):
            text.set(**plain_text(entry.title))


def _across(box: Box) -> Array:
    return np.linspace(box[:2], box[2:], 12)


def _placement(legend: Legend) -> dict[str, Any]:
    """matplotlib has no public way to read these back."""
    state = vars(legend)
    return {"loc": state.get("_loc_real", _BEST), "bbox_to_anchor": state.get("_bbox_to_anchor")}


def _style_of(legend: Legend) -> dict[str, Any]:
    frame, title = legend.get_frame(), legend.get_title()
    style = {
        "loc": _placement(legend)["loc"],
        "ncols": vars(legend).get("_ncols", 1),
        "prop": legend.prop,
        "title": title.get_text() or None,
        "title_fontproperties": title.get_fontproperties(),
        "frameon": legend.get_frame_on(),
        "facecolor": frame.get_facecolor(),
        "edgecolor": frame.get_edgecolor(),
        "framealpha": frame.get_alpha(),
    }
    if (anchor := _placement(legend)["bbox_to_anchor"]) is not None:
        to_axes = legend.axes.transAxes.inverted()
        style["bbox_to_anchor"] = anchor.transformed(to_axes).bounds
    return style
