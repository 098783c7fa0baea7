"""From a table's numbers to prices, or to simple returns as fractions."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, Mask
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from . import fields
from .frequency import frequency_of
from .kinds import kind_of_values, shape_of
from .observations import Observations
from .oddities import HIGHEST_YIELD, advice_on_yield

_MISSING_CODES = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
_PERCENT_WORDS = re.compile(r"(?<![\d\s])\s*%|^\s*%|in per ?cent|^\s*percent$", re.I)
_LOG_WORDS = re.compile(r"(?<![a-z])(log|ln|logarithmic)[ _-]?ret", re.I)
_LOG_PREFIX = re.compile(r"(log|ln)[ _(]", re.I)
_ASK_PERCENT = "Pass percent=True if 1.5 means 1.5 %, or percent=False if 0.015 does."

# The typical size of a return: the most that a fraction has, and the least that a percentage has.
_SIZES_A_YEAR = (0.8, 2.0)  # over the root of the periods in a year
_SIZES_AT_MOST = (0.4, 0.8)
_SIZES_UNDATED = (0.3, 0.7)
_SIZES_UNDATED_LONG, _MOST_YEARS = (0.12, 0.45), 100  # a longer history is not a yearly one
_SAME_UNIT, _OTHER_UNIT = 4, 25  # ratios of the cells without a % sign to those with one
_ODD_UNIT = 40  # a column this much smaller than the rest is in fractions among percentages
_MISPRINT = 100  # times the asset's typical return, as when one cell is in percent
_MOST_MISPRINTS = 200
_RATE_OVER_RETURN = 10  # in size, for a yield in percent beside returns as fractions


class Measured(NamedTuple):
    """Prices, or simple returns as fractions."""

    kind: str
    frame: pd.DataFrame


def settle(data: Observations, kind: str | None, percent: bool | None, notes: Notes) -> Measured:
    """`data` is used up: its values may be changed in place."""
    _blank_codes(data, notes)
    if kind is None:
        data, kind = _inferred(data, percent, notes)
    elif kind == "prices":
        data = _without_rates(data, _named_rates(data) & _are_no_prices(data), notes)
    values = data.numbers.values
    if kind == "prices":
        _check_prices(data)
        field = (
            f"The {data.field} column is" if data.field and not data.is_quoted else "The values are"
        )
        notes.add(f"{field} taken as prices, and turned into simple returns.", data.assets)
    else:
        values = _as_fractions(data, percent, notes)
    return Measured(kind, pd.DataFrame(values, data.periods, data.assets, copy=False))


def _blank_codes(data: Observations, notes: Notes) -> None:
    values, signed, _ = data.numbers
    if (is_low := values < -0.99).any():  # as all codes are, also after a % sign
        is_code, as_written = np.zeros_like(is_low), values[is_low]
        as_written[signed[is_low]] *= 100
        is_code[is_low] = np.isin(as_written.round(6), _MISSING_CODES)
        if is_code.any():
            values[is_code] = np.nan
            assets = np.array(data.assets)[is_code.any(axis=0)].tolist()
            notes.add("-99.99 and -999 are taken as missing.", assets)


def _inferred(data: Observations, percent: bool | None, notes: Notes) -> tuple[Observations, str]:
    """The kind, and the data without the volumes and yields that cannot be of that kind."""
    if percent and not data.numbers.percent.any():
        return data, "returns"
    shape = shape_of(data.numbers.values)
    is_volume = shape.is_volume
    if is_volume.any() and (shape.is_smooth & ~is_volume).sum() > max(1, is_volume.sum()):
        notes.warn(
            f"Left out {data.names(is_volume)}, whose large whole numbers jump about like a "
            'volume; kind="prices" keeps them.'
        )
        data, shape = data.of_assets(~is_volume), shape.of(~is_volume)
    is_rate = _named_rates(data) & shape.is_level
    if 2 * (shape.is_smooth & (shape.negative == 0)).sum() >= len(data.assets):
        is_rate |= shape.wanders_below_zero  # among prices, that is a rate under any name
    if not is_rate.any() or is_rate.all():
        kind = kind_of_values(data, shape)
    else:
        kind = kind_of_values(data.of_assets(~is_rate), shape.of(~is_rate))
        is_larger = shape.size > _RATE_OVER_RETURN * np.nanmedian(shape.size[~is_rate])
        is_unfit = _are_no_prices(data) if kind == "prices" else is_larger
        data = _without_rates(data, is_rate & is_unfit, notes)
    if kind == "prices":
        _check_headings_of_prices(data)
    return data, kind


def _is_named_rate(name: str) -> bool:
    return bool(fields.YIELD.search(name) or fields.MATURITY.search(name))


def _named_rates(data: Observations) -> Mask:
    is_rate = np.array(list(map(_is_named_rate, data.assets)))
    is_rate[is_rate] = ~(np.abs(data.numbers.values[:, is_rate]) > HIGHEST_YIELD).any(axis=0)
    return is_rate


def _are_no_prices(data: Observations) -> Mask:
    return np.asarray(((data.numbers.values <= 0) | data.numbers.percent).any(axis=0))


def _without_rates(data: Observations, is_rate: Mask, notes: Notes) -> Observations:
    for column in np.flatnonzero(is_rate):
        advice = advice_on_yield(data.numbers.values[:, column])
        notes.warn(
            f"Left out {data.assets[column]}, which looks like a yield or an interest rate, not a "
            f"risky asset. Over the whole source it {advice}"
        )
    return data.of_assets(~is_rate) if is_rate.any() else data


def _check_headings_of_prices(data: Observations) -> None:
    if marked := [name for name in data.in_percent if not _is_named_rate(name)]:
        raise InputError(
            f"In {data.source}, the heading of {listed(marked, 4)} says percent, as of "
            'a yield, which is no price. Remove the column; kind="prices" keeps it.'
        )
    if _is_named_log(data):
        raise InputError(
            f"The headings in {data.source} say that these are logarithms of prices. Give the "
            'prices themselves, or pass kind="prices" if that is what they are.'
        )


def _is_named_log(data: Observations) -> bool:
    return bool(data.assets) and all(map(_LOG_PREFIX.match, data.assets))


def _check_prices(data: Observations) -> None:
    """Zeros before the first price stand for `not yet listed`, and become missing."""
    values, signed, _ = data.numbers
    if not (values <= 0).any() and not signed.any():
        return
    values[(values == 0) & ~np.logical_or.accumulate(values > 0)] = np.nan
    wrong = (values <= 0) | (signed & ~np.isnan(values))
    if wrong.any():
        row, asset = np.argwhere(wrong)[0]
        what = "a percentage" if values[row, asset] > 0 else f"{values[row, asset]:g}"
        raise InputError(
            f"{data.where(row, asset)} holds {what}, which is no price. Leave the cell empty if "
            'the price is missing, or pass kind="returns" if these are returns.'
        )


def _as_fractions(data: Observations, percent: bool | None, notes: Notes) -> Array:
    values, signed, _ = data.numbers
    if percent is None:
        percent = _is_percent(data)
        unsigned = {data.assets[i] for i in np.flatnonzero(~signed.any(axis=0))}
        if not percent and (marked := [name for name in data.in_percent if name in unsigned]):
            raise InputError(
                f"In {data.source}, the heading of {listed(marked, 4)} says percent, but the "
                f"table looks like fractions. Put all columns in one unit. {_ASK_PERCENT}"
            )
    if percent:
        np.divide(values, 100, out=values, where=~signed)
    unit = "in percent" if percent or signed.any() else "as fractions"
    if _LOG_WORDS.search(f"{data.field} {data.caption}") or _is_named_log(data):
        notes.add(
            f"The values are taken as log returns {unit}, and turned into simple returns.",
            data.assets,
        )
        return np.expm1(values)
    notes.add(f"The values are taken as simple returns {unit}.", data.assets)
    if (values > 1).any():
        is_wild = (values > 1) & (values > _MISPRINT * shape_of(values).size)
        for row, asset in np.argwhere(is_wild)[:_MOST_MISPRINTS]:
            notes.warn(
                f"{data.where(row, asset)} is a return of {values[row, asset]:.0%}. It is used as "
                "given; look for a misprint.",
                [data.assets[asset]],
                data.periods[row],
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


def _is_percent(data: Observations) -> bool:
    """The two readings are 100 times apart, and mostly only one is a believable volatility."""
    values, is_signed, _ = data.numbers
    bare = np.where(is_signed, np.nan, values) if is_signed.any() else values
    sizes = shape_of(bare).size
    if np.isnan(sizes).all():
        return False
    size = float(np.nanmedian(sizes))
    if (signed := np.abs(values[is_signed])).any():
        ratio = size / np.median(signed[signed > 0])
        if not _SAME_UNIT < ratio < _OTHER_UNIT:
            return bool(ratio >= _OTHER_UNIT)
    if frequency := frequency_of(data.periods):
        root = frequency.periods_per_year**0.5
        limits = tuple(np.minimum(_SIZES_AT_MOST, np.divide(_SIZES_A_YEAR, root)))
    else:
        limits = _SIZES_UNDATED if len(bare) <= _MOST_YEARS else _SIZES_UNDATED_LONG
    most_fraction, least_percent = limits
    is_large, is_stated = sizes > least_percent, bool(_PERCENT_WORDS.search(data.caption))
    # A heading of % also stands over fractions that a spreadsheet showed as percentages.
    if is_stated and size > most_fraction / 2:
        return True
    if size > least_percent or (size > most_fraction and (bare < -1).any()):
        is_small = (sizes < size / _ODD_UNIT) & (bare < 0).any(axis=0)
        if not is_small.any():
            return True
    elif size <= most_fraction and not is_large.any() and not is_stated:
        return False
    if is_large.any() and not is_large.all():
        raise InputError(
            f"In {data.source}, the values of {data.names(is_large)} look like percent but "
            f"those of {data.names(~is_large)} like fractions. If they are in one unit, say "
            f"which. {_ASK_PERCENT}"
        )
    raise InputError(
        f"The returns in {data.source} are typically {size:.2g} in size, which could be percent "
        f"or fractions. {_ASK_PERCENT}"
    )
