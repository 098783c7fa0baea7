"""The axis ranges, the aspect ratio, the number format and the frontier's name."""

from functools import partial
from typing import Any

import ipywidgets

from ...scene.options import AXIS_FORMATS
from ...scene.scene import Scene
from .. import summary
from ..controls import markup
from ..controls.elements import NumberField, box, caption, html, named
from .base import Panel

_MOUSE = "To zoom, scroll with Ctrl held or after a click on the plot. Drag it to pan."


class AxesPanel(Panel):
    name, tab, title = "axes", "Plot", "Axes"
    purpose = "How is the plot drawn?"

    def build(self) -> list[ipywidgets.Widget]:
        self._ends = [
            [
                NumberField(f"{end} {name}. Leave it empty to fit the data.")
                for end in ("Least", "Most")
            ]
            for name in ("risk", "return")
        ]
        self._shape = NumberField("Width over height, such as 5/4. Empty fills the cell.", "fill")
        formats = [(name.title(), name) for name in AXIS_FORMATS]
        self._format = named(ipywidgets.Dropdown(options=formats), "How numbers are written")
        self._label = ipywidgets.Text(placeholder="by its limits", continuous_update=False)
        self._stretch = html()
        self.wiring.on_change(
            named(self._label, "Name of the frontier in the legend"),
            lambda text: setattr(self.widget, "label", text.strip() or None),
        )
        for axis, fields in enumerate(self._ends):
            for end, field in enumerate(fields):
                self.wiring.on_change(field, partial(self._set_end, axis, end))
        self.wiring.on_change(
            self._shape, lambda _: setattr(self.widget, "aspect_ratio", self._shape.number)
        )
        self.wiring.assigns(self._format, "axis_format")
        (left, right), (bottom, top) = self._ends
        return [
            box("fw-row", caption("Risk"), left, caption("to"), right),
            box("fw-row", caption("Return"), bottom, caption("to"), top),
            box("fw-row", caption("Aspect ratio"), self._shape, caption("numbers"), self._format),
            box("fw-row", caption("Name"), self._label),
            self._stretch,
        ]

    def inputs(self, scene: Scene) -> Any:
        return scene.display, scene.ranges, scene.size, scene.notation, self.widget.message

    def draw(self, scene: Scene) -> None:
        for fields, span in zip(self._ends, scene.ranges, strict=True):
            for field, end in zip(fields, span, strict=True):
                field.show(end, scene.notation.percent)
        self._shape.show(scene.display.aspect_ratio)
        self._format.value = scene.display.axis_format
        self._label.value = scene.display.label or ""
        stretch = markup.lines([f"Axis stretch m = {scene.magnification:.4g}"], "fw-heading")
        self._stretch.value = stretch + markup.lines([summary.MEANING_OF_M, _MOUSE], "fw-hint")

    def _set_end(self, axis: int, end: int, _: str) -> None:
        span, number = list(self.wiring.scene.ranges[axis]), self._ends[axis][end].number
        if number is not None:
            span[end] = number
        self._drawn_for = None  # an emptied field fills again, even if its range stays
        setattr(self.widget, "xy"[axis] + "_range", None if number is None else span)
