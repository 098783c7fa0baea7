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

_QUARTERLY, _MONTHLY = 4, 12
_EVEN_GROWTH = 0.03  # of the growth: how much a constant rate varies in prices printed to the cent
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
# Consumer prices, which come monthly or quarterly, have a risk near 1 % and a memory near 0.5.
_CALM_RISK, _CALM_MEMORY = 0.02, 0.35
_CALM_RATIO = 2  # of the mean to the risk
_SMOOTHED_MEMORY = 0.75  # beyond even hedge funds' smoothed returns
_VOLUME_STEP = 0.12  # the typical relative change of a volume, at the least
_VOLUME_RISK = 0.8  # a year, which few assets reach
_VOLUME_MEMORY = -0.25  # a volume falls back at once, which a price does not
_SIGNIFICANT = 2.5  # standard errors of a correlation


# Each completes "RF looks like ...".
_RISKLESS = "a riskless rate"
_ACCOUNT = "an account that grows at a riskless rate"
_YIELD = "a yield or an interest rate"
_ECONOMY = "a figure of the economy or of a firm's accounts"
_STEADY = "a price level of the economy, too steady to be traded"
_VOLUME = "a volume"
_QUOTE = "a second quote of an asset, beside its close"


class _Behaviour(NamedTuple):
    """Of each column of returns."""

    per_year: int
    is_judged: Mask  # it has enough returns
    mean: Array  # a year, as are the next two
    risk: Array
    worst: Array
    step: Array  # the mean size of a logarithmic change
    memory: Array  # the correlation of one change with the next; 0 where chance explains it
    is_stepped: Mask  # it mostly stands still
    is_constant: Mask


def find_oddities(returns: pd.DataFrame, prices: pd.DataFrame) -> dict[Hashable, str]:
    """What columns of `returns` look like. `prices` has the levels of those that came from any."""
    names = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in returns.columns]
    seen, is_price = _behaviour(returns), returns.columns.isin(prices.columns)

    def named(pattern: re.Pattern[str]) -> Mask:
        return np.array([bool(pattern.search(name)) for name in names])

    is_riskless = _is_riskless(seen, named(fields.RISKLESS))
    is_yield = named(fields.YIELD)
    if (could_be := is_price & (is_yield | named(fields.MATURITY))).any():
        levels = prices[returns.columns[could_be]]
        highest = np.where(is_yield[could_be], HIGHEST_YIELD, 100 * _HIGHEST_RATE)
        is_index = levels.bfill().iloc[0].isin((1, 10)) & (is_riskless | ~is_yield)[could_be]
        is_yield[could_be] = (levels.abs().max() < highest) & ~is_index
    # Among returns, a yield shows by its wild relative changes, or by being far too high.
    is_too_high = (seen.worst >= 0) & (seen.mean > _HIGHEST_RATE)
    is_yield &= is_price | is_too_high | ((seen.risk > _YIELD_RISK) & ~is_riskless)

    is_sluggish = (seen.risk < _ECONOMY_RISK) | (seen.memory > _ECONOMY_MEMORY) | seen.is_stepped
    is_smoothed = (seen.memory > _SMOOTHED_MEMORY) & (seen.per_year >= _MONTHLY)
    is_calm = ((seen.risk < _CALM_RISK) & (seen.memory > _CALM_MEMORY)) | (
        (seen.risk < _RISKLESS_RISK) & (seen.mean > _CALM_RATIO * seen.risk) & seen.is_judged
    )
    is_wild = (seen.step > _VOLUME_STEP) & (seen.risk > _VOLUME_RISK)
    falls_back = is_wild & (seen.memory < _VOLUME_MEMORY)
    is_even = seen.risk * seen.per_year**0.5 < _EVEN_GROWTH * seen.mean
    is_cash = seen.is_constant | (is_price & (is_even | named(fields.CASH)))
    verdicts = (
        (_YIELD, is_yield & (is_price | ~seen.is_constant)),
        (_ECONOMY, named(fields.ECONOMY) & is_sluggish & ~seen.is_constant),
        (_ECONOMY, named(fields.ACCOUNTS)),
        (_RISKLESS, is_riskless & ~is_price & ~is_cash),
        (_ACCOUNT, is_riskless & ~is_cash),
        (_VOLUME, falls_back | (named(fields.VOLUME) & (seen.step > _VOLUME_STEP / 2))),
        (_ECONOMY, is_smoothed & ~is_cash),
        (_STEADY, is_calm & (seen.per_year in (_QUARTERLY, _MONTHLY)) & ~is_cash),
    )
    found: dict[int, str] = {}
    for reason, holds in verdicts:
        for column in np.flatnonzero(holds).tolist():
            found.setdefault(column, reason)
    return {returns.columns[column]: found[column] for column in sorted(found)}


