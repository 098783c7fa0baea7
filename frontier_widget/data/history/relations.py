"""Columns that follow from other columns, told by their numbers and so in any language.

A high is never below a low, a change is another column's step, a running product compounds
another column, and a date written as a number keeps time with the dates.
"""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, Mask
from ..tables.table import Table
from . import fields
from .frequency import DAYS_A_YEAR

_SAMPLE_CELLS = 24_000
_COMPARED_ROWS = 40
_FEWEST_ROWS = 4  # which two unrelated columns will not match by chance
_FEWEST_BARS = 10  # rows, since assets that start together may stay in one order for a few
_MOST_COLUMNS = 400  # beyond which a table is a panel of assets, with one column each
_MOST_QUOTES = 16  # columns in one asset's table
_MATCH = 0.15  # of the usual step: what printing both columns to few digits can explain
_MATCHING_ROWS = 0.7  # the share; the others may be dividends
_BAD_TICKS = 0.01  # the share of rows in which a high may be too low, or a low too high
_BAR_HEIGHT = 5  # usual steps, at most, from a low to its high
_NIGHT = 0.6  # of the move from one open to the next close, at most, from a close to the next open
_SAME_MOVE = 0.02  # of the usual step, between a close and the adjusted close
_BASES = (1, 10, 100, 1000, 10_000, 100_000, 1_000_000)
_BASE_ROUNDING = 2e-4  # of a base, worked back from a return and a level in print
_SPREADSHEET_EPOCH = 25_569  # the serial number of 1970-01-01


class Relations(NamedTuple):
    """By the table's column numbers."""

    derived: dict[int, str]  # what each is
    close: int | None = None  # if the table is one asset's quotes


class PriceBar(NamedTuple):
    high: int
    low: int
    inside: list[int]


