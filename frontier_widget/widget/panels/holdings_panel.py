"""What is in the selected portfolio."""

from functools import partial
from typing import Any

import ipywidgets
import numpy as np

from ...frontier import Portfolios
from ...scene import palette
from ...scene.scene import Scene
from .. import frames, picking, summary
from ..controls import markup
from ..controls.elements import NumberField, box, caption, html, named, update
from .base import Panel

_STEPS = 500
_LONGEST_POOL = 5  # times the largest weight. A pool of hundreds would flatten the named bars
_TARGETS = {"mean": ("Target return", "return"), "std": ("Target risk", "risk")}
_WHISKERS = "Whiskers: the weight in 9 of 10 redrawn histories."
_HINT = "Click the curve, move the slider, or type a return or a risk. Arrow keys step along."


class HoldingsPanel(Panel):
    name, tab, title = "holdings", "Holdings", "Weights"
    purpose = "What is in this portfolio?"

    def build(self) -> list[ipywidgets.Widget]:
        self._slider = ipywidgets.IntSlider(max=_STEPS, readout=False, _dom_classes=["fw-along"])
        self._targets = {measure: NumberField(*words) for measure, words in _TARGETS.items()}
        self._details = html()
        self._described: Any = None
        self._slid_to: Any = None
        self.wiring.on_change(named(self._slider, "Move along the frontier"), self._slide)
        for measure, field in self._targets.items():
            self.wiring.on_change(field, partial(self._go_to, measure))
        along = caption("Safest"), self._slider, caption("Boldest")
        return [box("fw-row", *along, *self._targets.values()), self._details]

    def inputs(self, scene: Scene) -> Any:
        shown = scene.display
        described = scene.plotted, shown.selected, shown.risk_free, scene.notation, scene.overlays
        return scene.magnification, described, self.widget.resampled

    def draw(self, scene: Scene) -> None:
        selected = scene.display.selected
        if selected is None:
            update(self._slider, value=0)
        elif self._slid_to != (selected, scene.magnification):
            update(self._slider, value=round(_STEPS * self._share_of_curve(selected, scene)))
        if self._described != (described := self.inputs(scene)[1:]):
            self._described = described
            for field in self._targets.values():
                field.show(None, scene.notation.percent)
            hint = markup.lines([_HINT], "fw-hint")
            details = hint if selected is None else self._of(selected, scene)
            update(self._details, value=details + self._scale(selected, scene))

    def _scale(self, selected: Portfolios | None, scene: Scene) -> str:
        """The slider's value is the return."""
        unit = 100 if scene.notation.percent else 1
        least, most = (unit * float(end.mean) for end in self.plotted.ends)
        now = least if selected is None else min(max(unit * float(selected.mean), least), most)
        return markup.slider_scale(least, most, now)

    def _share_of_curve(self, selected: Portfolios, scene: Scene) -> float:
        std, mean = self.plotted.curve.whole
        steps = np.hypot(std[1:] - std[:-1], scene.magnification * (mean[1:] - mean[:-1]))
        along = np.concatenate([[0.0], np.fmax(steps, 0.0).cumsum()])  # a jump has no length
        is_drawn = np.isfinite(mean)
        return float(np.interp(selected.mean, mean[is_drawn], along[is_drawn]) / (along[-1] or 1))

    def _slide(self, step: int) -> None:
        magnification = self.widget.magnification
        selected = self.widget.frontier.at(arc_length=step / _STEPS, magnification=magnification)
        self._slid_to = selected, magnification
        self.widget.selected = selected

    def _go_to(self, measure: str, _: str) -> None:
        if (target := self._targets[measure].number) is not None:
            scene, frontier = self.wiring.scene, self.widget.frontier
            self.widget.selected = picking.at_target(scene, frontier, measure, target)

    def _of(self, selected: Portfolios, scene: Scene) -> str:
        owner = self.widget._owner()
        details = markup.lines(summary.whose(owner), "fw-owner")
        details += markup.figures(summary.figures(selected, scene))
        if not selected.has_weights:
            return details
        details += self._bars(selected)
        if (problem := owner.problem) is not None:
            if problem.holdings is not None or problem.limits.costs is not None:
                trading = summary.trading(problem, selected, scene.notation)
                details += markup.lines([trading], "fw-hint")
            details += markup.lines(["Limits that bind here"], "fw-heading")
            details += markup.lines(summary.binding(problem, selected) or ["None"], "fw-binding")
        return details

    def _bars(self, selected: Portfolios) -> str:
        longest = _LONGEST_POOL * np.abs(selected.weights).max()
        ranges, bars = self.widget.weight_ranges(), []
        for asset, name, weight in frames.bars(selected):
            color = palette.POOLED if asset is None else self.plotted.color_of(asset)
            length = float(min(max(weight, -longest), longest))
            bars.append(markup.Bar(color, name, length, summary.weight(weight)))
            if ranges is not None and asset is not None:
                low, high = ranges.loc[name, "low"], ranges.loc[name, "high"]
                aside = f"{100 * low:z.0f} to {100 * high:z.0f}%".replace("-", "−")
                bars[-1] = bars[-1]._replace(whisker=(low, high), aside=aside)
        return markup.bars(bars) + markup.lines([] if ranges is None else [_WHISKERS], "fw-hint")
