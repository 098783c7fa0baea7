"""Histories of prices or returns, from files or a DataFrame."""

import io
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Protocol, TypeAlias

import numpy as np
import pandas as pd

from ..checks import checks_keywords
from ..errors import InputError
from ..wording import brief, listed
from .assumptions.statements import holds_assumptions
from .history.fields import YIELD, rank
from .history.joining import join
from .history.layouts import arrange
from .history.observations import Observations
from .history.record import History
from .history.units import Measured, settle
from .notes import Notes
from .or_library import is_or_library
from .tables.blocks import Block, find_blocks
from .tables.choice import first_table, list_tables, pick_table, read_sheets
from .tables.columnar import as_pandas, read_frame
from .tables.files import source_files, stem_of
from .tables.parsing import frame_table
from .tables.sheet import Sheet
from .tables.table import Table
from .tables.workbooks import frame_sheet
from .writing import FilePath

_MOST_ASSUMPTIONS = 300  # rows of a DataFrame that is searched for them


class ForeignTable(Protocol):
    """A table of polars or of Arrow."""

    @property
    def schema(self) -> object: ...


OneSource: TypeAlias = FilePath | pd.DataFrame | pd.Series | np.ndarray | ForeignTable
Source: TypeAlias = OneSource | Iterable[OneSource]
_Owned: TypeAlias = tuple[str, Observations]  # with the name of their file or sheet


class MomentsFile(InputError):
    """The file holds expected returns and risks in place of a history."""


