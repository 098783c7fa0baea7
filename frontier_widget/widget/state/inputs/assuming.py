"""The traitlet `assumptions`: the user's own returns, risks and correlations."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ....checks import checks_keywords, number
from ....errors import InputError
from ....scene.name_placement import inside
from ....solver import Problem
from ....solver.labels import Universe
from ....wording import listed
from ..transactions import Setting
from . import edits
from .edited_moments import figures_at, with_edits
from .edits import NO_EDITS, ByAsset, ByPair
from .origin import Origin
from .sampling import Sampling

_DRAGGED_DIGITS = 5  # finer than a pixel, and short enough to read in a script
_LEAST_FILL = 0.25  # of the plot's width or height; a smaller frontier is fitted again


class Assuming(Sampling):
    assumptions = Setting(
        NO_EDITS,
        edits.checked_edits,
        help='Your own figures in place of the estimates: a dict with any of "mean", "std" and '
        '"correlation", each as in `set_assumptions`. They survive a new sample, by name.',
    )

    show_assets: bool
    _edit_warnings = Setting(())
    _lends_markers = Setting(False)  # the assets are on show only for the panel's sake

    @checks_keywords
    def set_assumptions(
        self,
        *,
        mean: ByAsset | None = None,
        std: ByAsset | None = None,
        correlation: ByPair | None = None,
    ) -> None:
        """Put your own figures in place of some estimates, and solve again.

        Earlier edits stand. A value of None brings that estimate back.

        Parameters
        ----------
        mean : dict or Series, optional
            Expected returns, by asset name.
        std : dict or Series, optional
            Standard deviations, by asset name. The asset's correlations stay as they are.
        correlation : dict, optional
            Correlations, by pairs of names.

        Raises
        ------
        InputError
            If a correlation is impossible beside the others. The message gives its range.

        Examples
        --------
        >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev())
        >>> w.set_assumptions(mean={"Gov Bond": 0.006}, correlation={("S&P 500", "Gov Bond"): 0})
        >>> float(w.problem.mean[1]), float(w.problem.cov[0, 1])
        (0.006, 0.0)
        """
        changes = {"mean": mean, "std": std, "correlation": correlation}
        self._change_in_place(assumptions=edits.merged(self.assumptions, changes))
        self._keep_in_view()

    def reset_assumptions(self) -> None:
        """Bring back every estimate that was edited."""
        self._change_in_place(assumptions=NO_EDITS)
        self._keep_in_view()

    def move_asset(self, name: Hashable, *, std: float, mean: float) -> None:
        """Edit an asset's risk and return as a drag of its marker does. The axes stay still.

        Parameters
        ----------
        name : str
            The asset.
        std, mean : float
            The point of the plot to move its marker to. Against a benchmark these are tracking
            error and active return.
        """
        problem = self._editable()
        (asset,) = problem.market.universe.positions([name], "name").tolist()
        figures = figures_at(problem, asset, number(std, "std"), number(mean, "mean"))
        std, mean = (float(f"{figure:.{_DRAGGED_DIGITS}g}") for figure in figures)
        name = problem.assets[asset]
        changes = {"mean": {name: mean}, "std": {name: std}}
        self._change_in_place(assumptions=edits.merged(self.assumptions, changes))

    def _change_in_place(self, **traits: Any) -> None:
        """Assign traits and keep the axes still, so that the frontier is seen to move."""
        with self.hold_trait_notifications():
            for name, value in traits.items():
                setattr(self, name, value)
            self._held = self._scene.fixed.fitted if self._scene.plotted else None

    def _keep_in_view(self) -> None:
        """Fit the held axes again if the frontier has outgrown them, or is lost in them."""
        if self._held is not None and not self._is_open:
            seen = self._scene.fixed.fractions(self._plotted().curve.whole)
            seen = seen[np.isfinite(seen).all(axis=1)]
            if not inside(seen, (0, 0, 1, 1)).all() or np.ptp(seen, axis=0).max() < _LEAST_FILL:
                self._held = None

    def _is_newly_open(self, panel: str) -> bool:
        return panel in self.panels and panel not in self._assigned.get("panels", self.panels)

    def _editable(self) -> Problem:
        if self.problem is None:
            raise InputError(
                "Assumptions belong to a Problem, and this widget has none. "
                "Assign problem or sample."
            )
        return self.problem

    def _origin(self) -> Origin:
        in_force = edits.among(self.assumptions, self.problem.assets)
        return Origin(self.sample or self._given or self._estimated, in_force)

    def _warnings(self) -> tuple[str, ...]:
        return *self._edit_warnings, *super()._warnings()

    def _start_afresh(self, problem: Problem | None, keeps_sample: bool = False) -> None:
        super()._start_afresh(problem, keeps_sample)
        if "assumptions" not in self._assigned:
            self._store("assumptions", NO_EDITS)

    def _with_limits(self, changes: dict[str, Any]) -> Problem:
        """Returns that are changed along with the limits count as edits."""
        mean, known = changes.pop("mean", None), self.problem
        problem = super()._with_limits(changes)
        if mean is not None:
            wanted = known.replace(mean=mean).mean
            moved = {known.assets[i]: wanted[i] for i in np.flatnonzero(wanted != known.mean)}
            self.assumptions = edits.merged(self.assumptions, {"mean": moved})
        return problem

    def _settle_inputs(self) -> None:
        assigned = self._assigned
        self._settle_markers()
        earlier = assigned.get("assumptions", self.assumptions)
        is_replaced = self._is_replaced()
        super()._settle_inputs()
        if is_replaced:
            earlier = NO_EDITS
        has_new_estimate = "_estimated" in assigned
        if has_new_estimate and not self.assumptions:
            if is_replaced and "notes" not in assigned and self._edit_warnings:
                self.notes = ()  # they told of the earlier figures
            self._edit_warnings = ()
        elif has_new_estimate or self.assumptions != earlier:
            self._lay_over(earlier)

    def _settle_markers(self) -> None:
        """A click that opens the assumptions brings the markers to drag, until they close."""
        if "show_assets" in self._assigned:
            self._lends_markers = False
        elif self._is_pointing and self._is_newly_open("assumptions") and not self.show_assets:
            self.show_assets = self._lends_markers = True
        elif self._lends_markers and "assumptions" not in self.panels:
            self.show_assets = self._lends_markers = False

    def _lay_over(self, earlier: edits.Edits) -> None:
        problem = self._editable()
        known = {*problem.assets, *(self.sample.available if self.sample else ())}
        if unknown := edits.named_in(self.assumptions) - edits.named_in(earlier) - known:
            Universe(problem.assets).positions(sorted(unknown), "assumptions")
            raise InputError(f"Name the assets in assumptions, as in {problem.assets[0]!r}.")
        edited, remarks = with_edits(problem, self._estimated, self.assumptions, earlier)
        self._follow(edited)
        if in_force := edits.named_in(edits.among(self.assumptions, problem.assets)):
            remarks.insert(
                0, f"The frontier rests on edited assumptions: {listed(sorted(in_force))}."
            )
        if remarks or self._edit_warnings:
            self.notes = [*remarks, *(n for n in self.notes if n not in self._edit_warnings)]
            self._edit_warnings = tuple(remarks)
