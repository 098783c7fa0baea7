"""The layouts that histories come in: an asset a column, an asset a row, or one value a row."""

import re
from bisect import bisect
from collections import defaultdict
from contextlib import suppress

import numpy as np
import pandas as pd

from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.cells import Kind, kind_of
from ..tables.table import UNSAVED_REMEDY, Numbers, Table
from . import fields
from .dates import could_be_dates, parse_dates
from .headers import Selection, select_assets
from .long_tables import long_panel, ticker_column, ticker_rank
from .observations import Observations
from .relations import Relations, find_relations
from .roles import Roles, check_widths, find_roles, with_numeric_header, without_live_row
from .times import has_times

_MIRRORED = 1e-6  # relative: a covariance matrix printed to seven digits is this symmetric
_ABBREVIATED = re.compile(r"[\d.,]+ ?([KMBT]|k|mn|bn|Mio\.?|Mrd\.?|[万亿億])")  # as in 55,15M


def arrange(
    table: Table, column: str | None, dayfirst: bool | None, notes: Notes
) -> list[Observations]:
    """One set of observations, or one for each column of dates where each asset has its own."""
    table = without_live_row(with_numeric_header(table), notes)
    roles = find_roles(table, dayfirst, notes)
    if not roles.data:
        raise InputError(
            f"{table.source} has no column of prices or returns. Check the file, or pick "
            "another sheet with table=."
        )
    check_widths(table, max(roles.data))
    if not roles.clocks:
        if across := _across(table, roles, dayfirst, notes):
            return [across.oldest_first(notes)]
        _check_undated(table, roles, notes)
        return [_wide(table, roles, roles.data, pd.RangeIndex(len(table.rows)), column, notes)]
    first = roles.clocks[min(roles.clocks)]
    clocks = [c for c in sorted(roles.clocks) if not _are_bar_ends(roles.clocks[c], first)]
    ticker = ticker_column(table, roles, first)
    if ticker is not None:
        return [long_panel(table, roles, ticker, column, notes)]
    groups = defaultdict(list)
    for data in roles.data:
        # Of date columns side by side, such as a date and its year, the finest counts.
        before = clocks[: max(bisect(clocks, data), 1)]
        side_by_side = [
            c for c in before if bisect(roles.data, c) == bisect(roles.data, before[-1])
        ]
        finest = (
            max(side_by_side, key=lambda c: roles.clocks[c].nunique()) if before[1:] else before[0]
        )
        groups[finest].append(data)
    return [
        _wide(table, roles, data, roles.clocks[clock], column, notes).oldest_first(notes)
        for clock, data in groups.items()
    ]


def _are_bar_ends(ends: pd.Index, starts: pd.Index) -> bool:
    """Whether a column of times is when each bar closes, and so starts no other asset's columns."""
    if ends is starts or ends.dtype != starts.dtype or not has_times(ends):
        return False
    return bool((ends > starts).all() and (ends - starts).nunique() == 1)


def _wide(
    table: Table, roles: Roles, data: list[int], periods: pd.Index, wanted: str | None, notes: Notes
) -> Observations:
    (chosen, field, others), is_quoted = _select(table, data, periods, wanted, notes)
    if others:
        notes.warn(
            f"There is no {field} for {listed(others)}, so the next best price is used.", others
        )
    if not field:
        for name in [name for name in chosen if fields.is_amount(name) and len(chosen) > 1]:
            if not (table.floats(chosen[name]) < 0).any():
                notes.add(f"Left out the column {name!r}, which is not an asset.")
                del chosen[name]
    _report_left_out(table, roles, field, notes)
    columns, names = list(chosen.values()), {column: name for name, column in chosen.items()}
    numbers = table.numbers(columns, notes, lambda row, column: (names[column], periods[row]))

    def where(period: int, asset: int) -> str:
        return table.where(period, columns[asset])

    in_percent = tuple(
        name
        for name, column in chosen.items()
        if any(map(fields.PERCENT_SUFFIX.search, table.headings(column)))
    )
    caption = table.caption(columns)
    return Observations(
        table.source, list(chosen), periods, numbers, where, field, caption, in_percent, is_quoted
    )


def _select(
    table: Table, data: list[int], periods: pd.Index, wanted: str | None, notes: Notes
) -> tuple[Selection, bool]:
    """By headings that name fields, or else by the numbers; and whether those showed a bar."""
    by_name = None
    with suppress(InputError):  # it is raised again below, unless the numbers settle it
        by_name = select_assets(table, data, wanted)
    if by_name and by_name.field:
        return _adjusted(table, data, periods, by_name) if wanted is None else by_name, False
    derived, close = find_relations(table, data, periods) if wanted is None else Relations({})
    if close is not None:
        name = table.name(close)
        notes.add(
            f"{table.source} holds one asset's quotes, and their numbers show {name} to be the "
            "close; column= picks another."
        )
        return Selection({"": close}, name), True
    if derived:
        names = (f"{table.name(column)} ({what})" for column, what in derived.items())
        notes.add(f"Left out columns that are no assets of their own: {listed(names, 4)}.")
    elif by_name:
        return by_name, False
    return select_assets(table, [c for c in data if c not in derived] or data, wanted), False


