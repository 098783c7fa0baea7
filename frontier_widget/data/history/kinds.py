"""Whether numbers are prices or returns."""

import warnings
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Mask
from ...errors import InputError
from ...wording import listed
from . import fields
from .frequency import frequency_of
from .observations import Observations
from .relations import find_bar

ASK_KIND = 'Pass kind="prices" or kind="returns".'

_SAMPLE_CELLS = 100_000  # runs of rows from all along a history show as much as the whole
_RUNS, _LEAST_RUN = 10, 12

# A step is the typical change over the typical size: about 1 for returns, and small for prices.
_SMOOTH_STEP = 0.2  # which returns never stay under, unless they are a riskless rate
_REBASED_STEP = 0.3  # allowed where every column starts at 1, 100 or 1000
_PRICE_STEP = 0.5  # which even yearly prices stay under
_ERRATIC_STEP = 0.6  # above which a column is no price at all
_RETURN_STEP = 0.15  # which small positive returns exceed
_VOLUME_STEP = 0.08  # too large for a price that is counted in whole thousands
# The smaller the numbers, the more smoothly they must move to pass for prices: (size, step).
_STEADY_STEPS = ((20, _PRICE_STEP), (8, _RETURN_STEP), (0.2, _VOLUME_STEP))
_NO_LOSS_STEP = 0.25  # allowed where, as returns in percent, they would double every year

_LARGEST_PERCENT = 20  # the typical size of returns in percent, at most
_LARGEST_FRACTION = 0.2  # and that of positive returns as fractions
_LEAST_VOLUME = 5000
_PRICE_OVER_RETURN = 10  # in size, at least, in one table
_NEAR_ONE = 0.25  # how far gross returns typically lie from 1, at most
_BAD_PRICES = 0.02  # the share of negative values that slips may explain
_FEW = 5  # values, among which not even one loss can be put down to a slip

# Memory is the correlation of one value with the next: about 1 for prices, and 0 for returns.
_SOME_MEMORY, _SOME_MEMORY_COUNT = 0.5, 12  # the values that it takes to show
_PRICE_MEMORY = 0.8
_CUMULATIVE_MEMORY, _CUMULATIVE_MEMORY_COUNT = 0.85, 20


class Shape(NamedTuple):
    """How each column behaves, leaving out zeros, which may stand for missing."""

    size: Array
    step: Array
    memory: Array
    negative: Array  # how many values are below zero
    is_whole: Mask
    known: Array  # how many values there are

    @property
    def is_smooth(self) -> Mask:
        return self.step < _SMOOTH_STEP

    @property
    def is_level(self) -> Mask:
        return self.is_smooth | (self.memory > _SOME_MEMORY)

    @property
    def wanders_below_zero(self) -> Mask:
        """As a cumulative return or a yield may, and neither a return nor a price does."""
        is_shown = self.known >= _CUMULATIVE_MEMORY_COUNT
        return is_shown & (self.memory > _CUMULATIVE_MEMORY) & (self.negative > 1)

    def of(self, columns: Mask) -> "Shape":
        return Shape._make(part[columns] for part in self)

    @property
    def is_volume(self) -> Mask:
        is_large = self.is_whole & (self.size > _LEAST_VOLUME) & (self.step > _VOLUME_STEP)
        return is_large & ~(self.is_smooth & (self.memory > _PRICE_MEMORY))


