"""The dots, the segments and the corners as tables. A click on a row selects its portfolio."""

from typing import Any

import ipywidgets
import numpy as np

from ...frontier import Portfolios
from ...frontier.tables import SEGMENT_COLUMNS
from ...scene.scene import Scene
from .. import summary
from ..controls import markup
from ..controls.elements import box, html, named, offer, show
from ..controls.wiring import Message
from ..frames import NOISE, TABLES
from .base import Panel

_PAGE = 50


class TablesPanel(Panel):
    name, tab, title = "tables", "Composition", "Tables"
    purpose = "The numbers"

    def build(self) -> list[ipywidgets.Widget]:
        self._choice = ipywidgets.ToggleButtons()
        self._page = named(ipywidgets.Dropdown(_dom_classes=["fw-last"]), "The rows on show")
        # The widget scrolls, not what it holds, so that a new table keeps the place of the old.
        self._table, self._notes = html("fw-scroller"), html()
        self._chosen: int | None = None  # the selected portfolio's row on this page
        for control in self._choice, self._page:
            self.wiring.on_change(control, lambda _: self.redraw())
        self.wiring.hear("row", lambda message: self._select(message["index"]))
        self.wiring.hear("row step", self._step)
        return [box("fw-row", self._choice, self._page), self._table, self._notes]

    def inputs(self, scene: Scene) -> Any:
        dots = self.widget.dots if self._choice.value in ("dots", None) else None
        return scene.plotted, scene.notation, dots, scene.display.selected

    def draw(self, scene: Scene) -> None:
        frontier = self.plotted.frontier
        names = [name for name in TABLES if name != "corners" or frontier.has_corners]
        name = offer(self._choice, [(name.title(), name) for name in names])
        portfolios = self._portfolios(name)
        count = len(portfolios)
        pages = [(f"{i + 1}–{min(i + _PAGE, count)} of {count}", i) for i in range(0, count, _PAGE)]
        first = offer(self._page, pages or [("No rows", 0)])
        show(self._page, len(pages) > 1)
        page = slice(first, first + _PAGE)
        self._shown, notes = portfolios[page], [frontier.caveat] if frontier.caveat else []
        if name == "segments":
            columns = list(SEGMENT_COLUMNS)
            rows = [[f"{value:z.6g}" for value in row] for row in frontier.segments[page].tolist()]
        else:
            columns, rows = self._of_portfolios(scene)
            if 0 < (leading := len(columns) - 2) < len(frontier.assets):
                notes.append(
                    f"The {leading} most held assets. Export has all {len(frontier.assets):,}."
                )
        if name != "dots" and len(frontier.pieces) > 1:
            pieces = frontier.piece_numbers(name)[page]
            columns = ["Piece", *columns]
            rows = [[str(piece), *row] for piece, row in zip(pieces, rows, strict=True)]
        self._chosen = self._row_of(scene.display.selected)
        numbered = ([str(i), *row] for i, row in enumerate(rows, first + 1))
        self._table.value = markup.table([name[:-1].title(), *columns], numbered, self._chosen)
        self._notes.value = markup.lines(notes, "fw-hint")

    def _portfolios(self, name: str) -> Portfolios:
        """One for each row. A segment's is the one in its middle."""
        if name == "segments":
            frontier = self.plotted.frontier
            return frontier.at(mean=frontier.segments[:, :2].mean(axis=1))
        return self.widget.dots if name == "dots" else self.plotted.joints[::-1]

    def _of_portfolios(self, scene: Scene) -> tuple[list[str], list[list[str]]]:
        shown, leading = self._shown, list(self.plotted.colors)
        weights = shown.weights[:, leading] if leading else np.empty((len(shown), 0))
        rows = [
            [*map(scene.notation.text, point), *map(_weight, held)]
            for *point, held in zip(shown.mean, shown.std, weights.tolist(), strict=True)
        ]
        return ["Return", "Risk", *(shown.assets[i] for i in leading)], rows

    def _row_of(self, selected: Portfolios | None) -> int | None:
        if selected is None:
            return None
        is_it = (self._shown.mean == selected.mean) & (self._shown.std == selected.std)
        return int(is_it.argmax()) if is_it.any() else None

    def _select(self, row: int) -> None:
        if 0 <= row < len(self._shown):
            self.widget._choose(self._shown[row])

    def _step(self, message: Message) -> None:
        self._select(0 if self._chosen is None else self._chosen - message["by"])


def _weight(value: float) -> str:
    return summary.weight(value) if abs(value) > NOISE else "·"