def find_relations(
    table: Table, columns: list[int], periods: pd.Index, plain_close: int | None = None
) -> Relations:
    """With `plain_close`, it only looks for the adjusted close that goes with that column."""
    if not 1 < len(columns) <= _MOST_COLUMNS:
        return Relations({})
    dated = np.flatnonzero(~periods.isna())
    rows = dated[periods[dated].argsort()][: _SAMPLE_CELLS // len(columns)]
    if len(rows) <= _FEWEST_ROWS:
        return Relations({})
    sample = table.take(rows)
    values = np.column_stack([sample.floats(column) for column in columns])
    names = list(map(table.name, columns))
    with np.errstate(all="ignore"):
        if plain_close is not None:
            return Relations({}, columns[_adjusted(values, columns.index(plain_close))])
        changes = list(_changes(values))
        bar = find_bar(values)
        if bar and (close := _close(values, bar, names, [level for level, *_ in changes])) >= 0:
            return Relations({}, columns[_adjusted(values, close)])
    derived = dict.fromkeys(np.flatnonzero(_keep_time(values, periods[rows])).tolist(), "a date")
    for level, change, is_compounded in changes:
        if level not in derived and change not in derived:
            if is_compounded:
                derived[level] = f"the running product of {names[change]}"
            else:
                derived[change] = f"the change in {names[level]}"
    return Relations({columns[position]: what for position, what in derived.items()})


def find_bar(values: Array) -> PriceBar | None:
    """A high and a low that hug at least two other columns, if there is just one such pair."""
    rows = values[(values > 0).sum(axis=1) >= 4]
    if values.shape[1] > _MOST_QUOTES or len(rows) < _FEWEST_BARS:
        return None
    is_full = (rows > 0).mean(axis=0) > _MATCHING_ROWS
    is_above = (rows[:, :, None] < rows[:, None, :]).mean(axis=0) <= _BAD_TICKS
    bars = []
    for high, low in permutations(np.flatnonzero(is_full).tolist(), 2):
        is_inside = is_above[high] & is_above[:, low] & is_full
        inside = [int(c) for c in np.flatnonzero(is_inside) if c not in (high, low)]
        if len(inside) >= 2:
            height = np.nanmedian(rows[:, high] / rows[:, low] - 1)
            if 0 < height < _BAR_HEIGHT * np.nanmedian(np.abs(_growth(rows[:, inside[0]]))):
                bars.append(PriceBar(high, low, inside))
    widest = max(bars, key=lambda bar: len(bar.inside), default=None)
    is_alone = widest and all(set(bar.inside) & set(widest.inside) for bar in bars)
    return widest if is_alone else None


def _close(values: Array, bar: PriceBar, names: list[str], changing: list[int]) -> int:
    """Which column of a bar is its close, or -1 if nothing shows it."""
    ranked = [(rank, c) for c in bar.inside if (rank := fields.rank(names[c])) is not None]
    if found := [c for c in changing if c in bar.inside] or [c for _, c in sorted(ranked)]:
        return found[0]
    # The open is nearer to the close before it than the close is to the open before it.
    steps = {
        (close, other): np.nanmedian(np.abs(values[1:, other] - values[:-1, close]))
        for close, other in permutations(bar.inside, 2)
    }
    close, other = min(steps, key=steps.__getitem__)
    return close if steps[close, other] < _NIGHT * steps[other, close] else -1


def _adjusted(values: Array, close: int) -> int:
    """The column that moves as the close does, but gains on it now and then; or the close."""
    moves = _growth(values)
    tolerance = _SAME_MOVE * np.nanmean(np.abs(moves[:, close]))
    is_twin = (np.abs(moves - moves[:, [close]]) <= tolerance).mean(axis=0) > _MATCHING_ROWS
    ratio = values / values[:, [close]]
    is_twin &= (ratio[0] < ratio[-1] * (1 - tolerance)) & ~(ratio > 1 + tolerance).any(axis=0)
    return int(is_twin.argmax()) if is_twin.any() else close


def _changes(values: Array) -> Iterator[tuple[int, int, bool]]:
    """Columns of levels and of their changes, and whether the level came from the changes."""
    if not (values < 0).any():
        return
    steps = np.diff(values, axis=0)
    is_level = np.nansum(np.abs(steps), axis=0) < np.nansum(np.abs(values[1:]), axis=0)
    for level in np.flatnonzero(is_level).tolist():
        series = values[:, level]
        growth = _growth(series)
        # A cumulative return is a level less 1, or less 100 %.
        forms = [(0, growth), (0, np.log1p(growth)), (1, _growth(1 + series))]
        forms += [(100, _growth(100 + series))]
        for shift, form, unit in [(s, f, u) for s, f in forms for u in (1, 100)]:
            for change in _matches(unit * form, values[1:], level):
                first = values[0, change] / unit
                base = series[0] / (1 + first) if abs(first) > 0 else np.nan
                is_round = np.isclose(base, _BASES, rtol=_BASE_ROUNDING, atol=0).any()
                is_rebased = series[0] in _BASES and change < level
                yield level, change, bool(shift or is_round or is_rebased)
        for change in _matches(steps[:, level], values[1:], level):
            yield level, change, False


def _matches(wanted: Array, values: Array, own: int) -> list[int]:
    rows = np.flatnonzero(np.isfinite(wanted) & (wanted != 0))[:_COMPARED_ROWS]
    if len(rows) < _FEWEST_ROWS:
        return []
    is_near = np.abs(values[rows] - wanted[rows, None]) <= _MATCH * np.median(np.abs(wanted[rows]))
    return [int(c) for c in np.flatnonzero(is_near.mean(axis=0) > _MATCHING_ROWS) if c != own]


def _keep_time(values: Array, periods: pd.Index) -> Mask:
    """Which columns are the dates again: 2024.04, 202401, 20240131, a serial number, the month."""
    found = np.zeros(values.shape[1], bool)
    if not isinstance(periods, pd.DatetimeIndex):
        return found
    days = (periods.tz_localize(None).to_numpy() - np.datetime64("1970-01-01")) / np.timedelta64(
        1, "D"
    )
    month = periods.year * 100 + periods.month
    for clock, slack in (
        (1970 + days / DAYS_A_YEAR, 1.01),
        (month, 0),
        (month * 100 + periods.day, 31),
        (days + _SPREADSHEET_EPOCH, 31),
        (days * 86_400, 86_400),
        (days * 86_400_000, 86_400_000),
        (periods.month, 0),
        (periods.quarter, 0),
        (periods.day, 0),
    ):
        found |= (np.abs(values - np.asarray(clock)[:, None]) <= slack).all(axis=0)
    # A constant price of 1 is not January, and one that wanders around 2024 is not the year.
    rises = (np.diff(values, axis=0) >= 0).mean(axis=0) > _MATCHING_ROWS
    return found & rises & (values[-1] + values[0] > 2)


def _growth(levels: Array) -> Array:
    return levels[1:] / levels[:-1] - 1
