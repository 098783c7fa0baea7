"""The widget's method `to_code`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ....frontier import Frontier, Portfolios
from ....scene.options import OPTIONS
from ....scene.overlays import Overlay
from ..inputs.edits import NO_EDITS
from ..inputs.origin import Origin
from ..transactions import Setting
from ..uncertainty.following import BACKTESTING, KINDS, RESAMPLING
from ..uncertainty.studying import Studying
from .limit_code import weights_of
from .problem_code import ProblemCode
from .syntax import Call, Code, statement
from .variables import Copies, Variables

_METHODS = {RESAMPLING: "w.resample", BACKTESTING: "w.backtest"}
_TYPED_DIGITS = 14  # a typed target comes back from the frontier with noise beyond these


class Scripting(Studying):
    _origins = Setting({})  # of each overlay's problem, as they were when it was laid over

    def setup_instance(self, *args: Any, **kwargs: Any) -> None:
        self._copies = Copies()
        super().setup_instance(*args, **kwargs)

    def to_code(self) -> str:
        """A script that rebuilds this widget, as `w`, with all that was done by pointing.

        It names files by their paths, and other data by their variables in the notebook. Data with
        neither are written out if they are few, and otherwise copied to a temporary file.

        Returns
        -------
        str

        Examples
        --------
        >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev())
        >>> w.set_limits(upper=0.6)
        >>> w.num_dots = 12
        >>> print(w.to_code(), end="")
        import frontier_widget as fw
        <BLANKLINE>
        problem = fw.examples.rockafellar_uryasev()
        w = fw.FrontierWidget(problem.replace(upper=0.6), num_dots=12)
        w
        """
        with self._lock:
            variables = Variables(self._copies)
            steps = [statement(self._creation(variables), "w"), *self._additions(variables)]
        imports = ["import pandas as pd"] if variables.needs_pandas else []
        head = [*imports, "import frontier_widget as fw", ""]
        return "\n".join([*head, *variables.lines, *steps, "w", ""])

    def _settle(self) -> None:
        super()._settle()
        if "overlays" in self._assigned and (self._origins or self.overlays):
            origins = {}
            for overlay in self.overlays.values():
                problem = overlay.problem
                if problem in self._origins:
                    origins[problem] = self._origins[problem]
                elif problem and self.problem and problem.market is self.problem.market:
                    origins[problem] = self._origin()
            self._origins = origins

    def _creation(self, variables: Variables) -> Call:
        shown = {
            name: getattr(self, name)
            for name, option in OPTIONS.items()
            if name != "selected" and getattr(self, name) != option.default
        }
        if not self.controls:
            shown["controls"] = False
        if self.problem is None:
            source = () if self.frontier is None else (variables.refer(self.frontier, "frontier"),)
            return Call("fw.FrontierWidget", source, shown)
        if (cut_at := self._solving.get("cut_at")) is not None:
            shown["cut_at"] = cut_at
        if "time_limit" in self._solving:
            shown["time_limit"] = self._solving["time_limit"]
        return ProblemCode(variables).widget(self.problem, self._origin(), shown)

    def _additions(self, variables: Variables) -> Iterator[str]:
        for name, overlay in self.overlays.items():
            kind = next((k for k in KINDS if overlay.source is getattr(self, k.trait)), None)
            if kind is not None:
                yield statement(Call(_METHODS[kind], (), self._wanted[kind]))
            elif name != self._dated or self.as_of is None:
                method = "w.add_portfolio" if overlay.is_own else "w.compare"
                yield statement(Call(method, (self._overlay_code(overlay, variables), name)))
        if self.as_of is not None and self.backtested is not None:
            yield statement(self.as_of, "w.as_of")
        if self.selected is not None:
            yield statement(self._selection_code(variables), "w.selected")
        # A first selection opens Holdings, and the panel of a study would start it again.
        idle = {kind.panel for kind in KINDS if getattr(self, kind.trait) is None}
        panels = [name for name in self.panels if name not in idle]
        if panels != (["holdings"] if self.selected is not None else []):
            yield statement(panels, "w.panels")

    def _overlay_code(self, overlay: Overlay, variables: Variables) -> Any:
        source, problem = overlay.source, overlay.problem
        if isinstance(source, Portfolios) and overlay.is_own and self._is_valued_here(source):
            return weights_of(source, "w.problem.assets")
        if not isinstance(source, Frontier) or problem is None:
            return variables.refer(source, "overlay")
        origin = self._origins.get(problem) or Origin(problem, NO_EDITS)
        code, top = ProblemCode(variables).problem(problem, origin), source.max_return().mean
        if not source.is_cut or top == problem.solve().max_return().mean:
            return code
        return Call(f"{variables.define(source, 'compared', code)}.solve", (), {"cut_at": top})

    def _selection_code(self, variables: Variables) -> Call | Code:
        selected, position = self.selected, self._selected_position()
        if position is None:
            if self._is_valued_here(selected):
                return Call("w.problem.evaluate", (weights_of(selected, "w.problem.assets"),))
            return variables.refer(selected, "selection")
        if position in (0, 1):
            return Call("w.frontier.max_return" if position else "w.frontier.min_variance")
        # A target reads best in the measure that it was typed in.
        measures = {"mean": selected.mean, "std": selected.std}
        for name, value in measures.items():
            if len(repr(typed := float(f"{value:.{_TYPED_DIGITS}g}"))) < _TYPED_DIGITS - 2:
                return Call("w.frontier.at", (), {name: typed})
        return Call("w.frontier.at", (), {"mean": selected.mean})

    def _is_valued_here(self, portfolio: Portfolios) -> bool:
        """Whether the problem on show gives its weights the return and risk that it has."""
        problem = self.problem
        if problem is None or not portfolio.has_weights or portfolio.assets != problem.assets:
            return False
        here = problem.evaluate(portfolio.weights)
        return bool(np.allclose([here.mean, here.std], [portfolio.mean, portfolio.std], atol=0))
