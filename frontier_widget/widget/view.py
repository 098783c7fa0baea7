"""Puts the figure, the controls and the panels together, and keeps them true to the state."""

from typing import Any

import ipywidgets

from ..scene.scene import Scene
from .controls import markup
from .controls.elements import box, html, update
from .controls.progress_bar import SolveBar
from .controls.wiring import Wiring
from .figure.canvas import Canvas
from .sidebar import Sidebar
from .state.model import WidgetState
from .toolbar import Toolbar


class Workbench:
    def __init__(self, widget: WidgetState, bar: SolveBar) -> None:
        self._widget, self._wiring = widget, Wiring(widget)
        self._drawn: Scene | None = None
        self.canvas, self._sidebar = Canvas(self._wiring), Sidebar(self._wiring)
        self._toolbar = Toolbar(self._wiring, self._sidebar.tabs)
        self._legend, self._alerts, self._status = html("fw-legend"), html(), html("fw-status")
        bar.place = box("fw-progress")
        self._main = box("fw-main", self.canvas.box, self._legend, bar.place, self._alerts)
        self._body = box("fw-body")

    def parts(self) -> list[Any]:
        """Every widget made here, on show or not."""
        frame = [self._toolbar.box, self._body, self._main, self._status]
        return [frame, self.canvas.parts(), self._sidebar.parts()]

    def refresh(self) -> None:
        widget, scene = self._widget, self._wiring.scene
        with self._wiring.writing():
            alerts = markup.lines([widget.message] if widget.message else [], "fw-error")
            update(self._alerts, value=alerts + markup.lines(scene.notices, "fw-notice"))
            if scene is not self._drawn:
                last, self._drawn = self._drawn, None  # if this is interrupted, the next draws all
                self.canvas.draw(scene, last)
                update(self._legend, value=markup.legend(scene.fixed.legend))
                self._drawn = scene
            rows: tuple[ipywidgets.Widget, ...] = (self._body,)
            if widget.controls:
                update(self._status, value=markup.lines([widget.status, *widget.notes], ""))
                self._toolbar.draw(scene.display)
                self._sidebar.draw(scene)
                rows = self._toolbar.box, self._body, self._status
            beside = (self._sidebar.box,) if widget.controls else ()
            update(self._body, children=(self._main, *beside))
            update(widget, children=rows)
