"""A window to drag over a history."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from ...data.history.frequency import label
from ...data.sample import Sample
from ...data.selection import rows_between
from ...wording import counted
from .elements import update
from .scripted import ScriptedControl, script

_MOST_STOPS = 1_500  # several for each pixel of the track
_FEWEST_MONTHS = 36  # a shorter history moves by its own periods
_WORST_RETURN = -0.99  # keeps the logarithm of the drawn growth finite


class DateRange(ScriptedControl):
    _esm = script("date_range")

    def __init__(self) -> None:
        super().__init__("fw-date-range")

    def offer(self, returns: pd.DataFrame, reach: slice) -> None:
        """Lay the track over the rows in `reach`, and draw on it how their average has grown."""
        self._periods, self._skipped = returns.index, reach.start
        returns = returns.iloc[reach]
        self._starts, self._first, self._last = _stops(returns.index)
        steps = np.log1p(returns.mean(axis=1).fillna(0).clip(lower=_WORST_RETURN).to_numpy())
        growth = np.add.reduceat(steps, self._starts).cumsum()
        heights = (growth - growth.min()) / (np.ptp(growth) or 1)
        first, last = (list(map(str, labels)) for labels in (self._first, self._last))
        update(self, choices={"first": first, "last": last, "growth": heights.round(3).tolist()})

    def show(self, sample: Sample) -> None:
        asked = [sample.options.get(name) for name in ("start", "end")]
        rows, unasked = rows_between(self._periods, *asked), (self._first[0], self._last[-1])
        if rows.start < self._skipped:  # the sample cannot begin as early as was asked
            asked[0] = None
        self.draw(
            ends=self._stops_at(np.array([rows.start, rows.stop - 1]) - self._skipped),
            texts=[label(u if a is None else a) for a, u in zip(asked, unasked, strict=True)],
            summary=counted(len(sample.periods), "return"),
        )

    def changes(self, ends: list[int]) -> dict[str, Any]:
        """The keywords of `Sample` that move the window to these stops."""
        first, last = ends
        window = {
            "start": self._first[first] if 0 < first < len(self._first) else None,
            "end": self._last[last] if last < len(self._last) - 1 else None,
        }
        moves = zip(window.items(), ends, self.shown["ends"], strict=True)
        return {name: value for (name, value), new, old in moves if new != old}

    def _stops_at(self, rows: Any) -> list[int]:
        return (self._starts.searchsorted(rows, "right") - 1).clip(min=0).tolist()


def _stops(periods: pd.Index) -> tuple[Any, list[Any], list[Any]]:
    """The first row of each stop, and each stop as a `start` and as an `end`."""
    if isinstance(periods, pd.DatetimeIndex):
        _, starts = np.unique(periods.year * 12 + periods.month, return_index=True)
        if len(starts) >= _FEWEST_MONTHS:
            months = periods[starts].strftime("%Y-%m").tolist()
            return starts, months, months
    starts = np.arange(0, len(periods), ceil(len(periods) / _MOST_STOPS))
    first, last = periods[starts], periods[np.r_[starts[1:], len(periods)] - 1]
    if isinstance(periods, pd.DatetimeIndex):
        is_daily = (periods == periods.normalize()).all()
        form = "%Y-%m-%d" if is_daily else "%Y-%m-%d %H:%M:%S"
        first, last = first.strftime(form), last.strftime(form)
    return starts, first.tolist(), last.tolist()
