"""The one row of controls above the plot."""

from functools import partial
from typing import TYPE_CHECKING

import ipywidgets

from ...scene.options import Display
from ..panels import PANELS
from .elements import box, show, update

if TYPE_CHECKING:
    from ..view import View

_MODES = {
    "Even along the curve": "arc_length",
    "Even in return": "mean",
    "Even in risk": "std",
    "Even in risk tolerance": "risk_tolerance",
    "Corner portfolios": "corners",
    "Curve only": "curve",
}
_SLIDER_END = 100


class Toolbar:
    def __init__(self, view: "View") -> None:
        self._widget = widget = view.widget
        self._mode = ipywidgets.Dropdown(
            options=_MODES, tooltip="Where the dots go", _dom_classes=["fw-mode"]
        )
        self._count = ipywidgets.IntSlider(
            widget.num_dots, min=2, max=max(_SLIDER_END, widget.num_dots), description="Dots"
        ).add_class("fw-count")
        self._reset = ipywidgets.Button(
            icon="home",
            tooltip="Reset the view. Scroll to zoom, drag to pan, double-click to reset",
            _dom_classes=["fw-reset"],
        )
        self._tabs = {
            name: ipywidgets.ToggleButton(
                description=name.title(),
                icon=panel.icon,
                tooltip=f"{name.title()}: {panel.purpose}",
                _dom_classes=["fw-tab", f"fw-tab-{name}"],
            )
            for name, panel in PANELS.items()
        }
        view.assigns(self._mode, "dot_mode")
        view.assigns(self._count, "num_dots")
        view.on_click(self._reset, widget.reset_view)
        for name, tab in self._tabs.items():
            view.on_change(tab, partial(self._toggle, name))
        tabs = box("fw-tabs", *self._tabs.values(), self._reset)
        self.box = box("fw-toolbar", self._mode, self._count, tabs)

    def show_dots(self, shown: Display) -> None:
        update(self._mode, value=shown.dot_mode)
        is_fixed = shown.dot_mode in ("curve", "corners") or shown.dot_pattern is not None
        update(self._count, max=max(self._count.max, shown.num_dots))
        update(self._count, value=shown.num_dots, disabled=is_fixed)

    def show_tabs(self, offered: list[str]) -> None:
        for name, tab in self._tabs.items():
            update(tab, value=name in self._widget.panels)
            show(tab, name in offered)

    def _toggle(self, name: str, is_open: bool) -> None:
        others = [other for other in self._widget.panels if other != name]
        self._widget.panels = [*others, name] if is_open else others
