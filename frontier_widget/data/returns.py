"""Histories of prices or returns, from files or a DataFrame."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..errors import InputError
from ..wording import brief, listed
from .history.fields import rank
from .history.joining import join
from .history.layouts import arrange
from .history.observations import Observations
from .history.record import History
from .history.units import settle
from .notes import Notes
from .or_library import is_or_library
from .tables.choice import Entry, first_table, list_tables, pick_table, read_sheets
from .tables.files import source_files
from .tables.frames import as_pandas
from .tables.parsing import frame_table, parse_block
from .writing import FilePath

Source: TypeAlias = FilePath | pd.DataFrame | Iterable[FilePath | pd.DataFrame]


class MomentsFile(InputError):
    """The file holds expected returns and covariances in place of a history."""


def read_returns(
    path: Source,
    *,
    kind: str | None = None,
    percent: bool | None = None,
    table: str | int | None = None,
    column: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Simple returns as fractions, one asset a column, oldest first, NaN where missing.

    `path` is a CSV, text, gzip, zip or xlsx file, a folder or list of them, or a DataFrame. The
    options settle what the file leaves open: `kind` is "prices" or "returns"; `percent` says that
    1.5 means 1.5 %; `table` picks a sheet or stacked table by name or number from 0; `column`
    picks the price field. The result's `attrs["notes"]` says what was assumed.
    """
    notes = Notes()
    returns = Reading(kind, percent, table, column, dayfirst, decimal, encoding).read(path, notes)
    returns.attrs["notes"] = notes.close()
    return returns


@dataclass(frozen=True)
class Reading:
    """The options of `read_returns`."""

    kind: str | None = None
    percent: bool | None = None
    table: str | int | None = None
    column: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in (
            ("kind", ("prices", "returns")),
            ("percent", (True, False)),
            ("dayfirst", (True, False)),
            ("decimal", (".", ",")),
        ):
            value = getattr(self, name)
            if np.ndim(value) or value not in (None, *allowed):
                raise InputError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}.")
        for name in ("column", "encoding"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be a name, not {brief(getattr(self, name))}.")
        if self.percent and self.kind == "prices":
            raise InputError('percent=True is for returns. Leave it out with kind="prices".')

    def read(self, source: Source, notes: Notes) -> pd.DataFrame:
        """All assets' returns, with every note on them."""
        history = self.history(source)
        returns = history.returns()
        history.tell(returns, notes)
        if isinstance(returns.index, pd.DatetimeIndex):
            return returns
        return returns.reset_index(drop=True)

    def history(self, source: Source) -> History:
        notes, items = Notes(), list(source_items(source))
        parts, ranks = [], dict[str, int]()
        for data in (data for item in items for data in self._observation_sets(item, notes)):
            parts.append(settle(data, self.kind, self.percent, notes))
            if parts[-1].kind == "prices" and (found := rank(data.field)) is not None:
                ranks |= dict.fromkeys(data.assets, found)
        if 0 in ranks.values() and (plain := [asset for asset in ranks if ranks[asset] > 1]):
            notes.warn(
                f"There is no adjusted close for {listed(plain)}, unlike the other assets.", plain
            )
        table, is_price = join(parts, notes)
        labels = {
            str(label): label
            for item in items
            if isinstance(item, pd.DataFrame)
            for label in item.columns
            if not isinstance(label, str) and str(label) in table.columns
        }
        history = History(table, is_price, tuple(notes), labels)
        is_empty = np.isnan(history.returns().to_numpy()).all(axis=0)
        if not is_empty.any():
            return history
        notes.warn(
            f"Left out {listed(table.columns[is_empty])}, for which the data give no return."
        )
        return History(table.loc[:, ~is_empty], is_price[~is_empty], tuple(notes), labels)

    def _observation_sets(self, item: FilePath | pd.DataFrame, notes: Notes) -> list[Observations]:
        if isinstance(item, pd.DataFrame):
            if item.empty:
                raise InputError("The DataFrame is empty. Check the step that made it.")
            observation_sets = arrange(
                frame_table(item, self.decimal), self.column, self.dayfirst, notes
            )
            return [_named(data, "Asset 1") for data in observation_sets]
        sheets = read_sheets(item, self.decimal, self.encoding, notes)
        if is_or_library(sheets[0]):
            raise MomentsFile(f"{sheets[0].source} is an OR-Library file. Use read_moments.")
        entries = list_tables(sheets)
        if self.table is None:
            entry = first_table(entries, dated=True)
        else:
            entry = pick_table(entries, self.table)
        observation_sets = self._arrange(entry, notes)
        others = [e for e in entries if e is not entry and e.block and not e.is_details]
        if self.table is None and others and observation_sets[0].assets == [""]:
            # One ticker a sheet, or a file in an archive: the same header on each.
            for other in [other for other in others if other.header == entry.header]:
                observation_sets += [
                    _named(data, other.name) for data in self._arrange(other, notes)
                ]
                others.remove(other)
        if others:
            notes.add(
                f"Read table {entries.index(entry)}, {entry.name!r}; "
                f"table= picks another of the {len(entries)}."
            )
        return [_named(data, entry.name) for data in observation_sets]

    def _arrange(self, entry: Entry, notes: Notes) -> list[Observations]:
        assert entry.block is not None
        return arrange(parse_block(entry.block, self.decimal), self.column, self.dayfirst, notes)


def _named(data: Observations, name: str) -> Observations:
    return replace(data, assets=[asset or name for asset in data.assets])


def source_items(source: Source) -> Iterator[Path | pd.DataFrame]:
    """The files and DataFrames that a source stands for."""
    source = as_pandas(source)
    if isinstance(source, pd.Series | np.ndarray) and source.dtype.kind in "iuf":
        yield pd.DataFrame(source)
    elif isinstance(source, pd.DataFrame):
        yield source
    elif isinstance(source, str | os.PathLike):
        yield from source_files(source)
    elif isinstance(source, Iterable) and not isinstance(source, bytes | dict | io.IOBase):
        items = list(source)
        if not items:
            raise InputError("There is no file to read. Check the list of paths.")
        for item in items:
            yield from source_items(item)
    else:
        raise InputError(f"Give a path, a list of paths or a DataFrame, not {brief(source)}.")
