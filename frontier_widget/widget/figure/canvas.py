"""The bqplot figure: it draws the scene, and passes on what the mouse does."""

from functools import partial
from typing import Any

import bqplot
import numpy as np

from ...frontier import Portfolios
from ...scene import palette
from ...scene.layers import Layer
from ...scene.name_placement import FONT_SIZE
from ...scene.scene import Scene
from .. import frames, summary
from ..controls import markup
from ..controls.elements import box, html, update
from ..controls.release import release
from ..controls.wiring import Wiring
from ..state import screen
from .axis import new_axes, set_axis
from .marks import mark_state, new_mark
from .probe import Probe

_HOLDINGS_IN_TOOLTIP = 5


class Canvas:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._widget = wiring, wiring.widget
        self._x, self._y = new_axes()
        self._scales = {"x": self._x.scale, "y": self._y.scale}
        self._marks: dict[str, bqplot.Mark] = {}
        self._layers: dict[str, Layer] = {}
        self._names = bqplot.Label(
            scales=self._scales,
            colors=[markup.themed(palette.INK)],
            default_size=FONT_SIZE,
            font_weight="normal",
            align="middle",
        )
        self.figure = bqplot.Figure(
            axes=[self._x, self._y], marks=[self._names], padding_y=0, display_toolbar=False
        )
        self._tooltip, probe = html(), Probe()
        self.box = box("fw-plot", self.figure, probe)
        probe.on_msg(wiring.guarded(lambda _, message, __: self._hear(message)))
        for name, scale in self._scales.items():
            scale.observe(wiring.guarded(partial(self._follow_scale, name)), ["min", "max"])

    def parts(self) -> list[Any]:
        return [self.box, self._tooltip, self._names, self._x, self._y, self._marks]

    def draw(self, scene: Scene, last: Scene | None) -> None:
        """Send only what differs from the `last` scene."""
        has_new_frame = last is None or scene.fixed is not last.fixed
        if has_new_frame:
            self._frame(scene)
        self._draw_layers(scene.layers)
        if has_new_frame or (last and scene.size != last.size):
            for axis in zip((self._x, self._y), scene.ranges, scene.ticks, strict=True):
                set_axis(*axis)
            labels = scene.labels()
            text, x, y = (np.array([label[i] for label in labels]) for i in range(3))
            update(self._names, text=text, x=x, y=y)

    def _frame(self, scene: Scene) -> None:
        (x_range, y_range), notation = scene.ranges, scene.notation
        # Room for the densest ticks at any size: a margin that followed the size could loop.
        left = max(64, 16 * int((notation.ticks(y_range, np.inf, "y").width + 48) // 16))
        right = max(20, int(notation.ticks(x_range, np.inf, "x").width / 2))
        margin = {"top": 10, "right": right, "bottom": 48, "left": left}
        update(self._x, label=notation.risk)
        update(self._y, label=notation.reward, label_offset=f"{left - 15}px")
        update(self.figure, fig_margin=margin)
        update(self.figure.layout, **screen.css_size(scene.display.aspect_ratio, margin))

    def _draw_layers(self, layers: list[Layer]) -> None:
        before, drawn = self._marks, self._layers
        self._layers = {layer.key: layer for layer in layers}
        self._marks = {
            layer.key: before.get(layer.key) or self._new_mark(layer) for layer in layers
        }
        for layer in layers:
            if layer is not drawn.get(layer.key):
                update(self._marks[layer.key], **mark_state(layer))
        if list(before) != list(self._marks):
            ours = [*before.values(), self._names]
            theirs = [mark for mark in self.figure.marks if mark not in ours]
            self.figure.marks = [*self._marks.values(), self._names, *theirs]
            gone = [mark for key, mark in before.items() if key not in self._marks]
            release(gone, keep=[self._tooltip, *self._scales.values()])

    def _new_mark(self, layer: Layer) -> bqplot.Mark:
        mark, guarded = new_mark(layer, self._scales), self._wiring.guarded
        if not layer.is_line and layer.key != "selected":
            mark.tooltip = self._tooltip
            mark.on_hover(guarded(partial(self._hover, layer.key)))
            mark.on_element_click(guarded(partial(self._click, layer.key)))
            mark.observe(guarded(self._leave), "hovered_point")
        return mark

    def _pointed_at(self, key: str, event: dict[str, Any]) -> Portfolios | None:
        """None if the marker has gone since the browser saw it."""
        layer, index = self._layers.get(key), event["data"]["index"]
        if layer is None or layer.portfolios is None or index >= len(layer):
            return None
        return layer.portfolios[index]

    def _hover(self, key: str, _: Any, event: dict[str, Any]) -> None:
        if (portfolio := self._pointed_at(key, event)) is None:
            return
        layer, scene, held = self._layers[key], self._wiring.scene, []
        if portfolio.has_weights and key != "assets" and scene.plotted is not None:
            ours = scene.plotted.colors if portfolio.assets == scene.plotted.frontier.assets else {}
            held = [
                (
                    ours.get(i, palette.GREY),
                    portfolio.assets[i],
                    summary.weight(portfolio.weights[i]),
                )
                for i in frames.largest(portfolio.weights, _HOLDINGS_IN_TOOLTIP)[0].tolist()
            ]
        title = layer.names[event["data"]["index"]] if layer.names else layer.title
        self._tooltip.value = markup.tooltip(title, summary.figures(portfolio, scene), held)
        self._widget.set_trait("hovered", portfolio)

    def _leave(self, change: Any) -> None:
        if change.new is None:
            self._widget.set_trait("hovered", None)

    def _click(self, key: str, _: Any, event: dict[str, Any]) -> None:
        widget, portfolio = self._widget, self._pointed_at(key, event)
        if portfolio is None or key == "assets" or portfolio.assets != widget.frontier.assets:
            return
        with widget.hold_trait_notifications():
            widget.selected, widget.panels = portfolio, (*widget.panels, "holdings")

    def _hear(self, message: dict[str, Any]) -> None:
        widget = self._widget
        if message["event"] == "size":
            width, height = map(float, message["size"])
            widget._reported_size = width, height
            if widget._reported_size != widget.plot_size:
                widget.set_trait("plot_size", widget._reported_size)
        elif message["event"] == "reset":
            widget.reset_view()
        elif widget.frontier is not None:
            with widget.hold_trait_notifications():
                for name, (low, high) in zip("xy", self._wiring.scene.ranges, strict=True):
                    ends = [low + fraction * (high - low) for fraction in message[name]]
                    setattr(widget, f"{name}_range", ends)

    def _follow_scale(self, name: str, _: Any) -> None:
        """Someone else moved a scale: the user's own code, or a bqplot interaction."""
        low, high = self._scales[name].min, self._scales[name].max
        if None in (low, high):
            setattr(self._widget, f"{name}_range", None)
        elif low < high:  # or else the other end is about to move too
            setattr(self._widget, f"{name}_range", (low, high))
