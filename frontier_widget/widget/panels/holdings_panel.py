"""What is in the selected portfolio."""

from typing import Any

import ipywidgets
import numpy as np

from ...frontier import Portfolios
from ...scene import palette
from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene
from .. import frames, summary
from ..controls import markup
from ..controls.elements import box, caption, html
from .base import Panel

_STEPS = 500


class HoldingsPanel(Panel):
    name, tab, title = "holdings", "Holdings", "Weights"
    purpose = "What is in this portfolio?"

    def build(self) -> list[ipywidgets.Widget]:
        self._slider = ipywidgets.IntSlider(
            max=_STEPS, readout=False, tooltip="Move along the frontier"
        )
        self._details = html()
        self._described: Any = None
        self._slid_to: Any = None
        self.wiring.on_change(self._slider, self._slide)
        return [
            box("fw-row fw-along", caption("Safest"), self._slider, caption("Boldest")),
            self._details,
        ]

    def inputs(self, scene: Scene) -> Any:
        shown = scene.display
        return scene.magnification, scene.plotted, shown.selected, shown.risk_free, scene.notation

    def draw(self, scene: Scene) -> None:
        plotted = self.plotted
        selected = scene.display.selected
        if selected is None:
            self._slider.value = 0
        elif self._slid_to != (selected, scene.magnification):
            std, mean = plotted.curve.whole
            steps = np.hypot(np.diff(std), scene.magnification * np.diff(mean))
            along = np.r_[0, steps.cumsum()] / (steps.sum() or 1)
            self._slider.value = round(_STEPS * np.interp(selected.mean, mean, along))
        if self._described != (described := self.inputs(scene)[1:]):
            self._described = described
            self._details.value = (
                markup.lines(["Click a dot, or move the slider along the curve."], "fw-hint")
                if selected is None
                else _details(selected, scene, plotted)
            )

    def _slide(self, step: int) -> None:
        magnification = self.widget.magnification
        selected = self.widget.frontier.at(arc_length=step / _STEPS, magnification=magnification)
        self._slid_to = selected, magnification
        self.widget.selected = selected


def _details(selected: Portfolios, scene: Scene, plotted: PlottedFrontier) -> str:
    details = markup.figures(summary.figures(selected, scene))
    if not selected.has_weights:
        return details
    # A pool of hundreds would flatten the named bars, so its bar stops short of its figure.
    longest = 5 * np.abs(selected.weights).max()
    details += markup.bars(
        [
            (
                palette.POOLED if i is None else plotted.color_of(i),
                name,
                float(np.clip(w, -longest, longest)),
                summary.weight(w),
            )
            for i, name, w in frames.bars(selected)
        ]
    )
    if plotted.problem is not None:
        binding = plotted.problem.binding(selected.weights)
        details += markup.lines(["Limits that bind here"], "fw-heading")
        details += markup.lines(binding or ["None"], "fw-binding")
    return details
