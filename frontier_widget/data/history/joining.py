"""From the histories of one or more tables to one table of returns."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.table import Mask
from .frequency import day_steps, frequency_of, label
from .units import History

_JUMP = 8  # a price that changes by this factor in one period is more likely a slip


def joined_returns(histories: list[History], notes: Notes) -> pd.DataFrame:
    """Prices are joined first, so that every asset's return covers the same days."""
    _check_alike([history.frame for history in histories])
    parts = []
    for kind in dict.fromkeys(history.kind for history in histories):
        frame = _join([history.frame for history in histories if history.kind == kind])
        frame = _without_idle_weekends(frame, kind, notes)
        if kind == "returns":
            _check_frequency(frame.index, notes)
        parts.append(_from_prices(frame, notes) if kind == "prices" else frame)
    returns = _join(parts)
    is_known = returns.notna().to_numpy()
    if not is_known.any():
        raise InputError("No asset has prices in two periods in a row, so there is no return.")
    if not is_known.any(axis=0).all():
        empty = returns.columns[~is_known.any(axis=0)]
        notes.warn(f"Left out {listed(empty)}, for which the data give no return.")
    rows = np.flatnonzero(is_known.any(axis=1))
    returns = returns.iloc[rows[0] : rows[-1] + 1, np.flatnonzero(is_known.any(axis=0))]
    if isinstance(returns.index, pd.DatetimeIndex):
        return returns.set_axis(pd.DatetimeIndex(returns.index, freq=None, name="date"))
    notes.add("There are no dates; the oldest period is taken to come first.")
    return returns.reset_index(drop=True)


def _check_alike(frames: list[pd.DataFrame]) -> None:
    if len(frames) == 1:
        return
    is_dated = [isinstance(frame.index, pd.DatetimeIndex) for frame in frames]
    if not all(is_dated) and (any(is_dated) or len({len(frame) for frame in frames}) > 1):
        name = frames[is_dated.index(False)].columns[0]
        raise InputError(f"The table with {name} has no dates to match it to the others. Add them.")
    found = {
        frequency.name.split(",")[0]: frame.columns[0]
        for frame in frames
        if (frequency := frequency_of(frame.index))
    }
    if len(found) > 1:
        clash = listed(f"{asset} is {name}" for name, asset in found.items())
        raise InputError(f"The tables differ in frequency: {clash}. Give them all in one.")


def _join(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Side by side; an asset that is in several tables, such as one a year, becomes one column."""
    if len(frames) == 1:
        return frames[0]
    joined = pd.concat(frames, axis=1, sort=True)
    if joined.columns.is_unique:
        return joined
    grouped = joined.T.groupby(level=0, sort=False)
    low, high = grouped.min().T, grouped.max().T
    if (low < high).any(axis=None):
        row, asset = np.argwhere((low < high).to_numpy())[0]
        raise InputError(
            f"Two tables give different values for {low.columns[asset]} at "
            f"{label(low.index[row])}. If they are two assets, name their files or columns apart."
        )
    return low


def _without_idle_weekends(frame: pd.DataFrame, kind: str, notes: Notes) -> pd.DataFrame:
    """A weekend is no gap for an asset that never trades then."""
    frequency = frequency_of(frame.index)
    if frequency is None or frequency.periods_per_year != 365:
        return frame
    is_weekend = frame.index.day_of_week >= 5
    is_idle = frame[is_weekend].isna().all() & (frame.count() > 5)
    if not is_idle.any():
        return frame
    notes.add(f"Weekends count towards Monday, as {listed(frame.columns[is_idle], 3)} has none.")
    if kind == "prices":
        return frame[~is_weekend]
    weekday = frame.index + pd.to_timedelta(is_weekend * (7 - frame.index.day_of_week), unit="D")
    compounded = (1 + frame).groupby(weekday).prod(min_count=1) - 1
    weekdays = frame[~is_weekend]
    return compounded.reindex(weekdays.index).where(weekdays.notna())


def _check_frequency(periods: pd.Index, notes: Notes) -> None:
    frequency = frequency_of(periods)
    if frequency and np.mean(day_steps(periods) > frequency.longest_step) > 0.1:
        notes.warn(
            f"The returns are taken as {frequency.name}, but many of their dates are further "
            "apart. Check that they all cover periods of one length."
        )


def _from_prices(prices: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    values, periods = prices.to_numpy(), prices.index
    returns = values[1:] / values[:-1] - 1
    frequency = frequency_of(periods)
    if frequency:
        is_gap = day_steps(periods) > frequency.longest_step
    elif isinstance(periods, pd.DatetimeIndex):
        is_gap = np.zeros(len(returns), bool)
        if len(periods) > 2 and np.ptp(day_steps(periods)) > 0:
            notes.warn("The dates are not evenly spaced, so the returns cover unequal periods.")
    else:
        steps = np.diff(periods)
        is_gap = steps > 1.5 * np.median(steps) if len(steps) else steps > 0
    if is_gap.any():
        returns[is_gap] = np.nan
        gaps = [f"{label(periods[i])} to {label(periods[i + 1])}" for i in np.flatnonzero(is_gap)]
        notes.warn(f"Rows are missing, so there is no return from {listed(gaps, 3)}.")
    is_slip = (returns > _JUMP - 1) | (returns < 1 / _JUMP - 1)
    for is_jump, tell in ((is_slip, notes.warn), (_look_like_splits(returns), notes.add)):
        if is_jump.any():
            row, asset = np.argwhere(is_jump)[0]
            others = np.delete(prices.columns, asset)[np.delete(is_jump.any(axis=0), asset)]
            tell(
                f"The price of {prices.columns[asset]} goes from {values[row, asset]:g} to "
                f"{values[row + 1, asset]:g} at {label(periods[row + 1])}. It is used as given; "
                "look for a misprint or a split"
                + (f", also in {listed(others, 3)}." if len(others) else ".")
            )
    return pd.DataFrame(returns, periods[1:], prices.columns, copy=False)


def _look_like_splits(returns: Array) -> Mask:
    """A fall by about half or more, far beyond the asset's usual move. A crash looks the same."""
    is_fall = returns < -0.45
    for asset in np.flatnonzero(is_fall.any(axis=0)):
        is_fall[:, asset] &= returns[:, asset] < -10 * np.nanmedian(np.abs(returns[:, asset]))
    return is_fall
