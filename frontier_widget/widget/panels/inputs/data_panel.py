"""The sample: its dates, its assets and its estimator. Without data, an upload."""

from typing import Any

import ipywidgets
import numpy as np

from ....data.history.frequency import label
from ....data.sample import Sample
from ....errors import InfeasibleError, InputError
from ....scene.scene import Scene
from ...controls import markup
from ...controls.date_range import DateRange
from ...controls.elements import box, html, show, update
from ...controls.tick_list import TickList
from ...controls.upload import Upload
from ...state.model import WidgetState
from ..base import Panel
from .estimator_form import EstimatorForm

_LIVE_SECONDS = 0.5  # after a longer solve, a drag waits for its release
_LATE = 0.02  # the share of the history that an asset must miss for its dates to be worth a remark


class DataPanel(Panel):
    name = "data"
    tab = "Data"
    title = "Sample"
    purpose = "Which data?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.frontier is None or widget.sample is not None or widget._given is not None

    def build(self) -> list[ipywidgets.Widget]:
        self._dates, self._ticks, self._hint = DateRange(), TickList(), html()
        self._estimator = EstimatorForm(self.wiring, self._change)
        self._upload = Upload(self.wiring, self.widget._upload)
        self._slid_to: Sample | None = None
        self._assets: tuple[str, ...] = ()
        self._dates.listen(self.wiring, move=self._move, type=self._type)
        self.wiring.on_change(self._ticks, self._tick)
        self._choices = box("fw-stack", self._dates, self._ticks, self._hint, self._estimator.box)
        given = "These figures were read as they stand. They have no dates to choose from."
        self._no_history = html(value=markup.lines([given], "fw-hint"))
        return [self._choices, self._no_history, self._upload]

    def inputs(self, scene: Scene) -> Any:
        # Refused ticks stay while the reason is on show, so that a list can be built up from none.
        widget = self.widget
        return widget.sample, widget._pinned, widget.frontier is None, widget.message

    def draw(self, scene: Scene) -> None:
        sample = self.widget.sample
        show(self._choices, sample)
        self._upload.draw(is_first=self.widget.frontier is None)
        show(self._no_history, sample is None and self.widget.frontier is not None)
        if sample is None:
            return
        if self.widget.message and self._ticks.choices["names"]:
            self._estimator.restore(sample)
            self._slid_to = None  # so that the ticks are put right once the reason has gone
            return
        used = self.widget._used
        if used.assets != self._assets or sample is not self._slid_to:
            self._offer(sample, used.assets)
        self._dates.show(used)

    def _remedy(self, asset: str) -> str:
        is_held = asset in self.widget._pinned
        return "Take it out of your portfolio or benchmark too" if is_held else "Untick it"

    def _offer(self, sample: Sample, in_use: tuple[str, ...]) -> None:
        """The assets `in_use` are the ticked ones, and any that are unticked but held."""
        history, self._assets = sample.history.rename(columns=str), in_use
        is_known, periods = history.notna().to_numpy(), history.index
        first, last = is_known.argmax(axis=0), len(periods) - 1 - is_known[::-1].argmax(axis=0)
        margin, remarks = _LATE * len(periods), {}
        for name, start, end in zip(history.columns, first, last, strict=True):
            since = _year(periods[start]) if start > margin else ""
            until = _year(periods[end]) if end < len(periods) - 1 - margin else ""
            if since or until:
                remarks[name] = f"{since}\N{EN DASH}{until}"
        with self._ticks.hold_sync():
            self._ticks.offer(sample.available, remarks)
            self._ticks.value = sample.assets

        # The track spans the dates that the estimate can use, so that all of it does something.
        ticked = history.columns.get_indexer(in_use)
        first, last, hints = first[ticked], last[ticked], []
        reach = slice(first.min(), last.max() + 1)
        if not sample.estimator.keeps_gaps:
            reach = slice(first.max(), last.min() + 1)
            if np.ptp(first) > margin:
                name, date = in_use[first.argmax()], label(periods[first.max()])
                hints.append(f"{name} begins at {date}. {self._remedy(name)} to go further back.")
            if np.ptp(last) > margin:
                name, date = in_use[last.argmin()], label(periods[last.min()])
                hints.append(f"{name} ends at {date}. {self._remedy(name)} to go on.")
        self._dates.offer(history.iloc[:, ticked], reach)
        update(self._hint, value=markup.lines(hints, "fw-hint"))
        self._estimator.show(sample, has_gaps=not is_known[:, ticked].all())

    def _change(self, is_final: bool = True, **changes: Any) -> None:
        sample = self.widget.sample
        if any(sample.options.get(name) != value for name, value in changes.items()):
            sample = sample.replace(warn=False, **changes)
            self._slid_to = sample if changes.keys() <= {"start", "end"} else None
            self.widget._change_in_place(sample=sample)
        elif self.widget.message:  # a refused change has been taken back
            self.widget.set_trait("message", "")
        if is_final:
            self.widget._keep_in_view()

    def _move(self, ends: list[int], is_final: bool) -> None:
        if is_final or self.widget.solve_time <= _LIVE_SECONDS:
            self._change(is_final, **self._dates.changes(ends))

    def _type(self, name: str, text: str) -> None:
        self._change(True, **{name: text.strip() or None})

    def _tick(self, ticked: tuple[str, ...]) -> None:
        if not ticked:
            raise InputError("No asset is ticked. The plot keeps the last choice until one is.")
        try:
            self._change(assets=list(ticked))
        except InfeasibleError as error:
            raise InputError(
                f"These assets cannot meet the limits. Tick others, or go to Limits. {error}"
            ) from None


def _year(period: Any) -> str:
    return str(getattr(period, "year", period))
