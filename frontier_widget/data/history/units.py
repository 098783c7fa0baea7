"""Whether numbers are prices or returns, and whether returns are in percent."""

import re
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.table import Mask
from . import fields
from .frequency import frequency_of
from .observations import Observations

_MISSING_CODES = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
_PERCENT_WORDS = re.compile(r"(?<![\d\s])\s*%|^\s*%|in per ?cent|^\s*percent$", re.I)
_LOG_WORDS = re.compile(r"(?<![a-z])(log|ln|logarithmic)[ _-]?ret", re.I)
_LOG_PREFIX = re.compile(r"(log|ln)[ _(]", re.I)
_ASK_KIND = 'Pass kind="prices" or kind="returns".'
_ASK_PERCENT = "Pass percent=True if 1.5 means 1.5 %, or percent=False if 0.015 does."


class Measured(NamedTuple):
    """Prices, or simple returns as fractions."""

    kind: str
    frame: pd.DataFrame


class _Shape(NamedTuple):
    """How each column behaves, leaving out zeros, which may stand for missing."""

    level: Array  # the typical size
    change: Array  # the typical step over the typical size: about 1 for returns
    memory: Array  # the correlation of one value with the next: about 1 for prices
    negative: Array  # the share of values below zero
    whole: Array  # the share of whole numbers
    known: Array  # how many values there are


def settle(data: Observations, kind: str | None, percent: bool | None, notes: Notes) -> Measured:
    values, signed, _ = data.numbers
    is_code = np.isin(values, _MISSING_CODES) | (signed & (np.abs(values + 0.9999) < 1e-12))
    if is_code.any():
        notes.add("-99.99 and -999 are taken as missing.")
    values = np.where(is_code, np.nan, values)
    shape = _shape(values)
    if kind is None:
        is_marked = percent or signed.any()
        kind = "returns" if is_marked and not signed.any() else _kind(data, values, shape)
        if kind == "prices":
            _check_headings_of_prices(data)
    if kind == "prices":
        _check_prices(data, values)
        field = f"The {data.field} column is" if data.field else "The values are"
        notes.add(f"{field} taken as prices, and turned into simple returns.")
    else:
        values = _as_fractions(data, values, percent, notes)
    frame = pd.DataFrame(values, data.periods, data.assets, copy=False)
    return Measured(kind, frame)


def _shape(values: Array) -> _Shape:
    if len(values) > 2000:  # runs of rows from all along the history show as much
        starts = np.linspace(0, len(values) - 100, 20).astype(int)
        sample = values[(starts[:, None] + np.arange(100)).ravel()]
        values = sample if (~np.isnan(sample)).sum(axis=0).min() > 20 else values
    values = np.where(values == 0, np.nan, values)
    values = np.take_along_axis(values, np.isnan(values).argsort(axis=0, kind="stable"), axis=0)
    count = (~np.isnan(values)).sum(axis=0)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # a column may be all but empty
        size, steps = np.abs(values), np.diff(values, axis=0)
        return _Shape(
            _medians(size),
            _medians(np.abs(steps) / np.maximum(size[1:], size[:-1])),
            1 - np.nanmean(steps**2, axis=0) / (2 * np.nanvar(values, axis=0)),
            (values < 0).sum(axis=0) / count,
            (values == np.round(values)).sum(axis=0) / count,
            count,
        )


