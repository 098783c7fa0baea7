"""The widget's methods for resampling and backtests, and the traitlet `as_of`."""

from types import MappingProxyType
from typing import Any, Literal

import numpy as np
import pandas as pd

from ....checks import checks_keywords
from ....data.history.frequency import label
from ....errors import InputError
from ....frontier import fitted_ranges
from ....scene.overlays import with_comparison
from ....scene.plotted import PlottedFrontier
from ....studies import Backtest, Study
from ....wording import brief
from ..transactions import Setting
from .following import BACKTESTING, RESAMPLING, Following

LEVEL = 0.9  # the share of the draws that a range covers
_ON_FRONTIER = 1e-7  # relative; a selection that is further off belongs to an overlay
_SURVEYED = 16  # windows whose frontiers the axes make room for


class Studying(Following):
    as_of = Setting(
        help="A date, to show the frontier of the last window of the backtest that had ended by "
        "then. None shows no such frontier."
    )

    _dated = Setting()  # the name of the overlay of `as_of`

    @checks_keywords
    def resample(
        self,
        draws: int | None = None,
        *,
        seed: int | None = None,
        method: Literal["bootstrap", "normal"] | None = None,
        block: int | None = None,
        periods: int | None = None,
        periods_per_year: float | None = None,
    ) -> Study:
        """Show what redrawn histories promise and deliver, and follow every later change.

        `w.remove_overlay("Resampled")` ends it. While any assumption is edited, the draws are
        normal ones from the edited moments.

        Parameters
        ----------
        draws : int, optional
            200 by default, or 40 for more than 100 assets.
        seed, method, block
            As in `fw.resample`.
        periods, periods_per_year
            For a widget with no `sample`: how many periods its figures rest on, and by how many
            they were multiplied to make them yearly.

        Returns
        -------
        Study
            For the present limits. Later ones are in `w.resampled`.

        Examples
        --------
        >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev())
        >>> study = w.resample(50, periods=60)
        >>> w.set_limits(upper=0.6)
        >>> float(w.resampled.at(1).weights.max())
        0.6
        """
        self._editable()
        options: dict[str, Any] = {"draws": draws, "seed": seed, "method": method, "block": block}
        options |= {"periods": periods, "periods_per_year": periods_per_year}
        self._ask(RESAMPLING, _given(options))
        return self.resampled

    @checks_keywords
    def backtest(
        self, window: int | None = None, *, step: int | None = None, cost: float | None = None
    ) -> Backtest:
        """Show the frontier walked forward through `sample`, and follow every later change.

        `w.remove_overlay("Backtest")` ends it. It uses no edited assumption, and leaves out the
        limits that start from `holdings`.

        Parameters
        ----------
        window : int, optional
            The periods behind each estimate: by default ten years, or up to half of the history.
        step : int, optional
            The periods between rebalancings: by default a month.
        cost : float, optional
            The cost of each unit of weight traded.

        Returns
        -------
        Backtest
            For the present limits. Later ones are in `w.backtested`.
        """
        self._editable()
        self._ask(BACKTESTING, _given({"window": window, "step": step, "cost": cost}))
        return self.backtested

    def weight_ranges(self) -> pd.DataFrame | None:
        """How the selected portfolio's weights vary over the draws of `resampled`.

        Returns
        -------
        DataFrame or None
            By asset, the low end, median and high end of the middle nine draws in ten. None if
            there is no study, or nothing on the frontier is selected.
        """
        if self.resampled is None or (position := self._selected_position()) is None:
            return None
        return self.resampled.weight_ranges(position, level=LEVEL).rename(index=str)

    def _selected_position(self) -> float | None:
        """Its share of the frontier's range of returns, or None if it is not on the frontier."""
        selected, frontier = self.selected, self.frontier
        if selected is None:
            return None
        low, high = frontier.min_variance().mean, frontier.max_return().mean
        nearest = frontier.at(mean=min(max(selected.mean, low), high))
        miss = np.hypot(nearest.mean - selected.mean, nearest.std - selected.std)
        if miss > _ON_FRONTIER * np.hypot(nearest.mean, nearest.std):
            return None
        return (nearest.mean - low) / (high - low) if high > low else 0.0

    def _window_number(self) -> int | None:
        """The place of `as_of` among the windows of the backtest."""
        if self.as_of is None or self.backtested is None:
            return None
        ends = pd.Index(list(self.backtested.frontiers))
        try:
            moment = str(self.as_of) if _is_year(self.as_of, ends) else self.as_of
            count = len(ends.to_series().loc[:moment])
        except (TypeError, ValueError, KeyError):
            raise InputError(
                f"as_of must be None or like {label(ends[-1])}, not {brief(self.as_of)}."
            ) from None
        if not count and "as_of" in self._assigned:
            raise InputError(f"as_of is too early: the first window ends at {label(ends[0])}.")
        return max(count - 1, 0)

    def _settle_overlays(self, plotted: PlottedFrontier | None) -> None:
        assigned = self._assigned
        was_shown = self._dated in self._scene.overlays and self.as_of is not None
        if was_shown and self._dated not in self.overlays and "frontier" not in assigned:
            self._store("as_of", None)  # the user has removed its overlay
        super()._settle_overlays(plotted)
        if self.as_of is not None and BACKTESTING not in self._wanted:
            if "as_of" in assigned:
                raise InputError("as_of needs a backtest. Call w.backtest() first.")
            self._store("as_of", None)
        if "as_of" in assigned or ("backtested" in assigned and self.as_of is not None):
            self._show_window(plotted)

    def _show_window(self, plotted: PlottedFrontier | None) -> None:
        number, overlays = self._window_number(), self.overlays
        if number is None:
            overlays = {name: kept for name, kept in overlays.items() if name != self._dated}
            if self._dated in self.overlays and not self._assigned.keys() & {"frontier", "_held"}:
                self._held = None
        else:
            test = self.backtested
            end = list(test.frontiers)[number]
            earlier = PlottedFrontier(test.frontiers[end], test.problems[end], plotted)
            if self._dated not in overlays and "frontier" not in self._assigned:
                self._held = self._room_for_every_window()
            dated = f"As of {label(end)}"  # it takes over the look and the place of the last
            overlays = {dated if n == self._dated else n: kept for n, kept in overlays.items()}
            overlays, self._dated = with_comparison(overlays, earlier, dated, plotted), dated
        self._store("overlays", MappingProxyType(dict(overlays)))

    def _room_for_every_window(self) -> Any:
        """So that the axes stay still while the frontier moves through time."""
        frontiers = self.backtested.frontiers
        ends = list(frontiers)
        chosen = np.unique(np.linspace(0, len(ends) - 1, _SURVEYED).round().astype(int))
        tips = [frontiers[ends[i]].dots("mean", 2) for i in chosen]
        wanted = fitted_ranges(np.ravel([t.std for t in tips]), np.ravel([t.mean for t in tips]))
        return tuple(
            (min(one[0], other[0]), max(one[1], other[1]))
            for one, other in zip(wanted, self._scene.fixed.fitted, strict=True)
        )


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _is_year(moment: Any, ends: pd.Index) -> bool:
    return isinstance(moment, int) and isinstance(ends, pd.DatetimeIndex)