def shape_of(values: Array) -> Shape:
    run = max(_LEAST_RUN, _SAMPLE_CELLS // values.shape[1] // _RUNS)
    if len(values) <= 2 * run * _RUNS:
        return _shape(values)
    starts = np.linspace(0, len(values) - run, _RUNS).astype(int)
    shape = _shape(values[(starts[:, None] + np.arange(run)).ravel()])
    # A column that the sample all but misses, or whose few losses it might, is measured whole.
    is_unsure = (shape.known < 2 * _LEAST_RUN) | ((shape.negative == 0) & (values < 0).any(axis=0))
    if is_unsure.any():
        for sampled, whole in zip(shape, _shape(values[:, is_unsure]), strict=True):
            sampled[is_unsure] = whole
    return shape


def kind_of_values(data: Observations, shape: Shape) -> str:
    """Either "prices" or "returns". What could be both is refused."""
    values = data.numbers.values
    # One negative value in a smooth column is a bad price, not a sign of returns.
    slips = np.where(shape.known < _FEW, 0, np.maximum(_BAD_PRICES * shape.known, 1))
    has_losses = shape.negative > np.where(shape.is_smooth, slips, 0)
    has_losses |= data.numbers.percent.any(axis=0)
    if has_losses.any():
        _check_returns(data, shape, has_losses)
        return "returns"
    if not shape.known.any() and not np.isnan(values).all():
        return "returns"  # all are 0
    if not (shape.known > 1).any():
        raise InputError(f"{data.source} has too few values to give a return. Add more periods.")
    kind = _kind_of_positive(data, values, shape.of(shape.known > 1))
    if kind == "prices":
        _check_prices(data, values, shape)
    return kind


def _check_returns(data: Observations, shape: Shape, has_losses: Mask) -> None:
    least_price = max(_PRICE_OVER_RETURN * np.nanmedian(shape.size[has_losses]), 1)
    is_price = ~has_losses & (shape.step < _PRICE_STEP) & (shape.size > least_price)
    if is_price.any():
        raise InputError(
            f"In {data.source}, the values of {data.names(has_losses)} look like returns but "
            f"those of {data.names(is_price)} like prices. Keep one kind, or pick one with "
            "column=. To use both, put each kind in a table of its own and give them as a list."
        )
    is_cumulative = (shape.memory > _CUMULATIVE_MEMORY) & (shape.known >= _CUMULATIVE_MEMORY_COUNT)
    if is_cumulative[has_losses].all():
        raise InputError(
            f"The values in {data.source} look like cumulative returns or changes in price. "
            f"Give each period's own return, or prices. {ASK_KIND}"
        )


def _kind_of_positive(data: Observations, values: Array, shape: Shape) -> str:
    hint = "prices" if data.numbers.currency or data.is_quoted else fields.kind_of_field(data.field)
    step, size = np.median(shape.step), shape.size.max()
    has_memory = shape.memory > _SOME_MEMORY
    remembers = size >= 1 and np.mean(has_memory & (shape.known >= _SOME_MEMORY_COUNT)) >= 0.5
    if hint == "prices" or (np.isin(values[0], (1, 100, 1000)).all() and step < _REBASED_STEP):
        return "prices"
    if (np.abs(shape.size - 1) < _NEAR_ONE).all() and not has_memory.any():
        raise InputError(
            f"The values in {data.source} stay near 1, like gross returns (1 + r). If so, "
            f"subtract 1 from them. {ASK_KIND}"
        )
    if hint == "returns" and size < _LARGEST_PERCENT and not remembers:
        return "returns"
    frequency = frequency_of(data.periods)
    would_double = frequency is not None and size * frequency.periods_per_year > 100
    is_steady = any(size >= least and step < most for least, most in _STEADY_STEPS)
    if remembers or is_steady or (would_double and step < _NO_LOSS_STEP):
        return "prices"
    if size < _LARGEST_FRACTION and step > _RETURN_STEP:
        return "returns"
    raise InputError(f"The values in {data.source} are all positive: prices or returns? {ASK_KIND}")


def _check_prices(data: Observations, values: Array, shape: Shape) -> None:
    if (is_amount := (shape.step > _ERRATIC_STEP) | shape.is_volume).any():
        raise InputError(
            f"In {data.source}, {data.names(is_amount)} jumps about like a volume or a return, "
            'not a price. Remove it or pick the price with column=; kind="prices" keeps it.'
        )
    if not data.field and find_bar(values[: _SAMPLE_CELLS // values.shape[1]]):
        raise InputError(
            f"The columns of {data.source} look like one asset's open, high, low and close. Pass "
            f'column= with one of {listed(data.assets)}; kind="prices" takes each as an asset.'
        )


def _shape(values: Array) -> Shape:
    values = np.where(values == 0, np.nan, values)
    if (is_missing := np.isnan(values)).any():
        values = np.take_along_axis(values, is_missing.argsort(axis=0, kind="stable"), axis=0)
    count = (~is_missing).sum(axis=0)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # a column may be all but empty
        size, steps = np.abs(values), np.diff(values, axis=0)
        return Shape(
            _medians(size),
            _medians(np.abs(steps) / np.maximum(size[1:], size[:-1])),
            1 - np.nanmean(steps**2, axis=0) / (2 * np.nanvar(values, axis=0)),
            (values < 0).sum(axis=0),
            (values == np.round(values)).sum(axis=0) == count,
            count,
        )


def _medians(values: Array) -> Array:
    """Of each column's known values; several times faster than `np.nanmedian`."""
    ordered = np.sort(np.vstack([values, np.full(values.shape[1], np.nan)]), axis=0)
    count = (~np.isnan(values)).sum(axis=0)
    middle = np.take_along_axis(ordered, np.array([(count - 1) // 2, count // 2]), axis=0)
    return middle.mean(axis=0)
