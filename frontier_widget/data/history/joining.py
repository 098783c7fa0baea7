"""From the series of one or more tables to one table on one calendar."""

import numpy as np
import pandas as pd

from ...arrays import Mask
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.sheet import spread
from .closures import SKIP, without_idle_rows
from .frequency import Frequency, day_steps, frequency_of, label
from .times import by_day, on_one_clock
from .units import Measured

_PART_PERIOD = 0.75  # of the usual step, under which a first or last step is no whole period
_FIRST_DAYS = 4  # of a month, one of which is its first trading day
_BEYOND_CHANCE = 3.5  # standard errors of a correlation
_SUNDAY = 6
_PERIOD_NAMES = {"W": "week", "M": "month", "Q": "quarter", "Y": "year"}


def join(parts: list[Measured], notes: Notes) -> tuple[pd.DataFrame, Mask]:
    """Every asset's column, and which of them hold prices."""
    frames = [by_day(part.frame, notes) for part in parts]
    frequencies = list(map(_own_frequency, frames))
    _check_alike(frames, frequencies)
    frames = [
        _whole_periods(frame, frequency, part.kind, notes) if frequency else frame
        for frame, frequency, part in zip(
            on_one_clock(frames, notes), frequencies, parts, strict=True
        )
    ]
    table = _side_by_side(frames)
    priced, given = (
        {asset for part in parts if part.kind == kind for asset in part.frame.columns}
        for kind in ("prices", "returns")
    )
    if both := priced & given:
        raise InputError(
            f"{listed(sorted(both))} has prices in one table and returns in another. Keep one."
        )
    is_price = table.columns.isin(priced)
    frequency = next(filter(None, frequencies), None)
    if frequency and frequency.period:
        table = _by_period(table, is_price, frequency.period, notes)
    if isinstance(table.index, pd.DatetimeIndex):
        return table.set_axis(pd.DatetimeIndex(table.index, freq=None, name="date")), is_price
    notes.add("There are no dates; the oldest period is taken to come first.")
    return _numbered(table, is_price), is_price


def _own_frequency(frame: pd.DataFrame) -> Frequency | None:
    """That of the assets' own dates, since rows may be empty, or belong to some assets only."""
    columns = np.asarray(spread(range(frame.shape[1]), 20))
    is_known = ~np.isnan(frame.to_numpy()[:, columns].T)
    if is_known.all():
        return frequency_of(frame.index)
    counts = is_known.sum(axis=1)
    return frequency_of(frame.index[is_known[counts.argmax()]])


def _check_alike(frames: list[pd.DataFrame], frequencies: list[Frequency | None]) -> None:
    is_dated = [isinstance(frame.index, pd.DatetimeIndex) for frame in frames]
    if not all(is_dated) and (any(is_dated) or len({len(frame) for frame in frames}) > 1):
        name = frames[is_dated.index(False)].columns[0]
        raise InputError(f"The table with {name} has no dates to match it to the others. Add them.")
    found = {
        frequency.name.split(",")[0] if frequency else "intraday": frame.columns[0]
        for frame, frequency, dated in zip(frames, frequencies, is_dated, strict=True)
        if frequency or (dated and not frame.index.is_normalized)
    }
    if len(found) > 1:
        clash = listed(f"{asset} is {name}" for name, asset in found.items())
        raise InputError(f"The tables differ in frequency: {clash}. Give them all in one.")


def _whole_periods(
    frame: pd.DataFrame, frequency: Frequency, kind: str, notes: Notes
) -> pd.DataFrame:
    """Without empty rows between periods, or a quote from within the first or last period."""
    if frequency.is_daily:
        return frame
    frame = frame[without_idle_rows(frame.notna().any(axis=1).to_numpy(), frame.index)]
    for end, inner in ((-1, -2), (0, 1)) if kind == "prices" else ((-1, -2),):
        if len(frame) < 4 or not (frame.iloc[end].notna() <= frame.iloc[inner].notna()).all():
            continue
        steps = day_steps(frame.index)
        is_part = steps[end] < _PART_PERIOD * frequency.usual_step[0]
        if frequency.period and end == -1:  # a row dated the 28th, after one dated the 1st
            is_repeat = frame.index.to_period(frequency.period).duplicated()
            is_part |= is_repeat[-1] and is_repeat.sum() == 1 and steps[-1] <= steps[:-1].min() + 2
        if is_part:
            notes.add(
                f"Left out the row of {label(frame.index[end])}: it is {steps[end]:g} days from "
                f"its neighbour, which is not a whole period of these {frequency.name} data.",
                frame.columns,
                frame.index[end],
            )
            frame = frame.drop(frame.index[end])
    return frame


