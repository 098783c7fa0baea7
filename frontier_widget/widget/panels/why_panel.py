"""Why the selected portfolio is what it is: the cost of each limit, its risks, and who is next."""

from typing import Any

import ipywidgets
import numpy as np
import pandas as pd

from ...scene.notation import Notation
from ...scene.scene import Scene
from ...solver import Problem
from ...wording import counted
from .. import frames, summary
from ..controls import markup
from ..controls.elements import dim, html
from ..state.explaining import PENDING
from ..state.model import WidgetState
from .base import Panel

_MOST_RISKS, _MOST_HURDLES = 8, 5
_ONE_POINT = 0.01  # of weight: the loosening for which a price is quoted


class WhyPanel(Panel):
    name, tab, title = "why", "Holdings", "Why"
    purpose = "Why this portfolio?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.problem is not None

    def build(self) -> list[ipywidgets.Widget]:
        self._text = html()
        return [self._text]

    def inputs(self, scene: Scene) -> Any:
        return scene.plotted, scene.display.selected, scene.notation, self.widget._explained

    def draw(self, scene: Scene) -> None:
        why = self.widget._explanation()
        dim(self._text, why == PENDING)
        if why == PENDING and self._text.value:
            return
        if isinstance(why, str):
            self._text.value = markup.lines([why], "fw-hint")
            return
        risk = scene.notation.text(float(self.widget.selected.std))
        self._text.value = "".join(
            [
                markup.lines(summary.whose(self.widget._owner()), "fw-owner"),
                _limits(why.limits, self.widget._selections_problem(), scene.notation, risk),
                _risks(why.assets),
                _hurdles(why.assets, scene.notation),
                markup.lines(why.notes, "fw-hint"),
            ]
        )


def _section(heading: str, columns: list[str], rows: list[list[str]], rest: str = "") -> str:
    after = markup.lines([rest] if rest else [], "fw-hint")
    return markup.lines([heading], "fw-heading") + markup.table(columns, rows) + after


def _limits(limits: pd.DataFrame, problem: Problem, notation: Notation, risk: str) -> str:
    absent = [side for side in ("upper", "lower") if np.isinf(getattr(problem, side)).all()]
    felt = limits.drop(absent).sort_values("cost", ascending=False, kind="stable")
    heading = f"Return that each limit costs, at a risk of {risk}"
    if felt.empty:
        return markup.lines(["No limit costs any return: there are none."], "fw-heading")
    names = summary.LIMIT_NAMES | ({} if problem.lower.any() else {"lower": "No short sales"})
    rows = [
        [
            names.get(name, name),
            *(summary.cost(gain, notation) for gain in (cost, price * _ONE_POINT)),
        ]
        for name, cost, price in zip(felt.index, felt["cost"], felt["price"], strict=True)
    ]
    return _section(heading, ["Limit", "Gain if dropped", "Per point eased"], rows)


def _risks(assets: pd.DataFrame) -> str:
    weights, shares = assets["weight"].to_numpy(), assets["risk_share"].to_numpy()
    if np.isnan(shares).any():
        return markup.lines(["This portfolio has no risk."], "fw-heading")
    large, small = frames.largest(shares, _MOST_RISKS)
    rows = [[assets.index[i], summary.weight(weights[i]), summary.weight(shares[i])] for i in large]
    if len(small):
        sums = (summary.weight(values[small].sum()) for values in (weights, shares))
        rows.append([counted(len(small), "other"), *sums])
    return _section("Where its risk comes from", ["Asset", "Weight", "Share of the risk"], rows)


def _hurdles(assets: pd.DataFrame, notation: Notation) -> str:
    nearest = assets["hurdle"][assets["hurdle"].between(0, np.inf, inclusive="neither")]
    if nearest.empty:
        return ""
    rows = [
        [name, "+" + notation.text(hurdle)]
        for name, hurdle in nearest.nsmallest(_MOST_HURDLES).items()
    ]
    return _section("Nearest to being bought", ["Asset", "Extra return it would need"], rows)
