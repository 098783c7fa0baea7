"""The choice of estimator in the data panel."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from ....data.sample import Sample
from ...controls.elements import NumberField, box, html, named, offer, show, update
from ...controls.markup import explained, lines
from ...controls.wiring import Wiring

_PLAIN = "plain"  # stands for None, which a menu takes for no choice
# For each keyword: a caption, what it means, and its choices.
_CHOICES: dict[str, tuple[str, str, list[tuple[str, Any]]]] = {
    "mean_shrinkage": (
        "Returns",
        "How expected returns are estimated. Bayes-Stein pulls them towards each other.",
        [("As observed", _PLAIN), ("Bayes-Stein", "bayes_stein")],
    ),
    "shrinkage": (
        "Risks",
        "How covariances are estimated. Shrinkage pulls them towards a simple pattern.",
        [
            ("As observed", _PLAIN),
            ("Ledoit-Wolf", "ledoit_wolf"),
            ("Constant correlation", "constant_correlation"),
        ],
    ),
    "missing": (
        "Gaps",
        "What to do about periods in which some assets have no return.",
        [("Shared periods", "common"), ("Pairwise", "pairwise"), ("Fill them", "fill")],
    ),
}
_HALF_LIFE = "Half-life: a return that is this many periods old counts half as much."


class EstimatorForm:
    def __init__(self, wiring: Wiring, change: Callable[..., None]) -> None:
        self._change = change
        self._menus: dict[str, ipywidgets.Dropdown] = {}
        self._rows: dict[str, ipywidgets.Box] = {}
        for keyword, (title, meaning, options) in _CHOICES.items():
            menu = named(ipywidgets.Dropdown(options=options), f"{title}: {meaning}")
            wiring.on_change(menu, partial(self._choose, keyword))
            self._menus[keyword], self._rows[keyword] = menu, _row(title, meaning, menu)
        self._half_life = NumberField(_HALF_LIFE, "none")
        wiring.on_change(self._half_life, lambda _: change(half_life=self._half_life.number))
        returns, risks, gaps = self._rows.values()
        weights = _row("Half-life", _HALF_LIFE, self._half_life)
        heading = html(value=lines(["Estimator"], "fw-heading"))
        self.box = box("fw-estimator", heading, returns, risks, weights, gaps)

    def show(self, sample: Sample, has_gaps: bool) -> None:
        self.restore(sample)
        show(self._rows["missing"], has_gaps or sample.estimator.keeps_gaps)

    def restore(self, sample: Sample) -> None:
        for keyword, menu in self._menus.items():
            options, chosen = _CHOICES[keyword][2], getattr(sample.estimator, keyword)
            if not isinstance(chosen, str | None):  # an object of the user's own
                options = [*options, (type(chosen).__name__, chosen)]
            offer(menu, options)
            update(menu, value=_PLAIN if chosen is None else chosen)
        self._half_life.show(sample.estimator.half_life)

    def _choose(self, keyword: str, value: Any) -> None:
        self._change(**{keyword: None if value == _PLAIN else value})


def _row(title: str, meaning: str, control: ipywidgets.Widget) -> ipywidgets.Box:
    return box("fw-row", html("fw-caption", explained(title, meaning)), control)