@checks_keywords
def read_returns(
    path: Source,
    *,
    kind: Literal["prices", "returns"] | None = None,
    percent: bool | None = None,
    table: str | int | None = None,
    column: str | None = None,
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a history of prices or returns, in whatever layout it has.

    The options are needed only for what a file leaves open, and an error then names the one to
    give. A day on which one asset's market is closed counts towards the next for all assets.

    Parameters
    ----------
    path : path, DataFrame, or a list of them
        A CSV or text file, a workbook (.xlsx, .xls, .ods), a Parquet file, a gzip or zip archive,
        a folder, a pattern such as ``"data/*.csv"``, or a pandas, polars or Arrow table.
    kind : {"prices", "returns"}, optional
        What the numbers are.
    percent : bool, optional
        Whether a return of 1.5 means 1.5 %.
    table : str or int, optional
        The sheet, stacked table or member of an archive: its name, or its number from 0.
    column : str, optional
        The field to take, such as ``"Close"``. The default is the adjusted close.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a text file, such as ``"cp1250"``.

    Returns
    -------
    DataFrame
        Simple returns as fractions: an asset a column, oldest first, NaN where missing.
        Its ``attrs["notes"]`` says what was assumed.

    Examples
    --------
    >>> days = pd.bdate_range("2024-01-01", periods=3)
    >>> pd.DataFrame({"A": [100, 110, 99], "B": [50, 51, 51]}, days).to_csv("prices.csv")
    >>> fw.read_returns("prices.csv")
                  A     B
    date
    2024-01-02  0.1  0.02
    2024-01-03 -0.1  0.00
    """
    notes = Notes()
    history = Reading(kind, percent, table, column, dayfirst, decimal, encoding).history(path)
    window = history.returns()
    history.tell(window, notes)
    returns = window.frame()
    if not isinstance(returns.index, pd.DatetimeIndex):
        returns = returns.reset_index(drop=True)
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

    def history(self, source: Source) -> History:
        """Everything in a source. It issues no warning: the history keeps its notes."""
        notes, items = Notes(), list(source_items(source))
        found = [pair for item in items for pair in self._observations(item, notes)]
        table, is_price = join(self._measured(_named(found), notes), notes)
        labels = {
            str(label): label
            for item in items
            if isinstance(item, pd.DataFrame)
            for label in item.columns
            if not isinstance(label, str) and str(label) in table.columns
        }
        history = History(table, is_price, tuple(notes), labels)
        is_empty = np.isnan(history.returns().values).all(axis=0)
        if not is_empty.any():
            return history
        notes.warn(f"Left out {listed(table.columns[is_empty])}, for which there is no return.")
        return History(table.loc[:, ~is_empty], is_price[~is_empty], tuple(notes), labels)

    def _measured(self, sets: list[Observations], notes: Notes) -> list[Measured]:
        # A file of yields among files of prices is one of levels too, however small they are.
        rates = [all(map(YIELD.search, data.assets)) for data in sets]
        parts: dict[int, Measured] = {}
        for i in sorted(range(len(sets)), key=rates.__getitem__):
            beside_prices = rates[i] and {part.kind for part in parts.values()} == {"prices"}
            kind = self.kind or ("prices" if beside_prices else None)
            parts[i] = settle(sets[i], kind, self.percent, notes)
        ranks = {
            asset: found
            for i, data in enumerate(sets)
            if parts[i].kind == "prices" and (found := rank(data.field)) is not None
            for asset in data.assets
        }
        if 0 in ranks.values() and (plain := [asset for asset in ranks if ranks[asset] > 1]):
            sentence = f"There is no adjusted close for {listed(plain)}, unlike the other assets."
            notes.warn(sentence, plain)
        if not (left := [parts[i] for i in sorted(parts) if parts[i].frame.shape[1]]):
            raise InputError("The data hold yields only. Give prices or returns of assets.")
        return left

    def _observations(self, item: Path | pd.DataFrame, notes: Notes) -> list[_Owned]:
        name, source = "Asset 1", "the DataFrame"
        if isinstance(item, Path) and (frame := read_frame(item)) is not None:
            name, source, item = stem_of(item.name), item.name, frame
        if isinstance(item, pd.DataFrame):
            if item.empty:
                raise InputError(f"There is nothing in {source}: it is empty. Check what made it.")
            kinds = {dtype.kind for dtype in (item.index.dtype, *item.dtypes)}
            if "O" in kinds and "M" not in kinds and max(item.shape) <= _MOST_ASSUMPTIONS:
                sheet = frame_sheet(item, source)
                self._refuse_assumptions(next(iter(find_blocks(sheet)), None), [sheet])
            return self._arranged(frame_table(item, self.decimal, source), name, notes)
        sheets = read_sheets(item, self.decimal, self.encoding, notes)
        if is_or_library(sheets[0]):
            raise MomentsFile(f"{sheets[0].source} is an OR-Library file. Use read_moments.")
        entries = list_tables(sheets)
        if self.table is None:
            entry = first_table(entries, dated=True)
        else:
            entry = pick_table(entries, self.table)
        self._refuse_assumptions(entry.block, sheets if self.table is None else [entry.sheet])
        found = self._arranged(entry.table(self.decimal), entry.name, notes)
        others = [e for e in entries if e is not entry and e.block and not e.is_details]
        if self.table is None and others and found[0][1].assets == [""]:
            # One ticker a sheet, or a file in an archive: the same header on each.
            for other in [other for other in others if other.header == entry.header]:
                found += self._arranged(other.table(self.decimal), other.name, notes)
                others.remove(other)
        if others:
            notes.add(
                f"Read table {entries.index(entry)}, {entry.name!r}; "
                f"table= picks another of the {len(entries)}."
            )
        return found

    def _refuse_assumptions(self, block: Block | None, sheets: list[Sheet]) -> None:
        if block and holds_assumptions(block, sheets, self.decimal):
            raise MomentsFile(
                f"{block.sheet.source} holds assumptions, not a history. Use read_moments, which "
                "needs expected returns with covariances, or with volatilities and correlations: "
                "all in one file, or the matrix as cov_path."
            )

    def _arranged(self, table: Table, name: str, notes: Notes) -> list[_Owned]:
        return [(name, data) for data in arrange(table, self.column, self.dayfirst, notes)]


def _named(found: list[_Owned]) -> list[Observations]:
    """A table's one asset takes the table's name if it has none, or if its heading is no name.

    That shows when the same heading stands over the same dates in another table.
    """
    alone = defaultdict(list)
    for name, data in found:
        if len(data.assets) == 1:
            alone[data.assets[0]].append((name, data.periods))
    headings = {""} | {
        heading
        for heading, ((name, dates), *rest) in alone.items()
        if rest and name != rest[0][0] and 2 * dates.isin(rest[0][1]).sum() > len(dates)
    }
    return [
        replace(data, assets=[name]) if data.assets[0] in headings and not data.assets[1:] else data
        for name, data in found
    ]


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
