"""The slider and the field for one correlation."""

from math import ceil, floor
from typing import Any

from ...controls.elements import read_number
from ...controls.scripted import ScriptedControl, script
from ...controls.wiring import Wiring
from ...state.inputs import edits
from ...state.inputs.correlation_range import allowed_range
from ...state.inputs.edited_moments import correlations, risks

_STOPS = 100  # of the slider, from 0 to 1


class CorrelationSlider(ScriptedControl):
    _esm = script("correlation_slider")


class PairEditor:
    def __init__(self, wiring: Wiring) -> None:
        self._widget = wiring.widget
        self.slider = CorrelationSlider("fw-correlation")
        self._ranged_for: Any = None
        self.slider.listen(wiring, slide=self._slide, type=self._type)

    def show(self, one: str, other: str) -> None:
        problem, self._pair = self._widget.problem, edits.pair(one, other)
        places = problem.market.universe.positions(self._pair, "correlation")
        value, estimate = (
            correlations(p, places)[0, 1] for p in (problem, self._widget._estimated)
        )
        edited = dict(self._widget.assumptions.get("correlation", {}))
        is_edited = edited.pop(self._pair, None) is not None
        # The range depends on all the correlations but this one, so a drag does not move it.
        ranged_for = self._pair, self._widget._estimated, edited, bool(risks(problem).all())
        if self._ranged_for != ranged_for:
            low, high = allowed_range(correlations(problem), *places)
            self._ranged_for, self._stops = ranged_for, (ceil(low * _STOPS), floor(high * _STOPS))
        low, high = (stop / _STOPS for stop in self._stops)
        source = "It began at" if self._widget.sample is None else "The estimate is"
        remark = f"{source} {_written(estimate)}."
        if not risks(problem)[places].all():
            low = high = value
            remark = "An asset with no risk has no correlation."
        elif low >= high:
            low = high = value
            remark = "The other assets fix this one. Use fewer, or an estimator with shrinkage."
        elif (low, high) != (-1, 1):
            remark += f" The others allow {_written(low)} to {_written(high)}."
        self.slider.draw(
            name=f"Correlation of {one} and {other}",
            value=float(value),
            allowed=[float(low), float(high)],
            is_edited=is_edited,
            remark=remark,
        )

    def _slide(self, value: float, is_final: bool) -> None:
        changed = edits.merged(self._widget.assumptions, {"correlation": {self._pair: value}})
        self._widget._change_in_place(assumptions=changed)
        if is_final:
            self._widget._keep_in_view()

    def _type(self, text: str) -> None:
        self._widget.set_assumptions(correlation={self._pair: read_number(text, percent=False)})


def _written(correlation: float) -> str:
    return f"{correlation:z.2f}".replace("-", "−")
