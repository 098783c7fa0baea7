"""Dates in their usual spellings."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ..tables.cells import MONTHS, TIME, WEEKDAY, Kind, kind_of, plain
from ..tables.table import Column, coded
from .frequency import day_steps, frequency_of
from .times import in_zones, split_zones

_UNIT = pd.to_datetime(["2000-01-01"]).unit  # whatever this pandas gives the user's own dates
_ABBREVIATIONS = re.findall("...", "janfebmaraprmayjunjulaugsepoctnovdec")
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d:\d\d)?\n)++", re.A)
_NAMED_MONTH = re.compile("|".join(rf"(?<![^\W\d])({month})(?![^\W\d])" for month in MONTHS))
# Spellings with one reading, once every separator is a hyphen. A period is dated at its end.
_DAYS = ("%Y-%m-%d", "%d-%b-%Y", "%b-%d-%Y", "%Y-%b-%d", "%d-%b-%y", "%b-%d-%y")
_MONTHS = ("%Y-%m", "%m-%Y", "%b-%Y", "%Y-%b", "%b-%y")
_ORDERS = {True: ("%d-%m-%Y", "%d-%m-%y"), False: ("%m-%d-%Y", "%m-%d-%y"), None: ("%y-%m-%d",)}

FIRST_YEAR, _LAST_YEAR = 1600, 2200
ENOUGH_DATES = 10  # whole numbers, before prices will not pass for dates by chance
_NEARLY_ALL = 0.9  # the share of dates that must fit; the rest are slips, named later
_LONGEST_YEAR, _LONG_WEEKEND = 366, 3  # in days
_WILD_GAP = 20  # usual steps
# Days as spreadsheets and MATLAB count them, then Unix seconds and milliseconds: the range of
# each, its number for 1970-01-01, and the seconds in its unit.
_SERIALS = (
    (3_000, 80_000, 25_569, 86_400),
    (680_000, 770_000, 719_529, 86_400),
    (1e8, 5e9, 0, 1),
    (1e11, 5e12, 0, 1e-3),
)

Where = Callable[[int], str]


def parse_dates(cells: Column, dayfirst: bool | None, where: Where) -> pd.DatetimeIndex:
    """NaT where a cell is empty. `where` names the cell at a position."""
    if cells.dtype.kind == "M":
        return pd.DatetimeIndex(cells).as_unit(_UNIT)
    codes, distinct = coded(cells)
    dates = _from_iso(distinct)
    if dates is None:
        text = pd.Series([plain(str(cell)).removesuffix(".0") for cell in distinct], dtype=object)
        numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
        dates = _from_numbers(numbers) if not np.isnan(numbers).any() else None
    if dates is None:
        text, offsets = split_zones(text)
        dates = _from_text(text, dayfirst, lambda code: where(int(np.argmax(codes == code))))
        dates = dates if offsets is None else in_zones(dates, offsets)
    return dates.as_unit(_UNIT).take(codes, allow_fill=True, fill_value=pd.NaT)


def could_be_dates(values: Array) -> bool:
    """Whether numbers with no telling heading step like a calendar, as no price does."""
    distinct = pd.unique(values[~np.isnan(values)]).astype(float)
    if len(distinct) < 2 or (distinct % 1).any():
        return False
    for months in (distinct, distinct // 100):  # also with a slip or two, which will be named
        is_month = (months > 1800_00) & (months < 2100_00) & ((months - 1) % 100 < 12)
        if len(distinct) >= ENOUGH_DATES and is_month.mean() >= _NEARLY_ALL:
            return True
    dates = _from_numbers(distinct)
    if dates is None or not _is_ordered(dates):
        return False
    steps = day_steps(dates.sort_values())
    step = np.median(steps)
    digits = len(str(int(distinct.max())))  # four make a year, five a serial number, as prices do
    is_even = digits < 5 or np.mean(np.abs(steps - step) <= _LONG_WEEKEND) > _NEARLY_ALL
    return digits > 5 or bool(is_even and step <= _LONGEST_YEAR)


def _from_numbers(values: Array) -> pd.DatetimeIndex | None:
    low, high = values.min(), values.max()
    is_whole = not (values % 1).any()
    if low >= FIRST_YEAR and high <= _LAST_YEAR:  # a year, or Shiller's 1871.01
        months = values // 1 * 100 + (12 if is_whole else np.round(values % 1 * 100, 6))
        return _from_numbers(months)
    for least, most, spelling in ((1600_01, 2200_12, "%Y%m"), (1600_01_01, 2200_12_31, "%Y%m%d")):
        if is_whole and least <= low and high <= most:
            dates = pd.to_datetime(values.astype(int).astype(str), format=spelling, errors="coerce")
            if dates.hasnans:
                return None
            return dates + pd.offsets.MonthEnd(0) if spelling == "%Y%m" else dates
    for first, last, zero, seconds in _SERIALS:
        if first <= low and high <= last:
            stamps = np.round((values - zero) * seconds).astype(np.int64)
            return pd.to_datetime(stamps, unit="s", utc=not zero)
    return None


def _from_iso(cells: Column) -> pd.DatetimeIndex | None:
    """The quick way, where every cell is as plain as 2024-01-31."""
    if not _ISO.fullmatch("\n".join(map(str, cells)) + "\n"):
        return None
    dates = pd.DatetimeIndex(pd.to_datetime(cells, format="ISO8601", errors="coerce"))
    return None if dates.hasnans else dates


def _from_text(text: pd.Series, dayfirst: bool | None, where: Where) -> pd.DatetimeIndex:
    if (dates := _from_iso(text)) is not None:
        return dates
    days, times = zip(*map(_standard, text), strict=True)
    day = pd.Series(days, dtype=object)
    certain = _read(day, _DAYS).fillna(_read(day, _MONTHS) + pd.offsets.MonthEnd(0))
    is_filled = np.array([kind_of(cell) is not Kind.MISSING for cell in text])
    orders = (False, True, None) if dayfirst is None else (dayfirst,)
    readings = {order: certain.fillna(_read(day, _ORDERS[order])) for order in orders}
    faults = {order: dates.isna().to_numpy() & is_filled for order, dates in readings.items()}
    least = min(faults.values(), key=np.sum)
    if least.any():
        position = int(least.argmax())
        given = "" if dayfirst is None else f" with dayfirst={dayfirst}"
        raise InputError(
            f"{where(position)} holds {text[position]!r}, which is not a date like the others"
            f"{given}. Correct it or remove the row; 2024-01-31 is the safest spelling."
        )
    possible = {
        order: _in_century(pd.DatetimeIndex(dates), day)
        for order, dates in readings.items()
        if not faults[order].any()
    }
    dates = _likeliest(possible, text, where)
    if certain.notna().any() and not certain.notna()[is_filled].all() and not _is_ordered(dates):
        raise InputError(
            f"The dates from {where(0)} on are in two spellings and out of order, as when a "
            "spreadsheet swaps day and month in some of them. Export the data again."
        )
    if any(times):
        clock = pd.to_datetime([f"2000-01-01 {t}" for t in times], format="mixed", errors="coerce")
        dates += (clock - clock.normalize()).fillna(pd.Timedelta(0))
    return dates


def _standard(cell: str) -> tuple[str, str]:
    """The day as fields between hyphens, and the time of day where the market is."""
    cell, time = re.sub(f"^{WEEKDAY}", "", cell.lower()), ""
    if clock := re.search(rf"(?<=\d),?[t ]+{TIME}$", cell):
        cell, time = cell[: clock.start()], clock[1]
    if quarter := re.fullmatch(r"(\d{4})\W?q([1-4])|q([1-4])\W?(\d{4})", cell):
        return f"{quarter[1] or quarter[4]}-{3 * int(quarter[2] or quarter[3])}", time
    if week := re.fullmatch(r"(\d{4})\W?w(\d\d?)", cell):
        friday = pd.to_datetime(f"{week[1]} {week[2]} 5", format="%G %V %u", errors="coerce")
        return str(friday.date()), time
    cell = re.sub(r"^(\d{4})(\d\d)(\d\d)?$", r"\1-\2-\3", cell)
    cell = _NAMED_MONTH.sub(lambda month: f"-{_ABBREVIATIONS[(month.lastindex or 1) - 1]}-", cell)
    cell = re.sub(r"(?<=\d)(st|nd|rd|th)|(?<=\d)\W?m(?=\d)|[年月日년월일]", "-", cell)
    return re.sub(r"\W+", "-", cell).strip("-"), time


def _read(days: pd.Series, spellings: tuple[str, ...]) -> pd.Series:
    dates = pd.Series(pd.NaT, days.index, dtype="datetime64[s]")
    for spelling in spellings:
        read = pd.to_datetime(days[dates.isna()], format=spelling, errors="coerce")
        dates = dates.fillna(read.dt.as_unit("s"))
    return dates


def _in_century(dates: pd.DatetimeIndex, days: pd.Series) -> pd.DatetimeIndex:
    """Years of two digits run on from one row to the next, and end by next year."""
    if dates.hasnans or days.str.contains(r"\d{4}").any():
        return dates
    years = np.unwrap(dates.year.to_numpy(float), period=100)
    years -= 100 * np.ceil((years.max() - pd.Timestamp.now().year - 1) / 100)
    shifts = (years - dates.year.to_numpy()).astype(int).tolist()
    if not any(shifts) or max(map(abs, shifts)) > 200:
        return dates
    moved = [day + pd.DateOffset(years=shift) for day, shift in zip(dates, shifts, strict=True)]
    return pd.DatetimeIndex(moved)


def _likeliest(
    possible: dict[bool | None, pd.DatetimeIndex], text: pd.Series, where: Where
) -> pd.DatetimeIndex:
    """Of readings that are all valid, the only one that makes a calendar."""
    readings = list(possible.values())
    if all(dates.equals(readings[0]) for dates in readings):
        return readings[0]
    regular = {order: dates for order, dates in possible.items() if _is_regular(dates)}
    chosen = regular or possible
    if len(chosen) > 1 and None in chosen:  # the year comes first only where nothing else fits
        complete = [order for order, dates in chosen.items() if _is_regular(dates, strictly=True)]
        if complete == [None]:
            return chosen[None]
        del chosen[None]
    first, *others = chosen.values()
    if not others or first.equals(others[0]):
        return first
    position = int(np.argmax((first != others[0]) & first.notna()))
    raise InputError(
        f"{where(position)} holds {text[position]!r}, and no date in the file shows whether the "
        "day or the month comes first. Pass dayfirst=True or dayfirst=False."
    )


def _is_ordered(dates: pd.DatetimeIndex) -> bool:
    dates = dates.dropna()
    return dates.is_monotonic_increasing or dates.is_monotonic_decreasing


def _is_regular(dates: pd.DatetimeIndex, strictly: bool = False) -> bool:
    """Whether dates have no wild gaps, or `strictly`, no period missing."""
    dates = dates.dropna().unique().sort_values()
    steps, frequency = day_steps(dates), frequency_of(dates)
    if strictly:
        return frequency is not None and steps.max() <= frequency.longest_step
    return not len(steps) or steps.max() <= _WILD_GAP * np.median(steps)
