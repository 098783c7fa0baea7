"""Long tables: a date, a ticker and a value on each row."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Indices
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.cells import name_key
from ..tables.files import check_cells
from ..tables.table import Numbers, Table, coded
from . import fields
from .frequency import label
from .headers import choose_fields, no_such_field
from .observations import Observations, repeated
from .relations import find_relations
from .roles import Roles
from .times import has_times, trading_days

_FEW_REPEATS = 0.1  # the share of rows that may repeat another's key by a slip
# A ticker with some rows in a second series has more distinct dates than this, for its rows.
_MOSTLY_DISTINCT = 0.6
_MOST_FIELDS = 50
_MOST_DAYS = 60_000  # 160 years of them: a longer table must repeat its days
_CRSP_CODES = (-44, -55, -66, -77, -88, -99)  # reasons for a missing return


def ticker_rank(table: Table, column: int) -> int | None:
    keys = [key for key in map(name_key, table.headings(column)) if key in fields.TICKERS]
    return fields.TICKERS.index(keys[0]) if keys else None


def ticker_column(table: Table, roles: Roles, periods: pd.Index) -> int | None:
    """The column that tells each row's asset, if the table is a long one."""
    named = _named_columns(table, roles)
    if (identity := _identity(table, roles, named, periods)) is not None:
        return identity
    is_huge = len(periods) > _MOST_DAYS and named and not has_times(periods[:_MOST_DAYS])
    if not is_huge and periods.nunique() > (1 - _FEW_REPEATS) * periods.notna().sum():
        has_field = any(fields.rank(h) is not None for c in roles.data for h in table.headings(c))
        has_value = has_field or len(roles.data) == 1
        if not named or not has_value or len(roles.words + roles.data) < 2:
            return None
        return named[0] if 2 * len(set(table.labels(named[0]))) <= len(periods) else None
    whole = [c for c in roles.data[:2] if table.columns[c].dtype.kind in "iuO" and roles.data[1:]]
    candidates = list(dict.fromkeys(named + roles.words + whole))
    if candidates == named and len(named) == 1:
        return named[0]
    if melted := _field_columns(table, roles):
        return next((column for column in candidates if column not in melted), melted[0])
    period = pd.factorize(periods)[0]
    for column in candidates:
        codes, names = coded(table.columns[column])
        distinct = len(pd.unique(period * (len(names) + 1) + codes)) / len(codes)
        least = _MOSTLY_DISTINCT if named == [column] else 1 - _FEW_REPEATS
        if 2 * len(names) <= len(codes) and distinct > least:
            return column
    return named[0] if named else None


def long_panel(
    table: Table, roles: Roles, ticker: int, wanted: str | None, notes: Notes
) -> Observations:
    dates = roles.clocks[min(roles.clocks)]
    if melted := _melted_field(table, roles, ticker, wanted):
        rows, name = melted
        roles = replace(roles, clocks={min(roles.clocks): dates[rows]}, words=[ticker])
        return replace(long_panel(table.take(rows), roles, ticker, None, notes), field=name)
    period, periods = pd.factorize(dates, sort=True)
    if has_times(periods):
        dates = trading_days(dates, np.arange(len(dates)), coded(table.columns[ticker])[0])
        period, periods = pd.factorize(dates, sort=True)
    asset, assets = _tickers(table, ticker, period)
    if fields.IDENTIFIER.fullmatch(name_key(table.name(ticker))):
        assets = _last_names(table, roles, ticker, asset, assets, period, notes)
    column, field = _value_column(table, roles, ticker, wanted, np.flatnonzero(asset == 0), dates)

    def about(row: int, _: int) -> tuple[str, Hashable]:
        return assets[asset[row]], dates[row]

    cells, percent, currency = table.numbers([column], notes, about)
    values = cells[:, 0]
    if name_key(field) in ("ret", "retx"):
        values[np.isin(values, _CRSP_CODES)] = np.nan
    elif name_key(field) == "prc":  # CRSP's minus marks the middle of bid and ask
        np.abs(values, out=values)
    rows = np.flatnonzero(~np.isnan(values))
    for codes, what in ((period, "date"), (asset, "ticker")):
        if codes.min() < 0 and (lacks := codes[rows] < 0).any():
            place = table.where(rows[lacks.argmax()], column)
            raise InputError(f"{place} has no {what} in its row. Add it or remove the row.")
    check_cells(len(periods), len(assets), table.source)
    # The row behind each cell of the panel, in which an asset's cells lie together.
    cell = asset * len(periods) + period
    origin = np.full(len(periods) * len(assets), -1)
    origin[cell if len(rows) == len(cell) else cell[rows]] = rows
    if np.count_nonzero(origin >= 0) < len(rows):
        rows = _main_series(table, roles, ticker, rows, cell, notes)
        origin[cell[rows]] = rows
        if len(clashes := rows[values[origin[cell[rows]]] != values[rows]]):
            first, second = clashes[0], origin[cell[clashes[0]]]
            what = f"{assets[asset[first]]} on {label(periods[period[first]])}"
            raise repeated(what, table.where(first, column), table.where(second, column))
    panel = origin.reshape(len(assets), -1)
    signs = np.append(percent, False)[panel] if percent.any() else np.zeros(panel.shape, bool)
    numbers = Numbers(np.append(values, np.nan)[panel].T, signs.T, currency)

    def where(period: int, asset: int) -> str:
        return table.where(panel[asset, period], column)

    caption = table.caption([column])
    return Observations(table.source, assets, periods, numbers, where, field, caption)


def _named_columns(table: Table, roles: Roles) -> list[int]:
    ranks = ((ticker_rank(table, column), column) for column in roles.words + roles.data)
    return [column for _, column in sorted(pair for pair in ranks if pair[0] is not None)]