def _is_riskless(seen: _Behaviour, is_named: Mask) -> Mask:
    is_one_way = (seen.memory > _ECONOMY_MEMORY) | (seen.mean > _CALM_RATIO * seen.risk)
    never_loses = (seen.worst >= 0) | ((seen.worst > -_RISKLESS_LOSS) & is_one_way)
    is_steady = (seen.risk < _RISKLESS_RISK) | (seen.memory > _RATE_MEMORY)
    # Over years a rate moves enough to be an asset class, as bills are in the textbooks.
    is_shown = is_steady & seen.is_judged & (seen.per_year >= _MONTHLY)
    return never_loses & (is_shown | (is_named & (seen.risk < _ECONOMY_RISK)))


def warn_of_oddities(returns: pd.DataFrame, notes: Notes) -> None:
    """For a bare table of returns, all of whose columns will be taken as assets."""
    found = find_oddities(returns, pd.DataFrame()) | _other_quotes(returns.columns)
    for oddity in dict.fromkeys(found.values()):
        names = [name for name in found if found[name] == oddity]
        verb = "looks" if len(names) == 1 else "each look"
        use = " and pass the rate as risk_free=" if oddity in (_RISKLESS, _ACCOUNT) else ""
        notes.warn(
            f"{listed(names, 4)} {verb} like {oddity}, not a risky asset, but will be "
            f"invested in. Drop such columns{use}, or let fw.Sample choose the assets."
        )


def left_out(name: str, oddity: str, values: pd.Series, ends: pd.Index, per_year: float) -> str:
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
        f"Left out {name}, which looks like {oddity}, not a risky asset.{use} "
        "To keep it as an asset, name it in assets=."
    )


def advice_on_yield(values: Array) -> str:
    is_percent = np.nanmax(np.abs(values)) > _HIGHEST_RATE
    return _advice_on_rate(float(np.nanmean(values)) / (100 if is_percent else 1))


def _advice_on_rate(rate: float) -> str:
    return f"averages {rate:.2%}: to use that as the riskless rate, pass risk_free={rate:.4g}."


def _behaviour(returns: pd.DataFrame) -> _Behaviour:
    frequency = frequency_of(returns.index)
    per_year = frequency.periods_per_year if frequency else _MONTHLY
    values = returns.to_numpy(float)
    is_known = np.isfinite(values) & (values > -1)
    count = is_known.sum(axis=0)
    with np.errstate(all="ignore"):  # a column may be empty or constant
        changes = np.log1p(np.where(is_known, values, 0))
        step, mean = np.abs(changes).sum(axis=0) / count, changes.sum(axis=0) / count
        worst = changes.min(axis=0, where=is_known, initial=np.inf)
        is_constant = changes.max(axis=0, where=is_known, initial=-np.inf) - worst <= _CONSTANT
        is_stepped = 2 * (values == 0).sum(axis=0) > count
        np.subtract(changes, mean, out=changes, where=is_known)
        squares = np.einsum("ti,ti->i", changes, changes)
        memory = np.einsum("ti,ti->i", changes[1:], changes[:-1]) / squares
        risk = np.sqrt(per_year * squares / count)
        memory[(count < _ENOUGH) | ~(np.abs(memory) * np.sqrt(count) > _SIGNIFICANT)] = 0
    yearly = (per_year * mean, risk, per_year * worst)
    return _Behaviour(per_year, count >= _ENOUGH, *yearly, step, memory, is_stepped, is_constant)


def _other_quotes(labels: pd.Index) -> dict[Hashable, str]:
    """A download's Open, High, Low and Volume, where the same level of its labels has Close."""
    for level in range(labels.nlevels):
        names = labels.get_level_values(level).astype(str)
        known = [name for name in names.unique() if fields.is_field(name)]
        if len(known) > 1 and (closes := list(filter(fields.is_closing, known))):
            best = min(closes, key=lambda name: fields.rank(name) or 0)
            return {
                label: _VOLUME if fields.VOLUME.search(name) else _QUOTE
                for label, name in zip(labels, names, strict=True)
                if name in known and name != best
            }
    return {}
