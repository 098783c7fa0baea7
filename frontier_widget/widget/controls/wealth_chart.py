"""The growth of wealth in a backtest, over a slider for its windows."""

from collections.abc import Hashable, Mapping, Sequence
from math import ceil, floor, log10

import numpy as np
import pandas as pd

from ...data.history.frequency import label
from .elements import update
from .scripted import ScriptedControl, script

_MOST_POINTS = 400  # about one a pixel
_RUIN = 1e-3  # less wealth is drawn as this, since the scale is logarithmic
_MOST_TICKS = 5
_LADDERS = (np.arange(10, 100) / 10, np.r_[1:2:0.2, 2:10], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1])


class WealthChart(ScriptedControl):
    _esm = script("wealth_chart")

    def __init__(self) -> None:
        super().__init__("fw-wealth")

    def offer(
        self,
        wealth: pd.DataFrame,
        lines: Mapping[Hashable, tuple[str, str]],
        ends: Sequence[Hashable],
    ) -> None:
        """`lines` has a name and a colour for each column to draw; `ends` are the windows'."""
        last = len(wealth) - 1
        rows = np.unique(np.linspace(0, last, _MOST_POINTS).round().astype(int))
        values = np.column_stack([wealth[column].to_numpy()[rows] for column in lines])
        logs = np.log10(values.clip(_RUIN))
        low, span = logs.min(), np.ptp(logs) or 1.0
        drawn = [
            {
                "name": f"{name} ×{_multiple(values[-1, i])}",
                "color": color,
                "heights": ((logs[:, i] - low) / span).round(3).tolist(),
            }
            for i, (name, color) in enumerate(lines.values())
        ]
        chart = {
            "times": (rows / last).round(4).tolist(),
            "lines": drawn,
            "levels": [[(log10(v) - low) / span, _multiple(v)] for v in _levels(low, low + span)],
            "years": [[row / last, text] for row, text in _time_ticks(wealth.index)],
            "windows": (wealth.index.get_indexer(ends) / last).round(4).tolist(),
            "dates": list(map(label, ends)),
        }
        update(self, choices=chart)


def _multiple(wealth: float) -> str:
    return f"{wealth:,.0f}" if 100 <= wealth < 1e4 else f"{wealth:.3g}".replace("e+0", "e")


def _levels(low: float, high: float) -> list[float]:
    """Round amounts between two logarithms, from the finest ladder that gives few enough."""
    for ladder in _LADDERS:
        every = [
            step * 10.0**power for power in range(floor(low), ceil(high) + 1) for step in ladder
        ]
        levels = [float(level) for level in every if low <= log10(level) <= high]
        if len(levels) <= _MOST_TICKS:
            break
    return levels[:: ceil(len(levels) / _MOST_TICKS) or 1]


def _time_ticks(periods: pd.Index) -> list[tuple[int, str]]:
    """The rows at which a year begins, or in a short history a month or a day."""
    texts = periods.astype(str).to_numpy()
    if isinstance(periods, pd.DatetimeIndex):
        for form in "%Y", "%Y-%m", "%m-%d":
            texts = periods.strftime(form).to_numpy()
            if len(set(texts)) > 2:
                break
    rows = np.flatnonzero(texts[1:] != texts[:-1]) + 1
    return [(int(row), texts[row]) for row in rows[:: ceil(len(rows) / _MOST_TICKS) or 1]]
