"""Returns over periods that all assets share, so that a closed market loses no move.

A period in which one market is closed counts towards the next for every asset. That keeps the
correlations too, which a price carried over the closure would weaken.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, Indices, Mask
from .frequency import LONGEST_CLOSURE, day_steps, frequency_of, longest_closure, trading_week

# A period is always merged if this share of the assets is closed: a market, not a stray stock.
_MARKET_SHARE = 0.2
# Strays' periods are merged too if this share of the periods is left. Else prices are carried.
_LEAST_LEFT = 2 / 3
# No exchange has this share of its days as holidays, so returns as sparse are simply missing.
_MOST_HOLIDAYS = 0.15
SKIP = 1.5  # usual steps between numbered periods, beyond which one is missing
_FEWEST_PERIODS = 3  # that give two returns, and so a variance
_WEEK = 5  # values, before their lack of a weekend means anything


class Aligned(NamedTuple):
    """Returns, and the cells of the table behind them in which something was assumed."""

    returns: pd.DataFrame
    periods: pd.Index  # of the masks' rows
    merged: Mask  # the asset was closed, and so the period counts towards the next
    carried: Mask  # the asset was closed, and its price stood still
    resumed: Mask  # the first price after a hole, which gives no return
    is_price: Mask  # of each asset

    def rows_behind(self, periods: pd.Index) -> slice:
        """The masks' rows for a run of returns. The first covers those merged into it too."""
        kept, every, ends = self.returns.index.values, self.periods.values, periods.values[[0, -1]]
        first = kept.searchsorted(ends[0])
        start = every.searchsorted(kept[first - 1], side="right") if first else 0
        return slice(start, every.searchsorted(ends[1], side="right"))


def align(table: pd.DataFrame, is_price: Mask, keep_gaps: bool = False) -> Aligned:
    """`table` holds prices or returns. With `keep_gaps`, an empty return is never a closure."""
    values, periods = table.to_numpy(), table.index
    is_known = ~np.isnan(values)
    if not is_known.all() and isinstance(periods, pd.DatetimeIndex):
        rows = without_idle_rows(is_known.any(axis=1), periods)
        if not rows.all():
            values, periods, is_known = values[rows], periods[rows], is_known[rows]
    times, longest = _times(periods)
    is_hole = np.diff(times, prepend=times[:1]) > longest
    closed, resumed = _gaps(is_known, times, longest)
    resumed[is_hole] |= is_known[is_hole] & is_known[np.roll(is_hole, -1)]
    resumed &= is_price
    weekend = _idle_weekends(is_known, periods)
    if closed.any() and not is_price.all():
        holidays = (closed & ~weekend[:, None]).sum(axis=0) / np.maximum(is_known.sum(axis=0), 1)
        closed &= weekend[:, None] | is_price | ((holidays <= _MOST_HOLIDAYS) & (not keep_gaps))
    kept = np.flatnonzero(_kept(closed, is_known, weekend))
    is_kept = np.isin(np.arange(len(periods)), kept)[:, None]

    if is_price.all():
        returns = _from_prices(values, closed, resumed, kept)
    else:
        returns = _compounded(values, closed, kept)
        if is_price.any():
            own = np.s_[:, is_price]
            returns[own] = _from_prices(values[own], closed[own], resumed[own], kept)
    frame = pd.DataFrame(returns, periods[kept], table.columns, copy=False)
    merged, carried = closed & ~is_kept, closed & is_kept & is_price
    return Aligned(frame, periods, merged, carried, resumed, is_price)


def without_idle_rows(is_filled: Mask, dates: pd.DatetimeIndex) -> Mask:
    """The rows to keep. An empty one is a holiday or a dividend's date, unless it is in a hole."""
    times, longest = _times(dates[is_filled])
    is_hole = np.r_[False, np.diff(times) > longest, False]
    return is_filled | is_hole[np.cumsum(is_filled)]


def _times(periods: pd.Index) -> tuple[Array, float]:
    """The periods as numbers, and the longest step between two that is no hole."""
    if not isinstance(periods, pd.DatetimeIndex):
        times = periods.to_numpy(float)
        return times, SKIP * float(np.median(np.diff(times))) if len(times) > 1 else np.inf
    steps, frequency = day_steps(periods), frequency_of(periods)
    times = np.r_[0, steps.cumsum()][: len(periods)]
    if frequency:
        return times, longest_closure(frequency)
    is_intraday = len(steps) and np.median(steps) < 1
    return times, LONGEST_CLOSURE if is_intraday else float(steps.max(initial=0))