def _medians(values: Array) -> Array:
    """Of each column's known values; several times faster than `np.nanmedian`."""
    ordered = np.sort(np.vstack([values, np.full(values.shape[1], np.nan)]), axis=0)
    count = (~np.isnan(values)).sum(axis=0)
    return np.take_along_axis(ordered, np.array([(count - 1) // 2, count // 2]), axis=0).mean(
        axis=0
    )


def _kind(data: Observations, values: Array, shape: _Shape) -> str:
    level, change, memory, negative, whole, count = shape
    signed = data.numbers.percent.any(axis=0)
    # One negative value in a smooth column is a bad price, not a sign of returns.
    is_smooth = (change < 0.2) & (negative * count <= np.maximum(0.02 * count, count >= 5))
    has_losses = (negative > 0) & ~is_smooth | signed
    if has_losses.any():
        scale = np.nanmedian(level[has_losses])
        is_price = ~has_losses & (change < 0.5) & (level > max(10 * scale, 1))
        if is_price.any():
            raise InputError(
                f"In {data.source}, the values of {_names(data, has_losses)} look like returns "
                f"but those of {_names(data, is_price)} like prices. Keep one kind, or pick one "
                f"with column=. If they are of one kind, say which. {_ASK_KIND}"
            )
        if ((memory > 0.85) & (count >= 20))[has_losses].all():
            raise InputError(
                f"The values in {data.source} look like cumulative returns or changes in price. "
                f"Give each period's own return, or prices. {_ASK_KIND}"
            )
        return "returns"
    known = count > 1
    if not known.any():
        if not count.any() and not np.isnan(values).all():
            return "returns"
        raise InputError(f"{data.source} has too few values to give a return. Add more periods.")
    hint = "prices" if data.numbers.currency else fields.kind_of_field(data.field)
    typical, top = np.median(change[known]), level[known].max()
    remembers = np.mean((memory[known] > 0.5) & (count[known] >= 12)) >= 0.5
    if np.isin(values[0], (1, 100, 1000)).all() and typical < 0.3:
        hint = "prices"  # rebased
    near_one = (np.abs(level[known] - 1) < 0.25).all()
    if near_one and not (memory[known] > 0.5).any() and hint != "prices":
        raise InputError(
            f"The values in {data.source} stay near 1, like gross returns (1 + r). If so, "
            f"subtract 1 from them. {_ASK_KIND}"
        )
    if hint == "returns" and top < 20 and not (remembers and top >= 1):
        return "returns"
    # The smaller the numbers, the more smoothly they must move to pass for prices.
    frequency = frequency_of(data.periods)
    is_steady = typical < (0.5 if top >= 20 else 0.15 if top >= 8 else 0.08 if top >= 0.2 else 0)
    # As returns, even in percent, they would make 100 % a year without one loss.
    is_steady |= typical < 0.25 and frequency is not None and top * frequency.periods_per_year > 100
    if hint == "prices" or is_steady or (top >= 1 and remembers):
        is_amount = known & ((change > 0.6) | ((whole == 1) & (level > 5000) & (change > 0.08)))
        is_amount &= ~((memory > 0.8) & (change < 0.2))
        if is_amount.any():
            raise InputError(
                f"In {data.source}, {_names(data, is_amount)} jumps about like a volume or a "
                'return, not a price. Remove it or pick the price with column=; kind="prices" '
                "keeps it."
            )
        _check_not_one_asset(data, values, typical)
        return "prices"
    if top < 0.2 and typical > 0.15:
        return "returns"
    raise InputError(
        f"The values in {data.source} are all positive: prices or returns? {_ASK_KIND}"
    )


def _check_not_one_asset(data: Observations, values: Array, change: float) -> None:
    """Open, high, low and close show in any language: two columns hug the others."""
    rows = values[~np.isnan(values).any(axis=1)][:500]
    if not 4 <= values.shape[1] <= 8 or len(rows) < 10:
        return
    high, low = rows.max(axis=1, keepdims=True), rows.min(axis=1, keepdims=True)
    are_bounds = (rows == high).all(axis=0).any() and (rows == low).all(axis=0).any()
    if are_bounds and 0 < np.median(high / low - 1) < 5 * change:
        raise InputError(
            f"The columns of {data.source} look like one asset's open, high, low and close. Pass "
            f'column= with one of {listed(data.assets)}; kind="prices" takes each as an asset.'
        )


def _check_headings_of_prices(data: Observations) -> None:
    if data.in_percent:
        raise InputError(
            f"In {data.source}, the heading of {listed(data.in_percent, 4)} says percent, as of "
            'a yield, which is no price. Remove the column; kind="prices" keeps it.'
        )
    if _is_named_log(data):
        raise InputError(
            f"The headings in {data.source} say that these are logarithms of prices. Give the "
            'prices themselves, or pass kind="prices" if that is what they are.'
        )


def _is_named_log(data: Observations) -> bool:
    return all(map(_LOG_PREFIX.match, data.assets))


def _check_prices(data: Observations, values: Array) -> None:
    """Zeros before the first price stand for `not yet listed`, and become missing."""
    values[(values == 0) & ~np.logical_or.accumulate(values > 0)] = np.nan
    wrong = (values <= 0) | (data.numbers.percent & ~np.isnan(values))
    if wrong.any():
        row, asset = np.argwhere(wrong)[0]
        what = "a percentage" if values[row, asset] > 0 else f"{values[row, asset]:g}"
        raise InputError(
            f"{data.where(row, asset)} holds {what}, which is no price. Leave the cell empty if "
            'the price is missing, or pass kind="returns" if these are returns.'
        )


def _as_fractions(data: Observations, values: Array, percent: bool | None, notes: Notes) -> Array:
    signed = data.numbers.percent
    bare = np.where(signed, np.nan, values)
    if percent is None:
        percent = _is_percent(data, bare, values[signed & (np.abs(values) > 0)])
        unsigned = {data.assets[i] for i in np.flatnonzero(~signed.any(axis=0))}
        if not percent and (marked := [name for name in data.in_percent if name in unsigned]):
            raise InputError(
                f"In {data.source}, the heading of {listed(marked, 4)} says percent, but the "
                f"table looks like fractions. Put all columns in one unit. {_ASK_PERCENT}"
            )
    if percent:
        values = np.where(signed, values, values / 100)
    unit = "in percent" if percent or signed.any() else "as fractions"
    if _LOG_WORDS.search(f"{data.field} {data.caption}") or _is_named_log(data):
        notes.add(f"The values are taken as log returns {unit}, and turned into simple returns.")
        return np.expm1(values)
    notes.add(f"The values are taken as simple returns {unit}.")
    if (values > 1).any() and (
        is_wild := (values > 1) & (values > 100 * _shape(values).level)
    ).any():
        row, asset = np.argwhere(is_wild)[0]
        notes.warn(
            f"{data.where(row, asset)} is a return of {values[row, asset]:.0%}. It is used as "
            "given; look for a misprint."
        )
    if (values < -1).any():
        row, asset = np.argwhere(values < -1)[0]
        raise InputError(
            f"{data.where(row, asset)} is a return of {values[row, asset]:.1%}, a loss of more "
            "than everything. Correct it or leave it empty"
            + (
                ", or divide by 100 if these are basis points."
                if percent
                else ", or pass percent=True if the returns are in percent."
            )
        )
    return values


def _is_percent(data: Observations, bare: Array, signed: Array) -> bool:
    """The two readings are 100 times apart, and mostly only one is a believable volatility."""
    level = _shape(bare).level
    if np.isnan(level).all():
        return False
    size = float(np.nanmedian(level))
    if len(signed):
        ratio = size / np.median(np.abs(signed))
        if not 4 < ratio < 25:
            return bool(ratio >= 25)
    frequency = frequency_of(data.periods)
    if frequency:
        root = frequency.periods_per_year**0.5
        most_fraction, least_percent = min(0.4, 0.8 / root), min(0.8, 2 / root)
    else:  # a long history is not a yearly one
        most_fraction, least_percent = (0.3, 0.7) if len(bare) <= 100 else (0.12, 0.45)
    is_large, is_stated = level > least_percent, bool(_PERCENT_WORDS.search(data.caption))
    # A heading of % also stands over fractions that a spreadsheet showed as percentages.
    if is_stated and size > most_fraction / 2:
        return True
    if size > least_percent or (size > most_fraction and (bare < -1).any()):
        is_small = (level < size / 40) & (bare < 0).any(axis=0)
        if not is_small.any():
            return True
    elif size <= most_fraction and not is_large.any() and not is_stated:
        return False
    if is_large.any() and not is_large.all():
        raise InputError(
            f"In {data.source}, the values of {_names(data, is_large)} look like percent but "
            f"those of {_names(data, ~is_large)} like fractions. If they are in one unit, say "
            f"which. {_ASK_PERCENT}"
        )
    raise InputError(
        f"The returns in {data.source} are typically {size:.2g} in size, which could be percent "
        f"or fractions. {_ASK_PERCENT}"
    )


def _names(data: Observations, chosen: Mask) -> str:
    return listed([data.assets[i] for i in np.flatnonzero(chosen)], 4)