def _side_by_side(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """An asset that is in several tables, such as one a year, becomes one column."""
    if len(frames) == 1:
        return frames[0]
    joined = pd.concat(frames, axis=1, sort=True)
    if joined.columns.is_unique:
        return pd.DataFrame(joined.to_numpy(), joined.index, joined.columns, copy=False)
    grouped = joined.T.groupby(level=0, sort=False)
    low, high = grouped.min().T, grouped.max().T
    if (low < high).any(axis=None):
        row, asset = np.argwhere((low < high).to_numpy())[0]
        raise InputError(
            f"Two tables give different values for {low.columns[asset]} at "
            f"{label(low.index[row])}. If they are two assets, name their files or columns apart."
        )
    return low


def _by_period(table: pd.DataFrame, is_price: Mask, period: str, notes: Notes) -> pd.DataFrame:
    """One row a period, where assets are dated on different days of it."""
    periods = table.index.to_period(period)
    if periods.is_unique:
        return table
    is_known = table.notna()
    count = is_known.sum(axis=1).to_numpy()
    together = is_known.groupby(periods).any().sum(axis=1).reindex(periods).to_numpy()
    if ((count == together) | (count == 0)).all():
        return table
    joined = _one_a_period(table, is_price, periods)
    name = _PERIOD_NAMES[period]
    sentence = (
        f"The assets are dated on different days of each {name}, so they are joined by {name}."
    )
    # A vendor dates a bar at its start or its end, and a Sunday can be either. A price that
    # really is of the first day belongs with the period before.
    if period == "W":
        is_edge, shift = np.asarray(table.index.day_of_week == _SUNDAY), 1
    else:
        is_edge, shift = np.asarray((table.index - periods.to_timestamp()).days < _FIRST_DAYS), -1
    moved = (is_known[is_edge].sum() > is_known[~is_edge].sum()).to_numpy()
    if _fit_better_shifted(joined, is_price, moved, shift):
        later = joined.loc[:, moved].set_axis(joined.index + shift)
        joined = pd.concat([joined.loc[:, ~moved], later], axis=1, sort=True)[table.columns]
        notes.add(
            f"{sentence} The moves of {listed(table.columns[moved], 3)} match the others' in the "
            f"{name} {'after' if shift > 0 else 'before'} their dates, and are joined to that."
        )
    else:
        notes.add(f"{sentence} That is right if each value is that of its {name}'s end.")
    ends = joined.index.to_timestamp(how="end").normalize().as_unit(table.index.unit)
    return joined.set_axis(ends - pd.Timedelta(days=2) if period == "W" else ends)  # a Friday


def _one_a_period(table: pd.DataFrame, is_price: Mask, periods: pd.PeriodIndex) -> pd.DataFrame:
    """Of two prices in one period, that in the fuller row is the regular one."""
    order = table.count(axis=1).to_numpy().argsort(kind="stable")
    joined = table.iloc[order].groupby(periods[order]).last()
    is_twice = (table.groupby(periods).count() > 1) & ~is_price
    return joined.mask(is_twice, (1 + table).groupby(periods).prod() - 1)


def _fit_better_shifted(table: pd.DataFrame, is_price: Mask, moved: Mask, shift: int) -> bool:
    """Whether some assets move with the others, beyond doubt, only when shifted by a period."""
    if moved.all() or not moved.any():
        return False
    returns = table.mask(np.broadcast_to(is_price, table.shape), table / table.shift() - 1)
    own, others = returns.loc[:, moved].mean(axis=1), returns.loc[:, ~moved].mean(axis=1)
    count = int((own + others).count())
    if count <= _BEYOND_CHANCE**2 or not own.std() * others.std() > 0:
        return False
    shifted = others.corr(own.shift(shift))
    return bool(shifted > max(_BEYOND_CHANCE / count**0.5, 2 * abs(others.corr(own))))


def _numbered(table: pd.DataFrame, is_price: Mask) -> pd.DataFrame:
    """Periods from 0 for the first return, with an empty row wherever their numbers skip."""
    steps = np.diff(table.index.to_numpy(float))
    is_skip = (steps > SKIP * np.median(steps)) & is_price.any() if len(steps) else steps > 0
    rows = np.r_[0, np.cumsum(1 + is_skip)] - int(is_price.all())
    return table.set_axis(rows).reindex(pd.RangeIndex(rows[0], rows[-1] + 1))
