"""A table's numbers by period and asset, before it is known what they measure."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Indices, Mask
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.table import Numbers
from .frequency import label

_MOST_TOTALS = 3  # rows


@dataclass(frozen=True)
class Observations:
    source: str
    assets: list[str]
    periods: pd.Index
    numbers: Numbers
    where: Callable[[int, int], str]  # names the cell of a period and an asset
    field: str = ""
    caption: str = ""  # the titles and headings, which may state a unit
    in_percent: tuple[str, ...] = ()  # the assets whose own headings end in (%)
    is_quoted: bool = False  # the column is a close, between a high and a low

    def names(self, chosen: Mask) -> str:
        return listed([self.assets[i] for i in np.flatnonzero(chosen)], 4)

    def of_assets(self, chosen: Mask) -> "Observations":
        columns, (values, percent, currency) = np.flatnonzero(chosen), self.numbers
        assets = [self.assets[i] for i in columns]
        return replace(
            self,
            assets=assets,
            numbers=Numbers(values[:, columns], percent[:, columns], currency),
            where=lambda row, asset: self.where(row, columns[asset]),
            in_percent=tuple(name for name in self.in_percent if name in assets),
        )

    def oldest_first(self, notes: Notes) -> "Observations":
        """Sorted, without empty undated rows, and with each period once."""
        values, periods = self.numbers.values, self.periods
        is_undated = np.asarray(periods.isna())
        stray = ~np.isnan(values[is_undated])
        if stray.any():
            position, asset = np.argwhere(stray)[0]
            row = np.flatnonzero(is_undated)[position]
            fault = f"{self.where(row, asset)} holds a number, but its row has no date."
            if not is_undated[row:].all() or len(values) - row > _MOST_TOTALS:
                raise InputError(f"{fault} Add the date, or remove the row.")
            notes.warn(f"{fault} It is at the end, so it is left out as a total.")
        if periods.is_monotonic_increasing and periods.is_unique:
            return self
        order = np.flatnonzero(~is_undated)
        order = order[periods[order].argsort(kind="stable")]
        repeats = np.flatnonzero(periods[order].duplicated())
        one, other = values[order[repeats - 1]], values[order[repeats]]
        if (is_empty := np.isnan(one).all(axis=1) | np.isnan(other).all(axis=1)).any():
            # Such as the row of a dividend, which Yahoo lists beside that day's prices.
            pairs = repeats[is_empty] - np.isnan(one[is_empty]).all(axis=1)
            return self._take(np.delete(order, pairs)).oldest_first(notes)
        differs = (one != other) & ~(np.isnan(one) & np.isnan(other))
        if differs.any():
            repeat, asset = np.argwhere(differs)[0]
            first, second = order[repeats[repeat] - 1], order[repeats[repeat]]
            raise repeated(
                label(periods[first]), self.where(first, asset), self.where(second, asset)
            )
        return self._take(np.delete(order, repeats))

    def _take(self, rows: Indices) -> "Observations":
        values, percent, currency = self.numbers
        return replace(
            self,
            periods=self.periods[rows],
            numbers=Numbers(values[rows], percent[rows], currency),
            where=lambda row, asset: self.where(rows[row], asset),
        )


def repeated(what: str, first: str, second: str) -> InputError:
    return InputError(
        f"{what} appears twice with different values: at {first} and at {second}. Remove one."
    )
