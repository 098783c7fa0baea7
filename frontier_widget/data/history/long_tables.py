"""Long tables: a date, a ticker and a value on each row."""

import unicodedata
from collections import defaultdict

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Indices
from ...errors import InputError
from ..notes import Notes
from ..tables.cells import name_key
from ..tables.files import check_cells
from ..tables.table import Numbers, Table
from . import fields
from .frequency import label
from .headers import choose_fields
from .observations import Observations, repeated
from .roles import Roles
from .times import has_times, trading_days


def ticker_rank(table: Table, column: int) -> int | None:
    keys = [key for key in map(name_key, table.headings(column)) if key in fields.TICKERS]
    return fields.TICKERS.index(keys[0]) if keys else None


def ticker_column(table: Table, roles: Roles, periods: pd.Index) -> int | None:
    """The column that names each row's asset, if the table is a long one."""
    ranks = {c: ticker_rank(table, c) for c in roles.words + roles.data}
    named = sorted((rank, column) for column, rank in ranks.items() if rank is not None)
    if periods.dropna().duplicated().mean() < 0.1:
        has_field = any(fields.rank(h) is not None for c in roles.data for h in table.headings(c))
        is_long = named and len(ranks) > 1 and (has_field or len(roles.data) == 1)
        return (
            named[0][1]
            if is_long and len(set(table.labels(named[0][1]))) * 2 <= len(periods)
            else None
        )
    whole = [c for c in roles.data[:2] if table.columns[c].dtype.kind in "iuO"]
    candidates = [column for _, column in named] + roles.words + whole * (len(roles.data) > 1)
    for column in candidates:
        codes, names = pd.factorize(table.columns[column])
        pairs = pd.factorize(periods)[0] * (len(names) + 1) + codes
        if 2 * len(names) <= len(codes) and len(pd.unique(pairs)) > 0.9 * len(pairs):
            return column
    return named[0][1] if named else None


def long_panel(
    table: Table, roles: Roles, ticker: int, wanted: str | None, notes: Notes
) -> Observations:
    data = [c for c in roles.data if c != ticker and ticker_rank(table, c) is None] or roles.data
    names = [max(table.headings(c), key=fields.is_field, default=f"column {c + 1}") for c in data]
    column, field = data[0], names[0]
    if wanted is not None or len(data) > 1 or fields.is_amount(field):
        chosen, field, _ = choose_fields(table, data, [""] * len(data), names, wanted)
        column = chosen[""]
    cells, percent, currency = table.numbers([column], notes)
    dates = roles.clocks[min(roles.clocks)]
    if has_times(dates):
        dates = trading_days(dates, np.arange(len(dates)), pd.factorize(table.columns[ticker])[0])
    period, periods = pd.factorize(dates, sort=True)
    asset, assets = _tickers(table.labels(ticker), period)
    rows = np.flatnonzero(~np.isnan(cells[:, 0]))
    for lacks, what in ((period[rows] < 0, "date"), (asset[rows] < 0, "ticker")):
        if lacks.any():
            place = table.where(rows[lacks.argmax()], column)
            raise InputError(f"{place} has no {what} in its row. Add it or remove the row.")
    check_cells(len(periods), len(assets), table.source)
    origin = np.full((len(periods), len(assets)), -1)
    origin[period[rows], asset[rows]] = rows
    kept = origin[period[rows], asset[rows]]
    clashes = np.flatnonzero(cells[kept, 0] != cells[rows, 0])
    if len(clashes):
        first, second = rows[clashes[0]], kept[clashes[0]]
        what = f"{assets[asset[first]]} on {label(periods[period[first]])}"
        raise repeated(what, table.where(first, column), table.where(second, column))
    numbers = Numbers(np.append(cells, np.nan)[origin], np.append(percent, False)[origin], currency)

    def where(period: int, asset: int) -> str:
        return table.where(origin[period, asset], column)

    return Observations(
        table.source, assets, periods, numbers, where, field, table.caption([column])
    )


def _tickers(labels: NDArray[np.object_], period: Indices) -> tuple[Indices, list[str]]:
    """Each row's asset, or -1, and their names. `aapl` is `AAPL` unless they share a date."""
    codes, spellings = pd.factorize(labels)
    counts = np.bincount(codes)
    alike = defaultdict(list)
    for code, name in enumerate(spellings):
        alike[unicodedata.normalize("NFKC", name).casefold().rstrip(".")].append(code)
    asset, names = np.full(len(spellings), -1), list[str]()
    for key, group in alike.items():
        if not key:
            continue
        shared = len(group) > 1 and not pd.Index(period[np.isin(codes, group)]).is_unique
        for members in [[code] for code in group] if shared else [group]:
            asset[members] = len(names)
            names.append(spellings[max(members, key=counts.__getitem__)])
    return asset[codes], names
