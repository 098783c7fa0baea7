"""The correlations as a heat map, in which a click chooses the one to edit."""

from functools import partial
from typing import Any

import ipywidgets
import numpy as np

from ....scene.scene import Scene
from ....solver import Problem
from ...controls import markup
from ...controls.elements import box, caption, html, named, show, update
from ...controls.scripted import ScriptedControl, script
from ...state.inputs import edits
from ...state.inputs.edited_moments import MOST_CORRELATED, correlations
from ...state.model import WidgetState
from ..base import Panel
from .pair_editor import PairEditor

_MOST_MAPPED = 50  # smaller cells could not be clicked
_EXCERPT = 20  # the assets on show out of a larger market


class HeatMap(ScriptedControl):
    _esm = script("heat_map")


class CorrelationsPanel(Panel):
    name = "correlations"
    tab = "Data"
    title = "Correlations"
    purpose = "What if?"

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        return widget.problem is not None and 2 <= len(widget.problem.assets) <= MOST_CORRELATED

    def build(self) -> list[ipywidgets.Widget]:
        self._map, self._editor, self._hint = (
            HeatMap("fw-heat-map"),
            PairEditor(self.wiring),
            html(),
        )
        self._menus = [named(ipywidgets.Dropdown(), f"{n} asset") for n in ("First", "Second")]
        self._assets: tuple[str, ...] = ()
        self._pair: list[str] = []
        self._excerpt: list[str] = []
        for side, menu in enumerate(self._menus):
            self.wiring.on_change(menu, partial(self._choose_one, side))
        self._map.listen(self.wiring, choose=self._choose)
        pair = box("fw-row fw-pair", self._menus[0], caption("and"), self._menus[1])
        return [box("fw-stack fw-sticky", pair, self._editor.slider), self._map, self._hint]

    def inputs(self, scene: Scene) -> Any:
        return self.widget.problem.market, self.widget.assumptions

    def draw(self, scene: Scene) -> None:
        problem = self.widget.problem
        if problem.assets != self._assets:
            self._offer(problem)
        for menu, name in zip(self._menus, self._pair, strict=True):
            update(menu, value=name)
        self._editor.show(*self._pair)
        pairs = edits.among(self.widget.assumptions, problem.assets).get("correlation", {})
        wanted = [*self._excerpt, *self._pair, *(name for pair in pairs for name in pair)]
        names = list(dict.fromkeys(wanted))[:_MOST_MAPPED]
        matrix = correlations(problem, problem.market.universe.positions(names, "assets")).round(2)

        def cell(pair: Any) -> list[int]:
            return sorted(map(names.index, pair), reverse=True)

        self._map.draw(
            names=names,
            values=[row[:i].tolist() for i, row in enumerate(matrix + 0.0)],
            chosen=cell(self._pair),
            edited=[cell(pair) for pair in pairs if set(pair) <= set(names)],
        )
        hint = "Click a square to edit that pair."
        if len(names) < len(problem.assets):
            hint = f"The most held of {len(problem.assets):,}. The menus reach any pair."
        update(self._hint, value=markup.lines([hint], "fw-hint"))
        for part in self._map, self._hint:
            show(part, len(names) > 2)  # one pair needs only its slider

    def _offer(self, problem: Problem) -> None:
        self._assets, self._excerpt = problem.assets, list(problem.assets)
        if len(problem.assets) > _MOST_MAPPED:
            held = np.abs(self.widget.frontier.dots("std", _EXCERPT).weights)
            most = np.argsort(-held.sum(axis=0), kind="stable")[:_EXCERPT]
            self._excerpt = [problem.assets[i] for i in most]
        if not self._pair or not set(self._pair) <= set(problem.assets):
            self._pair = self._excerpt[:2]
        for menu in self._menus:
            menu.options = problem.assets

    def _choose(self, pair: list[str]) -> None:
        self._pair = pair
        self.redraw()

    def _choose_one(self, side: int, name: str) -> None:
        """Choosing the other one of the pair swaps the two."""
        pair = self._pair[::-1] if name in self._pair else list(self._pair)
        pair[side] = name
        self._choose(pair)
