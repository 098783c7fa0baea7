"""The dots, the segments and the corners as tables."""

from typing import Any

import ipywidgets
import numpy as np

from ...frontier.tables import SEGMENT_COLUMNS
from ...scene.scene import Scene
from .. import summary
from ..controls import markup
from ..controls.elements import box, html, offer, update
from ..frames import TABLES
from .base import Panel

_PAGE = 50


class TablesPanel(Panel):
    name, tab, title = "tables", "Composition", "Tables"
    purpose = "The numbers"

    def build(self) -> list[ipywidgets.Widget]:
        self._choice = ipywidgets.ToggleButtons()
        self._page = ipywidgets.Dropdown(tooltip="The rows on show")
        self._table = html()
        for control in self._choice, self._page:
            self.wiring.on_change(control, lambda _: self.redraw())
        return [box("fw-row", self._choice, self._page), self._table]

    def inputs(self, scene: Scene) -> Any:
        dots = self.widget.dots if self._choice.value in ("dots", None) else None
        return scene.plotted, scene.notation, dots, self._choice.value, self._page.value

    def draw(self, scene: Scene) -> None:
        plotted = self.plotted
        frontier = plotted.frontier
        names = [name for name in TABLES if name != "corners" or frontier.has_corners]
        name = offer(self._choice, [(name.title(), name) for name in names])
        portfolios = self.widget.dots if name == "dots" else plotted.joints[::-1]
        count = len(frontier.segments) if name == "segments" else len(portfolios)
        pages = [(f"{i + 1}–{min(i + _PAGE, count)} of {count}", i) for i in range(0, count, _PAGE)]
        first = offer(self._page, pages or [("No rows", 0)])
        update(self._page, disabled=len(pages) < 2)
        page, notes = slice(first, first + _PAGE), []
        if name == "segments":
            columns = list(SEGMENT_COLUMNS)
            rows = [[f"{value:z.6g}" for value in row] for row in frontier.segments[page].tolist()]
        else:
            shown, leading = portfolios[page], list(plotted.colors)
            weights = shown.weights[:, leading] if leading else np.empty((len(shown), 0))
            columns = ["Return", "Risk", *(frontier.assets[i] for i in leading)]
            rows = [
                [*map(scene.notation.text, point), *map(_weight, held)]
                for *point, held in zip(shown.mean, shown.std, weights.tolist(), strict=True)
            ]
            if 0 < len(leading) < len(frontier.assets):
                notes = [
                    f"The {len(leading)} most held assets. Export has all {len(frontier.assets):,}."
                ]
        numbered = ([str(i), *row] for i, row in enumerate(rows, first + 1))
        table = markup.table([name[:-1].title(), *columns], numbered)
        self._table.value = table + markup.lines(notes, "fw-hint")
        self._drawn_for = self.inputs(scene)


def _weight(value: float) -> str:
    return summary.weight(value) if abs(value) > 1e-12 else "·"
