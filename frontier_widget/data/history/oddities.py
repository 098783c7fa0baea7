"""Columns that are no risky asset: riskless rates, yields, the economy's figures and volumes.

A name alone proves little, since RF, CPI and EPS are tickers too. So a name counts only where
the numbers agree with it, and plain enough numbers count under any name.
"""

import re
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, Mask
from ...wording import listed
from ..notes import Notes
from . import fields
from .frequency import frequency_of

_ENOUGH = 10  # returns, before their numbers count as evidence
_CONSTANT = 1e-9  # the range of returns that rounding explains
_RISKLESS_RISK = 0.01  # a year; since 1926, monthly Treasury bill returns have had 0.9 %
_RISKLESS_LOSS = 0.01  # a year: the lowest rate that a central bank has set is -0.75 %
_RATE_MEMORY = 0.9  # the correlation of one period's rate with the next
HIGHEST_YIELD = 60.0  # in percent
_HIGHEST_RATE = 0.2  # a year; a yield that was taken for each month's return gives more
_YIELD_RISK = 0.1  # a year: the relative changes of a yield exceed it, and a bond's returns rarely
_ECONOMY_RISK = 0.05  # a year, which prices and output stay under
_ECONOMY_MEMORY = 0.4  # of one change with the next; a traded price has next to none
_SMOOTHED_MEMORY = 0.75  # beyond even hedge funds' smoothed returns
_VOLUME_STEP = 0.12  # the typical relative change of a volume, at the least
_VOLUME_MEMORY = -0.25  # a volume falls back at once, which a price does not
_SIGNIFICANT = 2.5  # standard errors of a correlation


class Oddity(NamedTuple):
    reason: str  # completes "RF looks like ..."
    is_rate: bool = False


_RISKLESS = Oddity("a riskless rate", True)
_ACCOUNT = Oddity("an account that grows at a riskless rate", True)
_YIELD = Oddity("a yield or an interest rate", True)
_ECONOMY = Oddity("a figure of the economy or of a firm's accounts")
_VOLUME = Oddity("a volume")
_QUOTE = Oddity("a second quote of an asset, beside its close")


class _Behaviour(NamedTuple):
    """Of each column of returns."""

    known: Array  # how many there are
    mean: Array  # a year, as are the next two
    risk: Array
    worst: Array
    step: Array  # the mean size of a logarithmic change
    memory: Array  # the correlation of one change with the next
    still: Array  # the share of returns that are 0
    is_constant: Mask


def find_oddities(returns: pd.DataFrame, prices: pd.DataFrame) -> dict[Hashable, Oddity]:
    """By column of `returns`. `prices` has the levels of those columns that came from any."""
    frequency = frequency_of(returns.index)
    per_year = frequency.periods_per_year if frequency else 12
    count, mean, risk, worst, step, memory, still, is_constant = _behaviour(returns, per_year)
    names = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in returns.columns]

    def named(pattern: re.Pattern[str]) -> Mask:
        return np.array([bool(pattern.search(name)) for name in names])

    is_price = returns.columns.isin(prices.columns)
    level = prices.abs().max().reindex(returns.columns).to_numpy() if is_price.any() else 0
    chance = _SIGNIFICANT / np.sqrt(np.maximum(count, 1))
    is_judged = count >= _ENOUGH
    # Over years a rate moves enough to be an asset class, as bills are in the textbooks.
    is_frequent = is_judged & (per_year >= 12)
    never_loses = (worst > -_RISKLESS_LOSS) & ((worst >= 0) | (mean > 0) | (memory > chance))
    is_steady = (risk < _RISKLESS_RISK) | (memory > _RATE_MEMORY)
    is_riskless = never_loses & (
        (is_frequent & is_steady) | (named(fields.RISKLESS) & (risk < _ECONOMY_RISK))
    )
    is_yield = named(fields.YIELD) & np.where(
        is_price, level < HIGHEST_YIELD, (risk > _YIELD_RISK) | (worst >= 0) & (per_year >= 12)
    )
    is_sluggish = (risk < _ECONOMY_RISK) | (memory > _ECONOMY_MEMORY) | (still > 0.5)
    is_smoothed = is_frequent & (memory > np.maximum(_SMOOTHED_MEMORY, 1.5 * chance))
    falls_back = is_judged & (step > _VOLUME_STEP) & (memory < np.minimum(_VOLUME_MEMORY, -chance))
    verdicts = (
        (_YIELD, is_yield & (is_price | (worst >= 0) & (mean > _HIGHEST_RATE))),
        (_ECONOMY, named(fields.ECONOMY) & is_sluggish | named(fields.ACCOUNTS)),
        (_RISKLESS, is_riskless & ~is_price),
        (_ACCOUNT, is_riskless & ~named(fields.CASH)),
        (_YIELD, is_yield),
        (_VOLUME, falls_back | named(fields.VOLUME) & (step > _VOLUME_STEP / 2)),
        (_ECONOMY, is_smoothed & ~is_riskless),
    )
    found: dict[int, Oddity] = {}
    for oddity, holds in verdicts:
        for column in np.flatnonzero(holds & ~(is_constant & ~(is_yield & is_price))):
            found.setdefault(int(column), oddity)
    return {returns.columns[column]: found[column] for column in sorted(found)}


