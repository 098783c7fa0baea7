"""Sliders for the problem's limits, which solve again as they move."""

from functools import partial
from typing import Any

import ipywidgets

from ....scene.scene import Scene
from ....solver import Problem
from ....wording import counted
from ... import summary
from ...controls import markup
from ...controls.elements import box, button, dim, html, show, update
from ...controls.release import release
from ...controls.wiring import Message
from ...state import bounds
from ...state.explaining import PENDING
from ...state.model import WidgetState
from ..base import Panel
from . import room
from .additions import Additions
from .knob_row import KnobRow
from .knobs import CommonBound, Knob, knobs, short_floor
from .terms import Terms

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
        self._rows: list[KnobRow] = []
        self._stated: Any = None  # the problem before the cap or the floor began to move
        self._shown: Any = None  # the problem that the rows were made for, or moved to
        self._moving: Knob | None = None
        self._last_moved: Knob | None = None  # its own track does not depend on its value
        self._is_gripped = False
        self.wiring.hear("grip", self._grip)
        self._stack, self._note, self._others = box("fw-stack"), html("fw-cost-note"), html()
        self._shorts = ipywidgets.Checkbox(description="Allow short sales", indent=False)
        pin = button("Pin this frontier", "Keep it on show, then move a limit", "fw-last")
        self.wiring.on_change(self._shorts, self._allow_shorts)
        self.wiring.on_click(pin, self.widget.pin)
        self._additions = Additions(self.wiring)
        self._terms = Terms(self.wiring, self._additions.ask_for_portfolio)
        switches = box("fw-row", self._shorts, pin)
        return [
            switches,  # above the rows, which the tick adds to
            self._note,
            self._stack,
            self._others,
            *self._additions.boxes,
            self._terms.box,
        ]

    def parts(self) -> list[Any]:
        return [self.box, self._additions.parts()]

    def inputs(self, scene: Scene) -> Any:
        widget = self.widget
        return scene.plotted, widget.message, widget.selected, scene.notation, widget._explained

    def draw(self, scene: Scene) -> None:
        problem = self.widget.problem
        is_new = problem is not self._shown
        if is_new:
            self._follow(problem)
        for row in self._rows:
            update(row.slider, continuous_update=self.widget.solve_time <= _LIVE_SECONDS)
            if is_new or not self.widget.message:  # a refused value stays beside its reason
                row.show(row.knob.read(problem))
        self._shorts.value = bounds.common(problem, "lower") < 0
        self._terms.draw(scene)
        self._draw_costs(scene)

    def _follow(self, problem: Problem) -> None:
        """While a slider moves no row comes or goes, and while it is held no track changes."""
        self._shown = problem
        if not isinstance(self._moving, CommonBound):
            self._stated = problem
        if self._moving is None:
            self._make_rows(problem)
            self._additions.draw(problem)
        self._last_moved = self._moving
        if self._moving is None or not self._is_gripped:
            self._lay_tracks(problem)

    def _grip(self, message: Message) -> None:
        self._is_gripped = message["is_held"]
        if not self._is_gripped and self._shown is self.widget.problem:
            with self.wiring.writing():
                self._lay_tracks(self._shown)

    def _lay_tracks(self, problem: Problem) -> None:
        for row in self._rows:
            if (knob := row.knob) is not self._last_moved:
                changes = partial(knob.changes, self._stated, problem)
                value = knob.read(problem)
                row.offer(room.possible(knob.stops(problem), value, problem, changes), value)

    def _make_rows(self, problem: Problem) -> None:
        old, self._rows = self._rows, []
        for knob in knobs(problem):
            remove = partial(self._remove, knob) if knob.removal(problem) else None
            kept = next((row for row in old if row.knob == knob), None)
            self._rows.append(kept or KnobRow(self.wiring, knob, self._move, remove))
        update(self._stack, children=tuple(row.box for row in self._rows))
        release([row.box for row in old if row not in self._rows])
        own = bounds.all_own(problem)
        count = len({asset for asset, _ in own})
        crowd = f"{counted(count, 'asset')} have bounds of their own: see w.problem.stated()."
        self._others.value = markup.lines([crowd], "fw-hint")
        show(self._others, len(own) > bounds.MOST_OWN)

    def _draw_costs(self, scene: Scene) -> None:
        costs = self.widget._costs_of_limits()
        dim(self._stack, costs == PENDING)
        if costs == PENDING:
            self._note.value = markup.explained(PENDING, PENDING)
            return
        if isinstance(costs, str):
            note, costs = costs, {}
        else:
            risk = scene.notation.text(float(self.widget.selected.std))
            note = f"Return given up at the selected risk of {risk} ↓"
            if not self.widget.problem.limits.is_convex:
                note = f"Return given up at {risk}, if the same assets stay held ↓"
                if not bounds.common(self.widget.problem, "lower"):
                    del costs["lower"]  # a ban on short sales costs most in the assets not held
        self._note.value = markup.explained(note, note)
        for row in self._rows:
            cost = costs.get(row.knob.row)
            if cost and not row.knob.bears_cost(self.widget.problem, self.widget.selected.weights):
                cost = 0.0
            is_absent = row.knob.read(self.widget.problem) == row.knob.absent
            text = "" if cost is None or is_absent else summary.cost(cost, scene.notation)
            row.cost.value = markup.tag("b", text) if cost else markup.tag("span", text, "fw-hint")

    def _move(self, knob: Knob, value: float) -> None:
        self._moving = knob
        try:
            changes = knob.changes(self._stated, self.widget.problem, value)
            self.widget.set_limits(**changes)
        finally:
            self._moving = None

    def _remove(self, knob: Knob) -> None:
        self.widget.set_limits(**knob.removal(self.widget.problem) or {})

    def _allow_shorts(self, is_allowed: bool) -> None:
        problem = self.widget.problem
        floor = short_floor(problem) if is_allowed else 0.0
        with self.widget.hold_trait_notifications():
            self.widget.set_limits(lower=bounds.with_common(problem, "lower", floor))
            self.widget._held = None  # the frontier grows or shrinks too much for the old axes
