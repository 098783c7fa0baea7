"""Each asset's expected return and risk, to type over. For two assets, their correlation too."""

from typing import Any

import ipywidgets

from ....scene import palette
from ....scene.asset_layers import MOST_NAMED_ASSETS
from ....scene.scene import Scene
from ....solver import Problem
from ....wording import counted
from ...controls import markup
from ...controls.elements import box, button, html, read_number, show, update
from ...controls.scripted import ScriptedControl, script
from ...state.inputs.edited_moments import risks
from ...state.inputs.edits import among
from ...state.model import WidgetState
from ..base import Panel
from .pair_editor import PairEditor

_MOST_ROWS = 60
_FEWEST_SEARCHED = 13


class FigureTable(ScriptedControl):
    _esm = script("figure_table")


class AssumptionsPanel(Panel):
    name = "assumptions"
    tab = "Data"
    title = "Assumptions"
    purpose = "What if?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.problem is not None

    def build(self) -> list[ipywidgets.Widget]:
        self._table, self._pair = FigureTable("fw-figure-table"), PairEditor(self.wiring)
        self._query, self._latest, self._seen = "", None, self.widget.assumptions
        self._table.listen(self.wiring, edit=self._edit, reset=self._reset, search=self._search)
        self._hint, self._heading = html("fw-wide"), html()
        self._reset_all = button("Reset all", "Reset all: bring back every estimate", "fw-link")
        self.wiring.on_click(self._reset_all, self.widget.reset_assumptions)
        self._correlation = box("fw-stack", self._heading, self._pair.slider)
        self._markers = button("Show assets", "Show assets on the plot, to drag them", "fw-link")
        self.wiring.on_click(self._markers, lambda: setattr(self.widget, "show_assets", True))
        return [
            box("fw-row", self._hint, self._markers, self._reset_all),
            self._table,
            self._correlation,
        ]

    def inputs(self, scene: Scene) -> Any:
        return (
            self.widget.problem.market,
            self.widget.assumptions,
            scene.notation,
            self.widget.show_assets,
        )

    def draw(self, scene: Scene) -> None:
        problem, edits = self.widget.problem, self.widget.assumptions
        moved = [
            n for n, v in edits.get("mean", {}).items() if self._seen.get("mean", {}).get(n) != v
        ]
        self._seen, self._latest = edits, moved[0] if moved else self._latest
        found, listed = self._listed(problem)
        hidden = len(found) - len(listed)
        rest = f"Search to see the other {hidden:,}." if hidden else ""
        names = [problem.assets[i] for i in listed]
        is_colored = len(problem.assets) <= MOST_NAMED_ASSETS  # as the markers are
        choices = {
            "names": names,
            "colors": [self.plotted.color_of(i) if is_colored else palette.GREY for i in listed],
            "rest": rest if found else "No name matches.",
            "has_search": len(problem.assets) >= _FEWEST_SEARCHED or bool(self._query),
        }
        shown = {**self._figures(problem, listed, scene), "latest": self._latest}
        update(self._table, choices=choices, shown=shown)
        count = sum(map(len, edits.values()))
        hint = (
            "Type over a figure, or drag its square."
            if self.widget.show_assets
            else "Type over a figure."
        )
        if count:
            idle = count - sum(map(len, among(edits, problem.assets).values()))
            hint = f"{counted(count, 'figure')} edited{f', {idle} not in use' if idle else ''}."
        update(self._hint, value=markup.lines([hint], "fw-hint"))
        show(self._markers, not self.widget.show_assets)
        update(self._reset_all.layout, visibility=None if count else "hidden")
        show(self._correlation, len(problem.assets) == 2)
        if len(problem.assets) == 2:
            update(self._heading, value=markup.lines(["Correlation"], "fw-heading"))
            self._pair.show(*problem.assets)

    def _listed(self, problem: Problem) -> tuple[list[int], list[int]]:
        """The positions of the assets that the search finds, and of those that get a row."""
        edits, query = self.widget.assumptions, self._query.strip().casefold()
        found = [i for i, name in enumerate(problem.assets) if query in name.casefold()]
        edited = {*edits.get("mean", ()), *edits.get("std", ())}
        later = [i for i in found[_MOST_ROWS:] if problem.assets[i] in edited]
        return found, found[:_MOST_ROWS] + later[:_MOST_ROWS]

    def _figures(self, problem: Problem, listed: list[int], scene: Scene) -> dict[str, Any]:
        """For each kind, the listed assets' figures, and by name the estimates that gave way."""
        text, estimated = scene.notation.text, self.widget._estimated
        figures, estimates = {}, {}
        for kind, now, before in (
            ("mean", problem.mean, estimated.mean),
            ("std", risks(problem), risks(estimated)),
        ):
            edited = self.widget.assumptions.get(kind, {})
            figures[kind] = list(map(text, now[listed].tolist()))
            estimates[kind] = [
                (problem.assets[i], text(before[i])) for i in listed if problem.assets[i] in edited
            ]
        return {"figures": figures, "estimates": estimates}

    def _edit(self, name: str, kind: str, text: str) -> None:
        value = read_number(text, self.wiring.scene.notation.percent)
        edit: dict[str, Any] = {kind: {name: value}}
        self.widget.set_assumptions(**edit)

    def _reset(self, name: str) -> None:
        self.widget.set_assumptions(mean={name: None}, std={name: None})

    def _search(self, text: str) -> None:
        self._query = text
        self.redraw()
