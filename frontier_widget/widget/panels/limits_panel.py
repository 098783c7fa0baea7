"""Sliders for the problem's limits, which solve again as they move."""

from typing import Any

import ipywidgets
import numpy as np

from ...errors import InputError
from ...scene.scene import Scene
from ...solver import Problem
from ..controls import markup
from ..controls.elements import NumberField, box, caption, html, written
from ..controls.release import release
from ..knobs import Knob, knobs
from ..state.model import WidgetState
from .base import Panel

# After a solve longer than this, a slider waits for its release. ipywidgets holds back a slider's
# last move until its first is answered, so that move would undo whatever the user did meanwhile.
_LIVE_SECONDS = 0.5


class LimitsPanel(Panel):
    name, tab, title = "limits", "Limits", "Limits"
    purpose = "What do my limits cost?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.problem is not None

    def build(self) -> list[ipywidgets.Widget]:
        self._rows: list[_Row] = []
        self._stack = box("fw-stack")
        self._moved_to: Problem | None = None
        self._is_moving = self._was_refused = False
        pin = ipywidgets.Button(
            description="Pin this frontier",
            icon="thumb-tack",
            tooltip="Keep it on show, then move a limit to compare",
        )
        self.wiring.on_click(pin, self.widget.pin)
        self._reason = html()
        return [self._stack, self._reason, box("fw-row", pin)]

    def inputs(self, scene: Scene) -> Any:
        # A refused value stays in its control for as long as the reason is on show.
        return scene.plotted, self.widget.message

    def draw(self, scene: Scene) -> None:
        plotted = self.plotted
        problem = plotted.problem
        assert problem is not None
        if not self._is_moving and problem is not self._moved_to:
            self._offer(list(knobs(problem)))
        self._moved_to = problem
        # The full reason stands under the plot, which may be far above this panel.
        refusal = ["Not applied; see the reason under the plot."] * self._was_refused
        self._reason.value = markup.lines(refusal if self.widget.message else [], "fw-refusal")
        for row in self._rows:
            row.slider.continuous_update = self.widget.solve_time <= _LIVE_SECONDS
            if not self.widget.message:
                row.show(row.knob.read(problem))

    def move(self, knob: Knob, value: float) -> None:
        self._is_moving = self._was_refused = True
        try:
            self.widget.set_limits(**knob.changes(self.widget.problem, value))
            self._was_refused = False
        finally:
            self._is_moving = False

    def _offer(self, offered: list[Knob]) -> None:
        spare = {(row.knob.name, row.knob.stops): row for row in self._rows}
        old, self._rows = self._rows, []
        for knob in offered:
            row = spare.pop((knob.name, knob.stops), None) or _Row(self, knob)
            row.knob = knob
            row.show(knob.read(self.widget.problem))
            self._rows.append(row)
        self._stack.children = [row.box for row in self._rows]
        release([row.box for row in old if row not in self._rows])


class _Row:
    def __init__(self, panel: LimitsPanel, knob: Knob) -> None:
        self._panel, self.knob = panel, knob
        self._field = NumberField(knob.name, "" if knob.absent is None else "none")
        options = [
            (written(stop, knob.is_weight) if np.isfinite(stop) else "none", stop)
            for stop in knob.stops
        ]
        # A FloatSlider would send back its own rounding of every value that it is given.
        self.slider = ipywidgets.SelectionSlider(options=options, tooltip=knob.name)
        self.box = box("fw-row", caption(knob.name), self.slider, self._field)
        panel.wiring.on_change(self.slider, self._move)
        panel.wiring.on_change(self._field, lambda _: self._move(self._typed()))

    def show(self, value: float) -> None:
        stops = np.nan_to_num(self.knob.stops, posinf=1e300, neginf=-1e300)
        self.slider.index = int(np.abs(stops - np.clip(value, -1e300, 1e300)).argmin())
        self._field.show(value if np.isfinite(value) else None, self.knob.is_weight)

    def _typed(self) -> float:
        value = self._field.number if self._field.number is not None else self.knob.absent
        if value is None:
            raise InputError(f"{self.knob.name} needs a number. Type one, or move the slider.")
        return value

    def _move(self, value: float) -> None:
        with self._panel.wiring.writing():
            self.show(value)
        self._panel.move(self.knob, value)