def _last_rows(is_known: Mask) -> Indices:
    """For each cell, the last row up to its own that is known, or -1."""
    rows = np.arange(len(is_known))[:, None]
    return np.maximum.accumulate(np.where(is_known, rows, -1), axis=0)


def _gaps(is_known: Mask, times: Array, longest: float) -> tuple[Mask, Mask]:
    """The empty cells that are closures, and the first known cells after longer gaps."""
    closed, resumed = np.zeros_like(is_known), np.zeros_like(is_known)
    assets, rows = np.nonzero(is_known.T[:, 1:] != is_known.T[:, :-1])
    # A gap is a last known row, then a last empty row of the same asset.
    gaps = np.flatnonzero(is_known[rows[:-1], assets[:-1]] & (assets[:-1] == assets[1:]))
    assets, before, after = assets[gaps], rows[gaps], rows[gaps + 1] + 1
    is_short = times[after] - times[before] <= longest
    resumed[after[~is_short], assets[~is_short]] = True
    lengths = np.where(is_short, after - before - 1, 0)
    inside = np.repeat(after - lengths.cumsum(), lengths) + np.arange(lengths.sum())
    closed[inside, np.repeat(assets, lengths)] = True
    return closed, resumed


def _idle_weekends(is_known: Mask, periods: pd.Index) -> Mask:
    """Weekends, if some asset never trades then. So all periods are alike, even before it lists."""
    frequency = None if is_known.all() else frequency_of(periods)
    if frequency and frequency.is_daily and trading_week(periods).all():
        is_weekend = np.asarray(periods.day_of_week >= 5)
        if (~is_known[is_weekend].any(axis=0) & (is_known.sum(axis=0) > _WEEK)).any():
            return is_weekend
    return np.zeros(len(periods), bool)


def _kept(closed: Mask, is_known: Mask, weekend: Mask) -> Mask:
    """The periods that are not merged into the next."""
    count = closed.sum(axis=1)
    if not count.any():
        return ~weekend
    all_open = (count == 0) & ~weekend
    most_open = (count < _MARKET_SHARE * (count + is_known.sum(axis=1))) & ~weekend | all_open
    # Markets that are never open together can only have their prices carried.
    during = slice(count.astype(bool).argmax(), len(count) - count[::-1].astype(bool).argmax())
    is_lasting = len(count[during]) > 2 * LONGEST_CLOSURE
    if (most_open[during] if is_lasting else most_open).sum() < _FEWEST_PERIODS:
        return ~weekend
    return all_open if all_open.sum() >= _LEAST_LEFT * most_open.sum() else most_open


def _from_prices(prices: Array, closed: Mask, resumed: Mask, kept: Indices) -> Array:
    """A row for each kept period; the first has no return."""
    levels = prices
    if len(kept) < len(prices) or closed.any():
        is_known = ~np.isnan(prices)
        last = _last_rows(is_known)[kept]
        levels = np.take_along_axis(prices, last, axis=0)
        levels[(last <= np.r_[-1, kept[:-1]][:, None]) & ~closed[kept]] = np.nan
        # An asset that lists on a merged day starts from the kept day before.
        first = is_known.argmax(axis=0)
        row = np.searchsorted(kept, first, side="right") - 1
        assets = np.flatnonzero(row >= 0)
        levels[row[assets], assets] = prices[first[assets], assets]
    returns = np.empty_like(levels)
    returns[:1] = np.nan
    np.divide(levels[1:], levels[:-1], out=returns[1:])
    returns -= 1
    if resumed.any():
        rows, assets = np.nonzero(resumed[: kept[-1] + 1])
        returns[np.searchsorted(kept, rows), assets] = np.nan
    return returns


def _compounded(returns: Array, closed: Mask, kept: Indices) -> Array:
    """Each kept period's return, with those of the periods merged into it."""
    if len(kept) == len(returns):
        return returns.copy(order="K")
    result = returns[kept]
    starts = np.r_[0, kept[:-1] + 1]
    if (merging := starts < kept).any():
        returns = returns[: kept[-1] + 1]
        is_known = ~np.isnan(returns)
        growth = np.multiply.reduceat(np.where(is_known, 1 + returns, 1), starts)
        count = np.add.reduceat(is_known, starts, dtype=int)
        is_alone = (count == 1) & is_known[kept]  # stays as given, to the last digit
        result = np.where(merging[:, None] & (count > 0) & ~is_alone, growth - 1, result)
    return result
