"""What must be bought and sold to get from the holdings to the selected portfolio."""

from typing import Any

import ipywidgets

from ...scene.scene import Scene
from ...wording import counted
from .. import frames, summary
from ..controls import markup
from ..controls.elements import html
from ..state.model import WidgetState
from .base import Panel

_MOST_ROWS = 25


class TradesPanel(Panel):
    name, tab, title = "trades", "Holdings", "Trades"
    purpose = "What must I trade?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.problem is not None and widget.problem.holdings is not None

    def build(self) -> list[ipywidgets.Widget]:
        self._text = html()
        return [self._text]

    def inputs(self, scene: Scene) -> Any:
        return scene.plotted, scene.display.selected, scene.notation

    def draw(self, scene: Scene) -> None:
        selected, notation = scene.display.selected, scene.notation
        if selected is None or not selected.has_weights:
            self._text.value = markup.lines(["Select a portfolio to see its trades."], "fw-hint")
            return
        trades = self.widget.trades()
        large, small = frames.largest(trades["trade"].to_numpy(), _MOST_ROWS)
        rows = [
            [
                name,
                summary.weight(holding),
                summary.weight(weight),
                f"{'buy' if trade > 0 else 'sell'} {summary.weight(abs(trade))}",
                f"{cost:.3%}" if notation.percent else summary.cost(cost, notation),
            ]
            for name, holding, weight, trade, cost in trades.iloc[large].itertuples()
        ]
        columns = ["Asset", "Now", "Then", "Trade"]
        columns += [] if self.widget.problem.limits.costs is None else ["Cost"]
        rest = (
            [f"And {counted(len(small), 'smaller trade')}: see w.trades()."] if len(small) else []
        )
        self._text.value = "".join(
            [
                markup.lines(summary.whose(self.widget._owner()), "fw-owner"),
                markup.lines([summary.trading(self.widget.problem, selected, notation)], "fw-lead"),
                markup.table(columns, (row[: len(columns)] for row in rows)) if rows else "",
                markup.lines(rest, "fw-hint"),
            ]
        )
