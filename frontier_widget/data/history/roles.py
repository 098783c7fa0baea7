"""Which of a table's columns are dates, tickers, row numbers and data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...errors import InputError
from ..notes import Notes
from ..tables.blocks import SAMPLE_WIDTH
from ..tables.cells import TIME, Kind, name_key
from ..tables.table import UNSAVED_REMEDY, Table
from . import fields
from .dates import ENOUGH_DATES, FIRST_YEAR, could_be_dates, parse_dates

_LEADING = 5  # columns, among which the dates are
_ABOVE_PRICES = 100_000
_LEAP = 0.5  # a relative step from one row to the next, as from a ticker's number to a price
_FEW_WHOLE = 0.2  # the share of whole numbers among prices with decimals
_LIVE = re.compile(rf"{TIME}(?: ?[a-z]{{2}})?", re.I)


@dataclass
class Roles:
    """Columns by position. `clocks` gives each column of dates as an index."""

    clocks: dict[int, pd.Index] = field(default_factory=dict)
    data: list[int] = field(default_factory=list)
    words: list[int] = field(default_factory=list)
    empty: list[int] = field(default_factory=list)


def find_roles(table: Table, dayfirst: bool | None, notes: Notes) -> Roles:
    roles, counters = Roles(), list[int]()
    kinds = [table.kind(column) for column in range(len(table.columns))]
    parts, has_dates = _date_parts(table, kinds), Kind.DATE in kinds
    for column, kind in enumerate(kinds):
        headings = table.headings(column)
        is_named = any(map(fields.is_clock, headings[-2:])) or (
            kind is Kind.WORD and not roles.clocks and "date" in name_key("".join(headings))[-4:]
        )
        is_leading = not roles.data and not roles.clocks
        if kind is Kind.MISSING and is_named and is_leading and not has_dates:
            raise InputError(
                f"{table.where(0, column)} has no date, nor has any other row. Fill them in or "
                f"remove the column. Are they formulas without values? {UNSAVED_REMEDY}"
            )
        if kind is Kind.MISSING:
            roles.empty.append(column)
        elif column in parts.values():
            continue
        elif kind is Kind.NUMBER and (
            is_leading or is_named or fields.is_counter("".join(headings))
        ):
            role = _numbers_role(table, column, is_named, has_dates)
            if role == "dates":
                roles.clocks[column] = _dates(table, column, dayfirst)
            else:
                (counters if role == "counter" else roles.data).append(column)
        elif kind is Kind.DATE:
            roles.clocks[column] = _dates(table, column, dayfirst)
        elif is_named and not (parts or has_dates) and re.search(r"\d", table.labels(column)[0]):
            roles.clocks[column] = _worded_periods(table, column, dayfirst)
        else:
            (roles.data if kind is Kind.NUMBER else roles.words).append(column)
    if parts and not roles.clocks:
        roles.clocks[parts["year"]] = _assembled(table, parts)
    named = [c for c in counters if any(map(fields.is_clock, table.headings(c)))]
    if named and not roles.clocks:
        roles.clocks[named[0]] = pd.Index(table.numbers(named[:1], notes).values[:, 0])
    _add_times(table, roles)
    return roles


def with_numeric_header(table: Table) -> Table:
    """Makes a header of a first row like `0,1,2`, `7203,6758` or `Asset,2021,2022`."""
    columns = [
        c for c in range(min(len(table.columns), SAMPLE_WIDTH)) if table.kind(c) is Kind.NUMBER
    ]
    has_names = any(row[c] for row in table.head for c in columns)
    if has_names or len(columns) < 2 or len(table.rows) < 3 or table.kind(0) is Kind.DATE:
        return table
    values = np.column_stack([table.take(slice(20)).floats(column) for column in columns])
    first, rest = values[0], values[1:]
    is_names = (first % 1 == 0).all() and len(set(first)) == len(first)
    leaps = np.abs(np.diff(values, axis=0)) > _LEAP * np.minimum(np.abs(values[:-1]), np.abs(rest))
    is_unlike = np.mean(rest % 1 == 0) <= _FEW_WHOLE or not leaps[1:].any()
    if not is_names or not is_unlike or leaps[0].mean() <= 0.5:
        return table
    if first.max() < 100 and (np.diff(first) != 1).any():  # whole percentages
        return table
    names = [table.labels(column)[0] for column in range(len(table.columns))]
    return replace(table.take(slice(1, None)), head=[*table.head, names])


def without_live_row(table: Table, notes: Notes) -> Table:
    """Some sites put today's quote at one end of the closes, with a time in place of its date."""
    for column in range(min(len(table.columns), _LEADING)):
        for row, rest in ((0, slice(1, None)), (-1, slice(-1))):
            cell = table.columns[column][row]
            if isinstance(cell, str) and _LIVE.fullmatch(cell) and table.kind(column) is Kind.DATE:
                notes.add(f"Left out row {table.rows[row]}, a quote from within the day ({cell}).")
                return table.take(rest)
    return table


