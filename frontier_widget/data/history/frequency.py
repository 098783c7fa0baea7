"""How often a series is observed, and so how many of its periods make a year."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, Indices, Mask
from ...errors import InputError
from ..notes import Notes

DAYS_A_YEAR = 365.25
# From a Friday to the Monday after two closed weeks. The longest holidays, in East Asia, fit.
LONGEST_CLOSURE = 17
# Holidays move a year's trading days by less than this share, so the convention stands.
_CONVENTION_TOLERANCE = 0.05
_OTHER_FREQUENCY = 2  # a count this many times off the convention is that of another frequency
_DAYS_FROM_MONDAY = 3  # to the Thursday from which NumPy counts


class Frequency(NamedTuple):
    name: str
    periods_per_year: int
    usual_step: tuple[float, float]  # in days
    longest_step: float  # beyond which a period is missing
    period: str | None = None  # pandas' name for it, where the calendar has such a period

    @property
    def is_daily(self) -> bool:
        return self.usual_step[0] < 1


# Weekends and holidays make up to four days the usual step of a short or thin daily series.
_DAILY = Frequency("daily", 252, (0.9, 4), 7)
_EVERY_DAY = Frequency("daily, with weekends", 365, (0.9, 1.1), 1.5)
_FREQUENCIES = (
    _DAILY,
    Frequency("weekly", 52, (6, 8), 11, "W"),
    Frequency("fortnightly", 26, (13, 14), 21),
    Frequency("monthly", 12, (28, 33), 46, "M"),
    Frequency("quarterly", 4, (88, 94), 135, "Q"),
    Frequency("half-yearly", 2, (180, 186), 270),
    Frequency("yearly", 1, (362, 368), 540, "Y"),
)


class _Calendar:
    """What dates tell of their spacing, each fact worked out once."""

    def __init__(self, dates: pd.DatetimeIndex) -> None:
        self._times = (dates if dates.tz is None else dates.tz_localize(None)).values

    @cached_property
    def steps(self) -> Array:
        return (self._times[1:] - self._times[:-1]) / np.timedelta64(1, "D")

    @cached_property
    def weeks_and_days(self) -> tuple[Indices, Indices]:
        """The number of each date's week, and its day in that week from Monday."""
        days = self._times.astype("datetime64[D]").view(np.int64) + _DAYS_FROM_MONDAY
        weeks = days // 7
        return weeks, days - 7 * weeks

    @cached_property
    def trading_week(self) -> Mask:
        counts = np.bincount(self.weeks_and_days[1], minlength=7)
        return counts >= counts.max() / 2

    def frequency(self) -> Frequency | None:
        if not len(self.steps):
            return None
        step = np.sort(self.steps)[(len(self.steps) - 1) // 2]
        found = next((f for f in _FREQUENCIES if f.usual_step[0] <= step <= f.usual_step[1]), None)
        if found is _DAILY and step <= _EVERY_DAY.usual_step[1] and self.trading_week.all():
            return _EVERY_DAY
        return found


def day_steps(dates: pd.DatetimeIndex) -> Array:
    return _Calendar(dates).steps


def frequency_of(index: pd.Index) -> Frequency | None:
    """None where there are no dates, or they are irregular or within days."""
    return _Calendar(index).frequency() if isinstance(index, pd.DatetimeIndex) else None


def trading_week(dates: pd.DatetimeIndex) -> Mask:
    """The days of the week, from Monday, that are in regular use."""
    return _Calendar(dates).trading_week


def longest_closure(frequency: Frequency) -> float:
    """The most days between two prices that still give a return."""
    return max(frequency.longest_step, LONGEST_CLOSURE)


def periods_per_year(index: pd.Index, notes: Notes) -> float:
    """The convention for these dates, or the count observed where that is far from it."""
    if not isinstance(index, pd.DatetimeIndex):
        notes.add("Figures are per period; periods_per_year= annualises them.")
        return 1
    calendar = _Calendar(index)
    if (frequency := calendar.frequency()) is None:
        raise InputError(
            "The dates are not daily, weekly, monthly, quarterly or yearly, so they do not show "
            "how to annualise. Pass periods_per_year=, or 1 for figures per period."
        )
    usual, observed = frequency.periods_per_year, round(_observed(calendar, frequency), 1)
    if abs(observed / usual - 1) <= _CONVENTION_TOLERANCE:
        notes.add(f"The data are {frequency.name}: annualised at {usual} a year.")
        return usual
    notes.add(
        f"The data are {frequency.name}, but have {observed:g} periods a year in place of the "
        f"usual {usual}: annualised at the {observed:g} observed."
    )
    return observed


def warn_of_other_frequency(given: object, index: pd.Index, notes: Notes) -> None:
    """`periods_per_year=12` is sometimes meant as "use months", which it does not do."""
    frequency = frequency_of(index)
    if frequency is None or not isinstance(given, int | float) or given <= 1:
        return
    if not 1 / _OTHER_FREQUENCY < given / frequency.periods_per_year < _OTHER_FREQUENCY:
        notes.warn(
            f"The data are {frequency.name}, so periods_per_year={given} gives figures for {given} "
            "of those periods, not for a year. Leave it out to annualise by the dates."
        )


def _observed(calendar: _Calendar, frequency: Frequency) -> float:
    """Periods a year, not counting holes, for which there is no return either."""
    steps = calendar.steps
    is_period = steps <= longest_closure(frequency)
    if frequency.is_daily:
        # Counted in trading days, so that it does not matter where in a week the dates end.
        week, (weeks, weekday) = calendar.trading_week, calendar.weeks_and_days
        if week.sum() < 5:
            week = np.arange(7) < 5
        steps = np.diff(weeks * week.sum() + (week.cumsum() - week)[weekday]) * 7 / week.sum()
    elapsed = steps[is_period].sum()
    # The first and last dates may each be moved by a weekend, which says nothing of the count.
    nominal = is_period.sum() * DAYS_A_YEAR / frequency.periods_per_year
    if not elapsed or (not frequency.is_daily and abs(elapsed - nominal) <= _DAILY.usual_step[1]):
        return frequency.periods_per_year
    return float(is_period.sum() * DAYS_A_YEAR / elapsed)


def span(index: pd.Index) -> str:
    """`from 2020-01-31 to 2024-12-31`, or the periods' numbers where there are no dates."""
    if isinstance(index, pd.DatetimeIndex):
        return f"from {label(index[0])} to {label(index[-1])}"
    return f"from period {index[0]} to {index[-1]}"


def label(period: object) -> str:
    return str(period).removesuffix(" 00:00:00")
