"""How often a series is observed, and where periods are missing from it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Array


class Frequency(NamedTuple):
    name: str
    periods_per_year: int
    usual_step: tuple[float, float]  # in days
    longest_step: float  # beyond which a period is missing


# Weekends and holidays close an exchange for up to a week.
_DAILY = Frequency("daily", 252, (0.9, 1.1), 7)
_EVERY_DAY = Frequency("daily, with weekends", 365, (0.9, 1.1), 1.5)
_SLOWER = (
    Frequency("weekly", 52, (6, 8), 11),
    Frequency("fortnightly", 26, (13, 14), 21),
    Frequency("monthly", 12, (28, 33), 46),
    Frequency("quarterly", 4, (88, 94), 135),
    Frequency("half-yearly", 2, (180, 186), 270),
    Frequency("yearly", 1, (362, 368), 540),
)


def day_steps(dates: pd.DatetimeIndex) -> Array:
    return np.diff(dates.to_numpy()) / np.timedelta64(1, "D")


def frequency_of(index: pd.Index) -> Frequency | None:
    """None where there are no dates, or they are irregular or within days."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return None
    steps = day_steps(index)
    step = np.quantile(steps, 0.5, method="lower")
    for frequency in _SLOWER:
        if frequency.usual_step[0] <= step <= frequency.usual_step[1]:
            return frequency
    spans_a_weekend = len(steps) <= 6 and 1 < step <= 4  # which in so few steps can be the usual
    if not _DAILY.usual_step[0] <= step <= _DAILY.usual_step[1] and not spans_a_weekend:
        return None
    weekdays = np.bincount(index.day_of_week, minlength=7)
    return _EVERY_DAY if weekdays.min() >= weekdays.max() / 2 else _DAILY


def whole_days(index: pd.Index, assets: NDArray[Any] | None = None) -> pd.Index:
    """Without times of day, if no asset has two in a day: markets close at different hours."""
    if not isinstance(index, pd.DatetimeIndex) or index.is_normalized:
        return index
    days = index.normalize()
    owner = np.zeros(len(index)) if assets is None else assets
    counts = [pd.MultiIndex.from_arrays([times, owner]).nunique() for times in (index, days)]
    return days if counts[0] == counts[1] else index


def span(index: pd.Index) -> str:
    """`from 2020-01-31 to 2024-12-31`, or the periods' numbers where there are no dates."""
    if isinstance(index, pd.DatetimeIndex):
        return f"from {label(index[0])} to {label(index[-1])}"
    return f"from period {index[0]} to {index[-1]}"


def label(period: object) -> str:
    return str(period).removesuffix(" 00:00:00")