def _adjusted(table: Table, data: list[int], periods: pd.Index, by_name: Selection) -> Selection:
    """An adjusted close under an unknown name is better than a plain one under a known name."""
    unknown = [column for column in data if not any(map(fields.is_field, table.headings(column)))]
    if len(by_name.columns) == 1 and unknown and not fields.has_dividends(by_name.field):
        (asset, column), *_ = by_name.columns.items()
        found = find_relations(table, data, periods, column).close
        if found in unknown:
            return Selection({asset: found}, table.name(found))
    return by_name


def _report_left_out(table: Table, roles: Roles, field: str, notes: Notes) -> None:
    """Tells of columns that may have been meant as assets."""
    names = {column: " ".join(table.headings(column)) for column in roles.words + roles.empty}
    # Not one whose only heading is in a row of details, where other columns have none.
    naming = [row for row in table.head if all(row[column] for column in roles.data)] or table.head
    empty = [
        names[column]
        for column in roles.empty
        if any(row[column] for row in naming) and (not field or field in table.headings(column))
    ]
    if empty:
        why = f" They are formulas without values. {UNSAVED_REMEDY}" if table.unsaved else ""
        notes.warn(f"Left out the empty columns of {table.source}: {listed(empty)}.{why}")
    for column in roles.words:
        if field and fields.rank(names[column]) is None:
            continue
        cells, name = table.take(slice(200)).labels(column), names[column] or column + 1
        if any(map(_ABBREVIATED.fullmatch, cells)):
            notes.add(f"Left out column {name}, which holds amounts such as volumes.")
            continue
        if any(kind_of(c) is Kind.NUMBER or re.match(r"\W*\d+[.,]\d", c) for c in cells):
            table.numbers([column], notes)  # a spoilt column of numbers: name its first bad cell
        if column < roles.data[0] and not roles.clocks:
            notes.warn(
                f"Column {name} of {table.source} holds no dates and is left out. Each row is "
                "taken as a period, oldest first; if the rows are assets, transpose the table."
            )
        else:
            notes.add(f"Left out column {name}, which holds neither numbers nor dates.")


def _check_undated(table: Table, roles: Roles, notes: Notes) -> None:
    if len(roles.data) == len(table.rows) > 1:
        square = table.numbers(roles.data, notes).values
        if np.allclose(square, square.T, rtol=_MIRRORED, atol=0):
            raise InputError(
                f"{table.source} is symmetric, like a covariance matrix. Read it with "
                "read_moments, or give a history of prices or returns."
            )
    if any(re.match("probabilit", name, re.I) for row in table.head for name in row):
        raise InputError(
            f"{table.source} gives probabilities, but every row of a history counts alike. Compute "
            "the weighted mean and covariance yourself, and pass them to Problem."
        )
    skipped = table.rows[:-1][np.diff(table.rows) > 1] + 1
    if 0 < len(skipped) < len(table.rows) / 2:
        notes.warn(
            f"Skipped the empty rows of {table.source} ({listed(skipped, 3)}). Without dates they "
            "do not count as missing periods; write NA in any that are."
        )
    for column in roles.words:
        if ticker_rank(table, column) is not None:
            raise InputError(
                f"{table.source} lists assets in column {column + 1} but has no dates. "
                "Add dates, or if it holds expected returns, read it with read_moments."
            )


def _across(table: Table, roles: Roles, dayfirst: bool | None, notes: Notes) -> Observations | None:
    """One asset a row, under a header of dates."""
    if not table.head or not roles.words:
        return None
    columns = sorted(c for c in roles.data + roles.empty if table.head[-1][c])
    cells = np.array([table.head[-1][c] for c in columns], dtype=object)
    numbers = np.asarray(pd.to_numeric(cells, errors="coerce"), dtype=float)
    are_dates = 2 * sum(kind_of(cell) is Kind.DATE for cell in cells) > len(cells)
    if not are_dates and (np.isnan(numbers).any() or not could_be_dates(numbers)):
        return None
    dates = parse_dates(
        cells, dayfirst, lambda i: f"{table.source}, header of column {columns[i] + 1}"
    )
    values, percent, currency = table.numbers(columns, notes)
    assets = table.labels(roles.words[0]).tolist()
    if len(set(assets)) < len(assets) or "" in assets:
        raise InputError(f"In {table.source}, give each row one asset's name, and each name once.")
    return Observations(
        table.source,
        assets,
        dates,
        Numbers(values.T, percent.T, currency),
        lambda period, asset: table.where(asset, columns[period]),
        caption=table.caption([]),
    )