def _identity(table: Table, roles: Roles, named: list[int], periods: pd.Index) -> int | None:
    """A column of identifiers that outlast tickers: fewer of them still tell all the rows apart."""
    for column in roles.words + roles.data if named else ():
        key = name_key(table.name(column))
        if column != named[0] and fields.IDENTIFIER.fullmatch(key):
            codes, labels = table.coded_labels(column)
            is_fewer = len(labels) < len(table.coded_labels(named[0])[1])
            if (is_fewer or key in fields.PERMANENT) and (labels != "")[codes].all():
                pairs = pd.MultiIndex.from_arrays([periods, codes])
                if pairs.is_unique and 2 * len(labels) <= len(codes):
                    return column
    return None


def _melted_field(
    table: Table, roles: Roles, ticker: int, wanted: str | None
) -> tuple[Indices, str] | None:
    """The rows of the best field and its name, where a column names the field of each row."""
    for column in _field_columns(table, roles):
        if column != ticker:
            codes, labels = table.coded_labels(column)
            names = list(dict.fromkeys(labels[:-1]))
            positions = list(range(len(names)))
            name = choose_fields(table, positions, [""] * len(names), names, wanted).field
            return np.flatnonzero((labels == name)[codes]), name
    return None


def _field_columns(table: Table, roles: Roles) -> list[int]:
    found = []
    for column in roles.words:
        names = coded(table.columns[column])[1].astype(str)
        if 2 * sum(map(fields.is_field, names[:_MOST_FIELDS])) > len(names) > 1:
            found.append(column)
    return found


def _value_column(
    table: Table, roles: Roles, ticker: int, wanted: str | None, rows: Indices, dates: pd.Index
) -> tuple[int, str]:
    """The column of prices or returns, and its name. `rows` are those of one asset."""
    data = [c for c in roles.data if c != ticker and ticker_rank(table, c) is None] or roles.data
    names = [max(table.headings(c), key=fields.is_field, default=f"column {c + 1}") for c in data]
    if wanted is None and len(data) == 1 and not fields.is_amount(names[0]):
        return data[0], names[0]
    if wanted is not None or any(fields.rank(name) is not None for name in names):
        chosen, field, _ = choose_fields(table, data, [""] * len(data), names, wanted)
        return chosen[""], field
    derived, close = find_relations(table.take(rows), data, dates[rows])
    left = [close] if close is not None else [c for c in data if c not in derived]
    if len(left) > 1 or len(data) == 1:
        raise no_such_field(table, names, None)
    return left[0], names[data.index(left[0])]


def _main_series(
    table: Table, roles: Roles, ticker: int, rows: Indices, cell: Indices, notes: Notes
) -> Indices:
    """Of an asset's rows for one date in several series or venues, that in the commonest."""
    for column in (column for column in roles.words if column != ticker):
        codes, names = table.coded_labels(column)
        series = codes[rows] % len(names)
        if pd.Index(cell[rows] * len(names) + series).is_unique:
            order = np.argsort(-np.bincount(series)[series], kind="stable")
            is_extra = pd.Index(cell[rows][order]).duplicated()
            if is_extra.mean() > 1 - _MOSTLY_DISTINCT:
                continue  # no series is the main one
            notes.add(
                f"Where an asset has two rows for a date, the one with the commonest "
                f"{' '.join(table.headings(column)) or 'label'} is used. Left out "
                f"{is_extra.sum():,}, of {listed(names[pd.unique(series[order][is_extra])], 3)}."
            )
            return np.sort(rows[order][~is_extra])
    return rows


def _tickers(table: Table, column: int, period: Indices) -> tuple[Indices, list[str]]:
    """Each row's asset, or -1, and their names. `aapl` is `AAPL` unless they share a date."""
    codes, labels = table.coded_labels(column)
    merged, spellings = pd.factorize(labels)
    counts = np.bincount(merged, np.bincount(codes[codes >= 0], minlength=len(labels)))
    alike = defaultdict(list)
    for code, name in enumerate(spellings):
        alike[unicodedata.normalize("NFKC", name).casefold().rstrip(".")].append(code)
    asset, names = np.full(len(spellings), -1), list[str]()
    for key, group in alike.items():
        if not key:
            continue
        shared = len(group) > 1 and not pd.Index(period[np.isin(merged, group)[codes]]).is_unique
        for members in [[code] for code in group] if shared else [group]:
            asset[members] = len(names)
            names.append(spellings[max(members, key=counts.__getitem__)])
    return asset[merged][codes], names


def _last_names(
    table: Table,
    roles: Roles,
    ticker: int,
    asset: Indices,
    numbers: list[str],
    period: Indices,
    notes: Notes,
) -> list[str]:
    """Each security's last ticker, with its number where two have the same."""
    columns = [c for c in roles.words if name_key(table.name(c)) in fields.SYMBOLS and c != ticker]
    if not columns:
        return numbers
    codes, labels = table.coded_labels(columns[0])
    rows = np.flatnonzero((labels != "")[codes] & (asset >= 0))
    rows = rows[period[rows].argsort(kind="stable")]
    tickers = pd.Series(codes[rows]).groupby(asset[rows])
    last = {int(security): labels[code] for security, code in tickers.last().items()}
    count = Counter(last.values())
    names = list(numbers)
    for security, name in last.items():
        names[security] = name if count[name] == 1 else f"{name} ({numbers[security]})"
    if changed := [names[security] for security, n in tickers.nunique().items() if n > 1]:
        notes.add(f"Each security has its last ticker; {listed(changed, 3)} had others.", changed)
    return names
