"""What the mouse and the keys do on the plot."""

from functools import partial
from typing import Any

import bqplot
import numpy as np

from ...frontier import Portfolios
from ...scene import palette
from ...scene.layers import Layer
from .. import frames, picking, summary
from ..controls import markup
from ..controls.elements import html
from ..controls.wiring import Message, Wiring

_HOLDINGS_IN_TOOLTIP = 5
_REACH = 10  # pixels from a curve or a marker within which a click is on it
_OVERSHOOT = 0.5  # of the plot area: how far beyond it a marker follows the pointer


class Pointer:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._widget = wiring, wiring.widget
        self.tooltip = html()
        self._grip: tuple[Any, tuple[str, Any] | None] | None = None  # a drag's start, and asset
        wiring.hear("size", self._resize)
        wiring.hear("view", self._move_view)
        wiring.hear("reset", lambda _: self._widget.reset_view())
        wiring.hear("click", self._click_curve)
        wiring.hear("drag", self._drag)
        wiring.hear("step", self._step)
        wiring.hear("clear", lambda _: setattr(self._widget, "selected", None))

    def watch(self, mark: bqplot.Scatter, layer: Layer) -> None:
        guarded = self._wiring.guarded
        if layer.portfolios is not None or not len(layer):  # an empty one may yet get some
            mark.tooltip = self.tooltip
        mark.on_hover(guarded(partial(self._hover, layer.key)))
        mark.on_element_click(guarded(partial(self._click_marker, layer.key)))
        mark.observe(guarded(self._leave), "hovered_point")

    def _layer(self, key: str) -> Layer | None:
        return next((layer for layer in self._wiring.scene.layers if layer.key == key), None)

    def _pointed_at(self, key: str, event: Message) -> Portfolios | None:
        """None if the marker has gone since the browser saw it."""
        layer, index = self._layer(key), event["data"]["index"]
        if layer is None or layer.portfolios is None or index >= len(layer):
            return None
        return layer.portfolios[index]

    def _hover(self, key: str, _: Any, event: Message) -> None:
        layer, portfolio = self._layer(key), self._pointed_at(key, event)
        if layer is None or portfolio is None:
            return
        scene, held = self._wiring.scene, []
        if portfolio.has_weights and key != "assets" and (plotted := scene.plotted):
            is_ours, weights = portfolio.assets == plotted.frontier.assets, portfolio.weights
            for i in frames.largest(weights, _HOLDINGS_IN_TOOLTIP)[0].tolist():
                color = plotted.color_of(i) if is_ours else palette.GREY
                held.append((color, portfolio.assets[i], summary.weight(weights[i])))
        title = layer.names[event["data"]["index"]] if layer.names else layer.title
        hint = "Drag it to change the assumption" if key == "assets" else ""
        self.tooltip.value = markup.tooltip(title, summary.figures(portfolio, scene), held, hint)
        self._widget.set_trait("hovered", portfolio)

    def _leave(self, change: Any) -> None:
        if change.new is None:
            self._widget.set_trait("hovered", None)

    def _click_marker(self, key: str, _: Any, event: Message) -> None:
        portfolio, frontier = self._pointed_at(key, event), self._widget.frontier
        if portfolio is not None and key != "assets" and portfolio.assets == frontier.assets:
            self._widget._choose(portfolio)

    def _click_curve(self, message: Message) -> None:
        if (found := picking.on_curves(self._wiring.scene, message["at"], _REACH)) is not None:
            self._widget._choose(found)

    def _step(self, message: Message) -> None:
        widget = self._widget
        if widget.frontier is not None:
            overlay = None if widget.selected is None else widget._owner().overlay
            widget._choose(picking.next_dot(self._wiring.scene, message["by"], overlay))

    def _drag(self, message: Message) -> None:
        """An asset's marker changes its assumptions. Any other slides the selection along."""
        try:
            if self._grip is None or self._grip[0] != message["start"]:
                self._grip = message["start"], self._asset_at(message["start"])
            scene, asset = self._wiring.scene, self._grip[1]
            if asset is not None:
                name, offset = asset
                low, high = np.array(scene.ranges).T
                place = np.clip(np.add(message["at"], offset), -_OVERSHOOT, 1 + _OVERSHOOT)
                std, mean = low + place * (high - low)
                self._widget.move_asset(name, std=float(std), mean=float(mean))
                if message["is_last"] and not ((place > 0) & (place < 1)).all():
                    self._widget.reset_view()
            elif (found := picking.on_curves(scene, message["at"], np.inf)) is not None:
                self._widget._choose(found, opens_holdings=message["is_last"])
        finally:
            if message["is_last"]:
                self._grip = None
            self._wiring.probe.send({"event": "dragged"})

    def _asset_at(self, place: list[float]) -> tuple[str, Any] | None:
        """The asset whose marker is there, and the way from there to the marker's centre."""
        scene, layer = self._wiring.scene, self._layer("assets")
        if layer is None or not len(layer):
            return None
        offsets = scene.fixed.fractions(layer.points) - place
        distances = np.hypot(*(offsets * scene.size).T)
        nearest = int(distances.argmin())
        return (layer.names[nearest], offsets[nearest]) if distances[nearest] < layer.size else None

    def _resize(self, message: Message) -> None:
        width, height = map(float, message["size"])
        self._widget._reported_size = width, height
        if (width, height) != self._widget.plot_size:
            self._widget.set_trait("plot_size", (width, height))

    def _move_view(self, message: Message) -> None:
        widget = self._widget
        if widget.frontier is not None:
            with widget.hold_trait_notifications():
                for name, (low, high) in zip("xy", self._wiring.scene.ranges, strict=True):
                    ends = [low + fraction * (high - low) for fraction in message[name]]
                    setattr(widget, f"{name}_range", ends)
