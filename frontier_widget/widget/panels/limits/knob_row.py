"""One limit's slider, its field, its cost and its button for removal."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
import numpy as np

from ....errors import InputError
from ...controls import markup
from ...controls.elements import NumberField, box, button, html, named, update, written
from ...controls.release import release
from ...controls.wiring import Wiring
from .knobs import Knob

_HUGE = 1e300  # stands for infinity where distances are compared


class KnobRow:
    def __init__(
        self,
        wiring: Wiring,
        knob: Knob,
        move: Callable[[Knob, float], Any],
        remove: Callable[[], Any] | None,
    ) -> None:
        self.knob, self._wiring, self._move = knob, wiring, move
        self._stops: Sequence[float] = []
        self._field = NumberField(knob.name, "" if knob.absent is None else "none")
        self.slider: ipywidgets.SelectionSlider | None = None
        self.cost, self._caption = html("fw-cost"), html("fw-caption")
        parts = [self._caption, self._field, self.cost]
        if remove is not None:
            parts.append(button("×", f"Remove {knob.name}", "fw-remove"))
            wiring.on_click(parts[-1], remove)
        self.box = box("fw-row fw-knob", *parts)
        wiring.on_change(self._field, lambda _: self._set(self._typed()))

    def offer(self, stops: Sequence[float], value: float) -> None:
        """Other stops get a new slider: one in the browser would send back a clamped index."""
        if list(stops) == list(self._stops):
            return
        old, self._stops = self.slider, stops
        # A FloatSlider would send back its own rounding of every value that it is given.
        self.slider = ipywidgets.SelectionSlider(
            options=[(self._written(stop), float(stop)) for stop in stops],
            index=self._nearest(value),
            disabled=len(stops) < 2,
        )
        self._wiring.on_change(named(self.slider, self.knob.name), self._set)
        self._caption.value = _caption(self.knob, stops)
        name, *rest = (part for part in self.box.children if part is not old)
        self.box.children = name, self.slider, *rest
        release(old)

    def _nearest(self, value: float) -> int:
        distances = np.abs(np.clip(self._stops, -_HUGE, _HUGE) - np.clip(value, -_HUGE, _HUGE))
        return int(distances.argmin())

    def show(self, value: float) -> None:
        update(self.slider, index=self._nearest(value))
        self._field.show(value if np.isfinite(value) else None, self.knob.is_weight)

    def _written(self, value: float) -> str:
        return written(value, self.knob.is_weight) if np.isfinite(value) else "none"

    def _typed(self) -> float:
        value = self._field.number if self._field.number is not None else self.knob.absent
        if value is None:
            raise InputError(f"{self.knob.name} needs a number. Type one, or move the slider.")
        return value

    def _set(self, value: float) -> None:
        with self._wiring.writing():
            self.show(value)
        self._move(self.knob, value)


def _caption(knob: Knob, stops: Sequence[float]) -> str:
    """A long name is cut short, but never its sign."""
    words, _, last = knob.name.rpartition(" ")
    name, sign = (words, last) if last in "≤≥=" else (knob.name, "")
    finite = [stop * (100 if knob.is_weight else 1) for stop in stops if np.isfinite(stop)] or [0]
    ends = markup.slider_scale(min(finite), max(finite))
    return markup.explained(name, knob.name) + markup.tag("b", sign) + ends