def _numbers_role(table: Table, column: int, is_named: bool, has_dates: bool) -> str:
    """Whether numbers are "dates", a "counter" of rows, or "data"."""
    values, heading = table.floats(column), name_key("".join(table.headings(column)))
    if heading in fields.TICKERS and not fields.is_counter(heading):
        return "data"
    is_whole = not (values % 1 > 0).any()
    is_blank = bool(table.head) and fields.is_blank(heading)
    # A few prices in a row can pass for years or serial numbers by chance.
    is_telling = (
        is_named
        or not heading
        or is_blank
        or len(values) >= ENOUGH_DATES
        or values[0] > _ABOVE_PRICES
    )
    if (is_named or not has_dates) and is_telling and could_be_dates(values):
        return "dates"
    if is_named and (is_whole or not has_dates):
        is_small = np.nanmax(values, initial=0) < FIRST_YEAR or np.nanmin(values) <= 1
        return "dates" if not is_small else "counter" if is_whole else "data"
    if not is_whole or len(values) < 2:
        return "data"
    steps = np.diff(values)
    if is_blank and (column == 0 or (steps > 0).all() or (steps < 0).all()):
        return "counter"
    counts = (steps == 1).all() and len(steps) > 1
    is_counter = values[0] in (0, 1) or (heading and fields.is_counter(heading))
    return "counter" if counts and is_counter else "data"


def _dates(table: Table, column: int, dayfirst: bool | None) -> pd.DatetimeIndex:
    cells = table.columns[column]
    if table.kind(column) is Kind.NUMBER and ((numbers := table.floats(column)) % 1 == 0).all():
        cells = numbers  # a spreadsheet may show 202401 as 202,401
    return parse_dates(cells, dayfirst, lambda row: table.where(row, column))


def _worded_periods(table: Table, column: int, dayfirst: bool | None) -> pd.Index:
    """`Week 1`, `Week 2` and so on; anything else under a date heading must be a date."""
    parts = pd.Series(table.labels(column)).str.extract(r"^([^\W\d]+) ?(\d+)$")
    if parts.notna().all(axis=None) and parts[0].nunique() == 1:
        return pd.Index(parts[1].astype(int))
    return _dates(table, column, dayfirst)


def _date_parts(table: Table, kinds: list[Kind]) -> dict[str, int]:
    """Separate columns for the year, the month and perhaps the day."""
    parts = {
        key: column
        for column, kind in enumerate(kinds)
        for key in map(name_key, table.headings(column))
        if key in ("year", "quarter", "month", "day") and kind in (Kind.NUMBER, Kind.WORD)
    }
    return parts if "year" in parts and len(parts) > 1 else {}


def _assembled(table: Table, parts: dict[str, int]) -> pd.DatetimeIndex:
    text = table.labels(parts["year"])
    if "month" not in parts and "quarter" in parts:
        text = text + np.array(["q" + q[-1:] for q in table.labels(parts["quarter"])], dtype=object)
    for part in [part for part in ("month", "day") if part in parts]:
        text = text + "-" + table.labels(parts[part])
    return parse_dates(text, None, lambda row: table.where(row, parts["year"]))


def _add_times(table: Table, roles: Roles) -> None:
    """Joins a column of times to the column of dates before it."""
    for column in [column for column in roles.words if column - 1 in roles.clocks]:
        if all(re.fullmatch(r"\d\d?:[0-5]\d(:[0-5]\d)?", c) for c in _distinct(table, column)):
            times = pd.Series(table.labels(column))
            times = times.where(times.str.count(":") == 2, times + ":00")
            roles.clocks[column - 1] += pd.TimedeltaIndex(pd.to_timedelta(times))
            roles.words.remove(column)


def _distinct(table: Table, column: int) -> Iterator[str]:
    """The first cell comes at once, and mostly settles the matter."""
    yield str(table.columns[column][0])
    yield from map(str, pd.unique(table.columns[column]))


def check_widths(table: Table, last: int) -> None:
    """Refuses a row that has lost or gained a cell, which moves numbers to the wrong asset."""
    if table.widths is None or len(table.widths) < 3 or table.widths.min() > last:
        return
    widths = np.minimum(table.widths, last + 1)
    before, after = np.r_[widths[1], widths[:-1]], np.r_[widths[1:], widths[-2]]
    is_odd = (widths != before) & (widths != after) & (before == after)
    is_odd[[0, -1]] &= ~is_odd[[1, -2]]
    if table.spaced and not is_odd.any():
        is_odd = widths <= last
    is_odd &= widths > 1
    if is_odd.any():
        row = int(is_odd.argmax())
        raise InputError(
            f"{table.source}, row {table.rows[row]} has {table.widths[row]} cells, unlike the "
            "others. Give every row the same cells, with NA where a value is missing."
        )
