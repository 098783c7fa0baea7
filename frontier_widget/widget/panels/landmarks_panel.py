"""Switches for the landmarks, and the list of overlays."""

from typing import Any

import ipywidgets

from ...scene.scene import Scene
from ..controls.elements import NumberField, box, button, caption, named, show
from .base import Panel

_SWITCHES = {
    "show_assets": "Individual assets",
    "show_min_variance": "Minimum variance",
    "show_inefficient": "Inefficient branch",
    "show_segments": "Segments in colour",
    "show_portfolios": "My portfolios",
    "show_unrestricted": "Unrestricted frontier",
    "show_tangency": "Tangency and capital market line",
}


class LandmarksPanel(Panel):
    name, tab, title = "landmarks", "Plot", "Landmarks"
    purpose = "What else is on the plot?"

    def build(self) -> list[ipywidgets.Widget]:
        self._switches = {
            name: ipywidgets.Checkbox(description=text, indent=False)
            for name, text in _SWITCHES.items()
        }
        self._rate = NumberField("The riskless rate, in the units of the return axis", "none")
        self._borrowing = NumberField("The rate for borrowing, if it is higher", "same")
        self._overlays = named(ipywidgets.Dropdown(), "Frontiers and portfolios laid over the plot")
        remove = button("Remove", "Remove this overlay")
        self._removal = box("fw-row", caption("Overlays"), self._overlays, remove)
        for name, switch in self._switches.items():
            if name != "show_tangency":
                self.wiring.assigns(switch, name)
        self.wiring.on_change(self._switches["show_tangency"], self._switch_tangency)
        self.wiring.on_change(
            self._rate, lambda _: setattr(self.widget, "risk_free", self._rate.number)
        )
        self.wiring.on_change(self._borrowing, lambda _: self._borrow(self._borrowing.number))
        self.wiring.on_click(remove, lambda: self.widget.remove_overlay(self._overlays.value))
        return [
            box("fw-switches", *self._switches.values()),
            box(
                "fw-row",
                caption("Riskless rate"),
                self._rate,
                caption("borrow at"),
                self._borrowing,
            ),
            self._removal,
        ]

    def inputs(self, scene: Scene) -> Any:
        return scene.display, scene.plotted, scene.overlays, self.widget.message

    def draw(self, scene: Scene) -> None:
        plotted = self.plotted
        shown, names = scene.display, tuple(scene.overlays)
        for name, switch in self._switches.items():
            lacks_rate = name == "show_tangency" and shown.risk_free is None
            switch.value = getattr(shown, name) and not lacks_rate
        for name in "show_assets", "show_inefficient":
            show(self._switches[name], plotted.problem is not None)
        show(self._switches["show_portfolios"], any(o.is_own for o in scene.overlays.values()))
        self._rate.show(shown.risk_free, scene.notation.percent)
        self._borrowing.show(shown.borrow_rate, scene.notation.percent)
        limits = plotted.problem and plotted.problem.limits
        show(self._switches["show_unrestricted"], limits and (limits.costs or not limits.is_convex))
        if names != self._overlays.options:
            self._overlays.options = names
            self._overlays.value = names[-1] if names else None
        show(self._removal, names)

    def _borrow(self, rate: float | None) -> None:
        widget = self.widget
        with widget.hold_trait_notifications():
            widget.borrow_rate = rate
            if rate is not None and widget.risk_free is None:
                widget.risk_free = min(rate, 0.0)

    def _switch_tangency(self, is_on: bool) -> None:
        widget = self.widget
        with widget.hold_trait_notifications():
            widget.show_tangency = is_on
            if is_on and widget.risk_free is None:
                widget.risk_free = 0.0