def warn_of_oddities(returns: pd.DataFrame, notes: Notes) -> None:
    """For a bare table of returns, all of whose columns will be taken as assets."""
    found = find_oddities(returns, pd.DataFrame()) | _other_quotes(returns.columns)
    for oddity in dict.fromkeys(found.values()):
        names = [name for name in found if found[name] == oddity]
        verb = "looks" if len(names) == 1 else "each look"
        use = " and pass the rate as risk_free=" if oddity in (_RISKLESS, _ACCOUNT) else ""
        notes.warn(
            f"{listed(names, 4)} {verb} like {oddity.reason}, not a risky asset, but will be "
            f"invested in. Drop such columns{use}, or let fw.Sample choose the assets."
        )


def left_out(name: str, oddity: Oddity, values: pd.Series, ends: pd.Index, per_year: float) -> str:
    """The note on a column that is left out. `values` are as read: prices, or else returns."""
    during = values.loc[ends[0] : ends[1]].dropna()
    use = ""
    if oddity == _YIELD and len(during):
        use = f" It {advice_on_yield(during.to_numpy())}"
    elif oddity == _RISKLESS and len(during):
        use = f" It {_advice_on_rate(per_year * during.mean())}"
    elif oddity == _ACCOUNT and len(during) > 1:
        use = f" It {_advice_on_rate(per_year * (during / during.shift() - 1).mean())}"
    return (
        f"Left out {name}, which looks like {oddity.reason}, not a risky asset.{use} "
        "To keep it as an asset, name it in assets=."
    )


def advice_on_yield(values: Array) -> str:
    is_percent = np.nanmax(np.abs(values)) > _HIGHEST_RATE
    return _advice_on_rate(float(np.nanmean(values)) / (100 if is_percent else 1))


def _advice_on_rate(rate: float) -> str:
    return f"averages {rate:.2%}: to use that as the riskless rate, pass risk_free={rate:.4g}."


def _behaviour(returns: pd.DataFrame, per_year: float) -> _Behaviour:
    values = returns.to_numpy(float)
    is_known = np.isfinite(values) & (values > -1)
    count = is_known.sum(axis=0)
    with np.errstate(all="ignore"):  # a column may be empty or constant
        changes = np.log1p(np.where(is_known, values, 0))
        step, mean = np.abs(changes).sum(axis=0) / count, changes.sum(axis=0) / count
        worst = changes.min(axis=0, where=is_known, initial=np.inf)
        is_constant = changes.max(axis=0, where=is_known, initial=-np.inf) - worst <= _CONSTANT
        still = (values == 0).sum(axis=0) / count
        np.subtract(changes, mean, out=changes, where=is_known)
        squares = np.einsum("ti,ti->i", changes, changes)
        memory = np.einsum("ti,ti->i", changes[1:], changes[:-1]) / squares
        risk = np.sqrt(per_year * squares / count)
    return _Behaviour(
        count, per_year * mean, risk, per_year * worst, step, memory, still, is_constant
    )


def _other_quotes(labels: pd.Index) -> dict[Hashable, Oddity]:
    """A download's Open, High, Low and Volume, where the same level of its labels has Close."""
    for level in range(labels.nlevels):
        names = labels.get_level_values(level).astype(str)
        known = [name for name in names.unique()[:50] if fields.is_field(name)]
        if len(known) > 1 and (closes := list(filter(fields.is_closing, known))):
            best = min(closes, key=lambda name: fields.rank(name) or 0)
            return {
                label: _VOLUME if fields.VOLUME.search(name) else _QUOTE
                for label, name in zip(labels, names, strict=True)
                if name in known and name != best
            }
    return {}
