"""What the portfolios of redrawn histories promise, and what they deliver."""

from typing import Any

import ipywidgets

from ....errors import InputError
from ....scene import palette
from ....scene.scene import Scene
from ....studies import Study
from ...controls import markup
from ...controls.elements import NumberField, box, button, caption, html, named, offer, show, update
from ...state.model import WidgetState
from ...state.uncertainty.following import RESAMPLING
from ...state.uncertainty.running import usual_draws
from .study_panel import StudyPanel, count_in
from .verdicts import Performance, comparison, glossary, sentence

_MIDDLE = 0.5  # the position that is read while nothing is selected
_UNITS = [
    ("periods, like the figures", 1),
    ("months, made yearly", 12),
    ("quarters, made yearly", 4),
    ("weeks, made yearly", 52),
    ("days, made yearly", 252),
]


class ResamplingPanel(StudyPanel):
    name = RESAMPLING.panel
    title = "Resample"
    purpose = "How much is luck?"
    kind = RESAMPLING
    verb = "Resample"
    invitation = (
        "This frontier comes from one noisy history. Resampling draws others that might have "
        "been, and compares what their best portfolios promise with what they deliver."
    )

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.problem is not None

    def build_question(self) -> list[ipywidgets.Widget]:
        self._periods = NumberField("Number of periods that the figures rest on")
        self._unit = named(ipywidgets.Dropdown(options=_UNITS), "Kind of period")
        self._unit.value = 12 if self.widget.problem.yearly else 1
        self.wiring.on_change(self._periods, lambda _: self.start())
        self.wiring.on_change(self._unit, lambda _: self.start() if self._periods.value else None)
        asked = markup.lines(["How many periods do these figures rest on?"], "fw-heading")
        answer = box("fw-row", self._periods, self._unit)
        self._question = box("fw-stack fw-question", html(value=asked), answer)
        return [self._question]

    def build_options(self) -> list[ipywidgets.Widget]:
        self._draws = NumberField("Number of draws")
        self._block = NumberField("Block: how many periods in a row are drawn together", "1")
        self._blocks = caption("in runs of")
        self._again = button("Draw again", "Draw again: other random histories", "fw-link")
        for field in self._draws, self._block:
            self.wiring.on_change(field, lambda _: self.start())
        self.wiring.on_click(self._again, self._draw_again)
        return [caption("Draws"), self._draws, self._blocks, self._block, self._again]

    def options(self) -> dict[str, Any]:
        options = {"draws": count_in(self._draws, "Draws"), "block": count_in(self._block, "A run")}
        if self.widget.sample is not None:
            return options
        if (periods := count_in(self._periods, "The number of periods")) is None:
            raise InputError("Type how many periods these figures rest on, such as 120.")
        return options | {"periods": periods, "periods_per_year": self._unit.value}

    def draw_options(self, wanted: dict[str, Any], study: Study | None) -> None:
        has_rows = self.widget.sample is not None
        show(self._question, not has_rows)
        for part in self._blocks, self._block:
            show(part, has_rows and not self.widget._origin().edits)
        show(self._again, wanted or study is not None)
        update(self._draws, placeholder=str(usual_draws(self.widget.problem)))
        if self.kind not in self.widget._wanted:
            return
        self._draws.show(wanted.get("draws"))
        self._block.show(wanted.get("block"))
        if "periods" in wanted:
            self._periods.show(wanted["periods"])
            unit = wanted.get("periods_per_year", 1)
            if unit not in dict(self._unit.options).values():
                offer(self._unit, [*_UNITS, (f"periods, {unit:g} a year", unit)])
            update(self._unit, value=unit)

    def read(self, study: Study, scene: Scene) -> tuple[str, str]:
        position = self.widget._selected_position()
        row = study.summary([_MIDDLE if position is None else position]).iloc[0]
        looks = self.widget.overlays[self.kind.overlay].looks
        promised = Performance(
            "Promised", looks[0].color, row["promised_mean"], row["promised_std"]
        )
        delivered = Performance(
            "Delivered", looks[-1].color, row["delivered_mean"], row["delivered_std"]
        )
        plotted = Performance("The frontier", palette.BLUE, row["mean"], row["std"])
        which = "halfway up the frontier" if position is None else "like the selected one"
        opening = f"On average, a portfolio chosen {which} promises"
        notation, yearly = scene.notation, self.widget.problem.yearly
        return (
            sentence(opening, promised, "delivers", delivered, notation, yearly),
            comparison([promised, plotted, delivered], notation, self.widget.risk_free),
        )

    def caveats(self) -> list[str]:
        if self.widget.sample is None or not self.widget._origin().edits:
            return []
        return ["The draws are normal ones from your edited figures, not rows of the history."]

    def explanation(self, study: Study) -> str:
        terms = {
            "Promised": f"Suppose that your figures are the truth. Each of {study.draws:,} "
            f"investors sees another {study.periods:,} periods drawn from it, picks the portfolio "
            "that looks best, and expects this.",
            "Delivered": "What those same weights really earn under that truth. Choosing the "
            "best-looking assets also chooses the lucky ones, and your own frontier is such a "
            "promise.",
            "The bands": "Where nine in ten of the investors land. They do not show where the "
            "true frontier lies.",
            "Averaged": "The investors' weights, averaged: more spread out, and less at the mercy "
            "of one history.",
        }
        return glossary(terms)

    def _draw_again(self) -> None:
        wanted = self.widget._wanted.get(self.kind, {})
        self.widget._ask(self.kind, wanted | {"seed": wanted.get("seed", 0) + 1})
