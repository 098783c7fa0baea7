"""Puts the figure, the controls and the panels together, and keeps them true to the state."""

from typing import Any

from ..scene.scene import Scene
from . import summary
from .controls import markup
from .controls.elements import box, html, sent_together, update
from .controls.progress_bar import JobBars, SolveBar
from .controls.wiring import Wiring
from .figure import legend
from .figure.canvas import Canvas
from .figure.probe import Probe
from .sidebar import Sidebar
from .state.model import WidgetState
from .toolbar import Toolbar


class Workbench:
    def __init__(self, widget: WidgetState, bar: SolveBar) -> None:
        self._widget, self._wiring = widget, Wiring(widget, Probe())
        self._drawn: Scene | None = None
        self.canvas, self._sidebar = Canvas(self._wiring), Sidebar(self._wiring)
        self._toolbar = Toolbar(self._wiring, self._sidebar.tabs)
        self._legend, self._error, self._jobs = html("fw-legend"), html(), JobBars()
        self._notes, self._facts = html("fw-notes"), html("fw-facts")
        bar.place = box("fw-stack")
        alerts = box("fw-alerts", self._error, bar.place, self._jobs.box)
        self._main = box("fw-main", self.canvas.box, self._legend, alerts)
        self._body, self._foot = box("fw-body"), box("fw-status", self._notes, self._facts)

    def parts(self) -> list[Any]:
        """Every widget made here, on show or not."""
        frame = [self._toolbar.box, self._body, self._main, self._foot]
        return [frame, self.canvas.parts(), self._sidebar.parts()]

    def refresh(self) -> None:
        widget, scene = self._widget, self._wiring.scene
        with self._wiring.writing(), sent_together():
            update(self._error, value=markup.error(widget.message))
            self._jobs.draw(widget._progress)
            if scene is not self._drawn:
                last, self._drawn = self._drawn, None  # if this is interrupted, the next draws all
                self.canvas.draw(scene, last)
                has_dots = scene.display.dot_mode != "curve"
                if last is None or (last.fixed, last.display) != (scene.fixed, scene.display):
                    update(self._legend, value=legend.markup(scene.fixed.legend, has_dots))
                self._drawn = scene
            if widget.controls:
                self._draw_controls(scene)
            else:
                self._draw_bare(scene)

    def _draw_controls(self, scene: Scene) -> None:
        widget = self._widget
        warnings = [note for note in widget.notes if note in widget._warnings()]
        others = [note for note in widget.notes if note not in warnings]
        update(self._notes, value=markup.notes([*scene.notices, *warnings], others))
        update(self._facts, value=markup.explained(widget.status, summary.MEANING_OF_M))
        self._toolbar.draw(scene.display)
        self._sidebar.draw(scene)
        update(self._body, children=(self._main, self._sidebar.box))
        update(widget, children=(self._toolbar.box, self._body, self._foot))

    def _draw_bare(self, scene: Scene) -> None:
        notices = scene.notices
        update(self._notes, value=markup.notes(notices, []))
        update(self._facts, value="")
        update(self._body, children=(self._main,))
        update(self._widget, children=(self._body, self._foot) if notices else (self._body,))
