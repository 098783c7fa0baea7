"""The one row of controls above the plot."""

import ipywidgets

from ..scene.options import Display
from .controls.elements import box, named, update
from .controls.wiring import Wiring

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
    def __init__(self, wiring: Wiring, tabs: list[ipywidgets.Widget]) -> None:
        count = wiring.widget.num_dots
        self._mode = ipywidgets.Dropdown(options=list(_MODES.items()), _dom_classes=["fw-mode"])
        self._count = ipywidgets.IntSlider(
            count, min=2, max=max(_SLIDER_END, count), description="Dots", _dom_classes=["fw-count"]
        )
        named(self._mode, "Where the dots go")
        wiring.assigns(self._mode, "dot_mode")
        wiring.assigns(self._count, "num_dots")
        reset = ipywidgets.Button(
            description="Fit",
            tooltip="Reset the view. Ctrl and scroll to zoom, drag to pan, double-click to reset",
            _dom_classes=["fw-reset"],
        )
        wiring.on_click(reset, wiring.widget.reset_view)
        self.box = box("fw-toolbar", self._mode, self._count, reset, box("fw-tabs", *tabs))

    def draw(self, shown: Display) -> None:
        update(self._mode, value=shown.dot_mode)
        is_fixed = shown.dot_mode in ("curve", "corners") or shown.dot_pattern is not None
        update(self._count, max=max(self._count.max, shown.num_dots))
        update(self._count, value=shown.num_dots, disabled=is_fixed)
