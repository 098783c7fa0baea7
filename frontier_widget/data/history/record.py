"""A history as it was read, from which any choice of assets gets its returns and its notes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Mask, Names
from ...errors import InputError
from ...wording import counted, listed
from ..notes import Note, Notes
from ..window import Window
from .closures import Aligned, align
from .frequency import day_steps, frequency_of, label
from .oddities import find_oddities, left_out

_SLIP = 8  # a price that changes by this factor in one period is more likely a misprint
_SPLIT_FALL = -0.45  # a split of two for one, allowing for that day's own move
_SPLIT_SIZE = 10  # times the asset's usual move
_MOST_CELLS = 3  # that get a warning each
_MOST_CARRIED = 0.1  # the share of an asset's prices that may stand still without a warning
_MOST_LONG_STEPS = 0.1  # the share of returns whose dates may be further apart than usual

Choice = tuple[tuple[Hashable, ...], bool]  # the assets, and whether gaps are kept


@dataclass(frozen=True, eq=False)
class History:
    """Prices or returns on the dates of all sources together, NaN where an asset has none."""

    table: pd.DataFrame
    is_price: Mask
    notes: tuple[Note, ...]
    labels: dict[str, Hashable]  # of the assets whose labels were given as other than text
    # The last alignment: a window that is dragged asks for the same one again and again.
    _last: dict[Choice, tuple[Aligned, Window]] = field(default_factory=dict, repr=False)

    @cached_property
    def assets(self) -> Names:
        return tuple(self.table.columns)

    @cached_property
    def oddities(self) -> dict[str, str]:
        """The columns that look like no risky asset, unless all do, and what they look like."""
        prices = self.table.loc[:, self.is_price]
        found = find_oddities(self._aligned(self.assets, False)[0].returns, prices)
        return {str(name): found[name] for name in found} if len(found) < len(self.assets) else {}

    def renamed(self, assets: Sequence[str]) -> "History":
        """The same, under names for all its columns in order."""
        new = dict(zip(self.assets, assets, strict=True))
        notes = (n._replace(assets=tuple(new.get(a, a) for a in n.assets)) for n in self.notes)
        return History(self.table.set_axis(list(assets), axis=1), self.is_price, tuple(notes), {})

    def returns(self, assets: Sequence[str] | None = None, keep_gaps: bool = False) -> Window:
        """Simple returns over periods that these assets share; NaN is never a mere closure.

        With `keep_gaps`, the empty cells of a table of returns stay empty.
        """
        window = self._aligned(self.assets if assets is None else tuple(assets), keep_gaps)[1]
        if not len(window):
            raise InputError("No asset has prices in two periods in a row, so there is no return.")
        return window

    def tell(self, window: Window, notes: Notes, keep_gaps: bool = False) -> None:
        """Adds the notes that bear on `window`, a run of rows from `returns`."""
        aligned = self._aligned(window.assets, keep_gaps)[0]
        rows = aligned.rows_behind(window.periods)
        periods, assets = aligned.periods[rows], set(window.assets)
        bearing = [
            note
            for note in self.notes
            if (not note.assets or not assets.isdisjoint(note.assets))
            and (note.period is None or self._is_during(note.period, periods))
        ]
        on_cells = [note for note in bearing if note.period is not None and note.is_warning]
        for note in bearing:
            if note not in on_cells[_MOST_CELLS:]:
                notes.include(note)
        if more := on_cells[_MOST_CELLS:]:
            names = dict.fromkeys(asset for note in more for asset in note.assets)
            notes.warn(f"There are more such cells, in {listed(names, 3)}.")
        _tell_of_closures(aligned, rows, notes)
        _tell_of_holes(aligned, rows, self.table, notes)
        _tell_of_spacing(periods, bool(aligned.is_price.any()), notes)
        if aligned.is_price.any():
            _tell_of_jumps(window, aligned.is_price, self.table, notes)

    def left_out(self, name: str, periods: pd.Index, periods_per_year: float) -> str:
        """Why one of the `oddities` is left out, with its rate during `periods` if it is one."""
        return left_out(
            name, self.oddities[name], self.table[name], periods[[0, -1]], periods_per_year
        )

    def _is_during(self, period: Hashable, periods: pd.Index) -> bool:
        """A note on a row beyond either end of the data goes with that end."""
        index = self.table.index
        if pd.isna(period):
            return True
        if isinstance(period, pd.Timestamp):
            period = period.tz_localize(None)
        nearest = index[np.clip(index.searchsorted(period), min(1, len(index) - 1), len(index) - 1)]
        return bool(periods[0] <= nearest <= periods[-1])

    def _aligned(self, assets: tuple[Hashable, ...], keep_gaps: bool) -> tuple[Aligned, Window]:
        """The alignment, and its returns without the empty rows at either end."""
        if (found := self._last.get((assets, keep_gaps))) is None:
            columns = self.table.columns.get_indexer(assets)
            table = self.table if assets == self.assets else self.table.iloc[:, columns]
            aligned = align(table, self.is_price[columns], keep_gaps)
            window = Window.of(aligned.returns)
            rows = np.flatnonzero(~np.isnan(window.values).all(axis=1))
            found = aligned, window[slice(rows[0], rows[-1] + 1) if len(rows) else slice(0)]
            self._last.clear()
            self._last[assets, keep_gaps] = found
        return found


def _tell_of_closures(aligned: Aligned, rows: slice, notes: Notes) -> None:
    assets, merged, carried = aligned.returns.columns, aligned.merged[rows], aligned.carried[rows]
    if merged.any():
        notes.add(
            f"{listed(assets[merged.any(axis=0)], 3)} had no value on "
            f"{counted(int(merged.any(axis=1).sum()), 'date')}, as when a market is closed. Each "
            "such date counts towards the next for all assets, so that no move is lost."
        )
    if carried.any():
        tell = notes.warn if carried.mean(axis=0).max() > _MOST_CARRIED else notes.add
        tell(
            f"{counted(int(carried.sum()), 'missing price')} of "
            f"{listed(assets[carried.any(axis=0)], 3)} stand at the price before, as too few "
            "dates have every price. No move is lost, but correlations come out a little low."
        )


def _tell_of_holes(aligned: Aligned, rows: slice, table: pd.DataFrame, notes: Notes) -> None:
    if not (resumed := aligned.resumed[rows]).any():
        return
    periods, holes = aligned.periods[rows], np.flatnonzero(resumed.any(axis=1))
    spans = []
    for row in holes[:3]:
        assets = aligned.returns.columns[resumed[row]]
        before = table[assets[0]].loc[: periods[row]].dropna().index[-2]
        owner = "" if resumed[row].all() else f" for {listed(assets, 3)}"
        spans.append(f"from {label(before)} to {label(periods[row])}{owner}")
    cause = "Rows" if resumed[holes].all() else "Prices"
    rest = f", and in {counted(len(holes) - 3, 'more hole')}" if holes[3:].size else ""
    notes.warn(f"{cause} are missing, so there is no return {'; '.join(spans)}{rest}.")


def _tell_of_spacing(periods: pd.Index, has_prices: bool, notes: Notes) -> None:
    if not isinstance(periods, pd.DatetimeIndex) or len(periods) < 2:
        return
    if (frequency := frequency_of(periods)) is None:
        if has_prices and np.ptp(day_steps(periods).round(6)) > 0:
            notes.warn("The dates are not evenly spaced, so the returns cover unequal periods.")
    elif not has_prices and np.mean(day_steps(periods) > frequency.longest_step) > _MOST_LONG_STEPS:
        notes.warn(
            f"The returns are taken as {frequency.name}, but many of their dates are further "
            "apart. Check that they all cover periods of one length."
        )


def _tell_of_jumps(window: Window, is_price: Mask, table: pd.DataFrame, notes: Notes) -> None:
    returns = window.values
    if not ((returns < _SPLIT_FALL).any() or (returns > _SLIP - 1).any()):
        return
    is_fall = (returns < _SPLIT_FALL) & is_price  # a crash looks the same as a split
    is_slip = ((returns > _SLIP - 1) | (returns < 1 / _SLIP - 1)) & is_price
    for asset in np.flatnonzero(is_fall.any(axis=0)):
        usual = np.nanmedian(np.abs(returns[:, asset]))
        is_fall[:, asset] &= returns[:, asset] < -_SPLIT_SIZE * usual
    for is_jump, tell in ((is_slip, notes.warn), (is_fall, notes.add)):
        if is_jump.any():
            row, asset = np.argwhere(is_jump)[0]
            name, period = window.columns[asset], window.periods[row]
            price = table[name].loc[:period].dropna().iloc[-1]
            others = window.columns[is_jump.any(axis=0)].drop(name)
            tell(
                f"The price of {name} goes from {price / (1 + returns[row, asset]):g} to "
                f"{price:g} at {label(period)}. It is used as given; look for a misprint or a split"
                + (f", also in {listed(others, 3)}." if len(others) else ".")
            )
