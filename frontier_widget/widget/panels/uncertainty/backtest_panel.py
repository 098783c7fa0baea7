"""What the frontier promised in the past, and what followed."""

from typing import Any

import ipywidgets

from ....data.history.frequency import frequency_of, span
from ....scene import palette
from ....scene.scene import Scene
from ....studies import NOT_IN_BACKTESTS, Backtest
from ....wording import counted, listed
from ...controls.elements import NumberField, caption, html, update
from ...controls.wealth_chart import WealthChart
from ...state.model import WidgetState
from ...state.uncertainty.following import BACKTESTING
from .study_panel import StudyPanel, count_in
from .verdicts import Performance, comparison, glossary, sentence

_PERIODS = {
    "daily": "day", "weekly": "week", "monthly": "month", "quarterly": "quarter", "yearly": "year"
}  # fmt: skip


class BacktestPanel(StudyPanel):
    name = BACKTESTING.panel
    title = "Backtest"
    purpose = "Did it work before?"
    kind = BACKTESTING
    verb = "Backtest"
    invitation = (
        "A backtest goes back in time, chooses portfolios from what was known then, and compares "
        "what they promised with what followed."
    )

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.sample is not None

    def build_findings(self) -> list[ipywidgets.Widget]:
        self._chart = WealthChart()
        self._read_for: Any = None
        self._chart.listen(self.wiring, slide=self._slide, hide=self._hide)
        return [self._chart]

    def build_options(self) -> list[ipywidgets.Widget]:
        self._window = NumberField("Window: the periods behind each estimate")
        self._step = NumberField("Step: the periods between rebalancings")
        self._cost = NumberField("Cost: the share of each trade that is lost", "0%")
        fields = {"Window": self._window, "Step": self._step, "Cost": self._cost}
        for field in fields.values():
            self.wiring.on_change(field, lambda _: self.start())
        self._unit = html("fw-caption fw-unit")
        parts = [part for title, field in fields.items() for part in (caption(title), field)]
        return [*parts[:4], self._unit, *parts[4:]]

    def options(self) -> dict[str, Any]:
        window, step = count_in(self._window, "The window"), count_in(self._step, "The step")
        return {"window": window, "step": step, "cost": self._cost.number}

    def draw_options(self, wanted: dict[str, Any], study: Backtest | None) -> None:
        update(self._unit, value=f"{self._period()}s")
        if study is not None:
            update(self._window, placeholder=str(study.window))
            update(self._step, placeholder=str(study.step))
        if self.kind in self.widget._wanted or not self._cost.value:
            self._cost.show(wanted.get("cost"), percent=True)
        if self.kind in self.widget._wanted:
            self._window.show(wanted.get("window"))
            self._step.show(wanted.get("step"))

    def read(self, study: Backtest, scene: Scene) -> tuple[str, str]:
        column, name, subject = self._followed(study)
        hoped, color = (look.color for look in self.widget.overlays[self.kind.overlay].looks)
        if self._read_for != (study, column):
            self._read_for, self._summary = (study, column), study.summary()
            lines = {column: (name, color), "equal_weight": ("Equal weights", palette.GREY)}
            self._chart.offer(study.wealth, lines, list(study.frontiers))
        self._chart.draw(window=self.widget._window_number())
        row, equal = self._summary.loc[column], self._summary.loc["equal_weight"]
        promised = Performance("Promised", hoped, row["promised_mean"], row["promised_std"])
        realised = Performance("Realised", color, row["mean"], row["std"])
        naive = Performance("Equal weights", palette.GREY, equal["mean"], equal["std"])
        notation, yearly = scene.notation, study.sample.is_yearly
        return (
            sentence(
                f"Walked forward, {subject} promised",
                promised,
                "realised",
                realised,
                notation,
                yearly,
            ),
            comparison([promised, realised, naive], notation, self.widget.risk_free),
        )

    def _followed(self, study: Backtest) -> tuple[Any, str, str]:
        """The column nearest to the selection, its name in the key, and its name in a sentence."""
        position = self.widget._selected_position()
        if position is None:
            ratio = "information" if study.kind == "active" else "Sharpe"
            return "max_sharpe", f"Best {ratio} ratio", f"the portfolio of best {ratio} ratio"
        places = {0.0 if c == "min_variance" else c: c for c in study.along_frontier}
        nearest = min(places, key=lambda place: abs(float(place) - position))
        if not nearest:
            return places[nearest], "Least risk", "the portfolio of least risk"
        name = f"{nearest:.0%} of the way up"
        return places[nearest], name, f"the selected position, {name},"

    def caveats(self) -> list[str]:
        caveats, problem = [], self.widget.problem
        if self.widget._origin().edits:
            caveats.append("The backtest ignores your edited assumptions.")
        if ignored := [name for name in NOT_IN_BACKTESTS if getattr(problem, name) is not None]:
            caveats.append(
                f"The backtest ignores {listed(ignored)}: it trades from its own weights."
            )
        return caveats

    def explanation(self, study: Backtest) -> str:
        period = self._period()
        often = period if study.step == 1 else counted(study.step, period)
        return glossary(
            {
                "Promised": f"What the last {counted(study.window, period)} said at the time. The "
                f"portfolio is chosen anew every {often}, from the past alone.",
                "Realised": f"What it then earned, {span(study.returns.index)}.",
            }
        )

    def _period(self) -> str:
        dates = self.widget.sample.dates
        frequency = None if dates is None else frequency_of(dates)
        return _PERIODS.get(frequency.name if frequency else "", "period")

    def _slide(self, window: int) -> None:
        if (test := self.widget.backtested) is not None:
            ends = list(test.frontiers)
            self.widget.as_of = ends[min(window, len(ends) - 1)]

    def _hide(self) -> None:
        self.widget.as_of = None
