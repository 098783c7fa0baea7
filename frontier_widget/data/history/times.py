"""Times of day and time zones: daily data are joined by day, and intraday data by instant."""

import datetime
import re

import numpy as np
import pandas as pd

from ...arrays import Array, Indices
from ..notes import Notes

_FRIDAY, _SATURDAY, _SUNDAY = 4, 5, 6
_HALF_HOUR = pd.Timedelta(minutes=30)
_EARLIEST_MIDNIGHT = pd.Timedelta(hours=10)  # in UTC, that of the zones furthest east
_EUROPEAN_MIDNIGHT = pd.Timedelta(hours=22)  # after every large market's close
_ZONE = re.compile(
    r"([^:]*\d:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?) ?(z|[a-z]{3,4})?(?:([+-])(\d\d):?(\d\d)?)?",
    re.I,
)
# Hours from UTC. Names that several zones share, such as CST and IST, are left out.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "hkt": 8, "sgt": 8, "jst": 9}
_ZONES |= {"est": -5, "edt": -4, "pst": -8, "pdt": -7, "aest": 10, "aedt": 11}


def split_zones(cells: pd.Series) -> tuple[pd.Series, Array | None]:
    """The cells without their zones, and those as minutes from UTC if every time has one."""
    local, offsets = [], list[float]()
    for cell in cells:
        match = _ZONE.fullmatch(cell)
        if match and match[3]:
            minutes = 60 * int(match[4]) + int(match[5] or 0)
            offsets.append(-minutes if match[3] == "-" else minutes)
        elif match and (match[2] or "").lower() in _ZONES:
            offsets.append(60 * _ZONES[match[2].lower()])
        elif re.search(r"\d", cell):
            return cells, None
        else:
            offsets.append(np.nan)
        local.append(match[1] if match else cell)
    return pd.Series(local, dtype=object), np.array(offsets, float)


def in_zones(local: pd.DatetimeIndex, offsets: Array) -> pd.DatetimeIndex:
    """Instants, unless these are days: one time a day in each zone, and not all in UTC."""
    is_known = ~np.isnan(offsets)
    zones, days = np.unique(offsets[is_known]), local.normalize()
    if zones.any() and pd.MultiIndex.from_arrays([days[is_known], offsets[is_known]]).is_unique:
        return days
    instants = (local - pd.to_timedelta(offsets, unit="min")).tz_localize("UTC")
    if len(zones) == 1:
        return instants.tz_convert(datetime.timezone(datetime.timedelta(minutes=zones[0])))
    return instants


def trading_days(stamps: pd.DatetimeIndex, rows: Indices, assets: Indices) -> pd.DatetimeIndex:
    """Each stamp's day, unless an asset has two in a day. `rows` and `assets` list the values."""
    days = _local_days(stamps)
    counts = [
        len(pd.unique(pd.factorize(times)[0][rows] * (assets.max(initial=0) + 1) + assets))
        for times in (stamps, days)
    ]
    return days if counts[0] == counts[1] else stamps


def has_times(periods: pd.Index) -> bool:
    if not isinstance(periods, pd.DatetimeIndex):
        return False
    return periods.tz is not None or not periods.dropna().is_normalized


def by_day(frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Daily bars without their times, since markets open and close at different hours."""
    if not has_times(frame.index):
        return frame
    days = trading_days(frame.index, *np.nonzero(frame.notna().to_numpy()))
    if days is frame.index:
        return frame
    if (days > frame.index.tz_localize(None)).any():
        notes.add("Times that are midnight in a zone further east are dated by that zone's day.")
    if days.is_unique:
        return frame.set_axis(days).sort_index()
    return frame.groupby(days).first()


def on_one_clock(frames: list[pd.DataFrame], notes: Notes) -> list[pd.DataFrame]:
    """Without zones: in local time if that serves for all, or else in UTC."""
    zones = [getattr(frame.index, "tz", None) for frame in frames]
    if all(zone is None for zone in zones):
        return frames
    if len(set(map(str, zones))) == 1:
        local = [frame.tz_localize(None) for frame in frames]
        if all(frame.index.is_unique and frame.index.is_monotonic_increasing for frame in local):
            notes.add(f"Times are in the zone {zones[0]}.")
            return local
    notes.add("Times are joined by instant, and given in UTC.")
    for frame in (frame for frame, zone in zip(frames, zones, strict=True) if zone is None):
        notes.warn(
            f"The times of {frame.columns[0]} state no zone, unlike the others, and are taken as "
            "UTC. If that is wrong, add their offset, as in 09:30-05:00.",
            frame.columns,
        )
    return [f if z is None else f.tz_convert(None) for f, z in zip(frames, zones, strict=True)]


def _local_days(stamps: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """A bar dated at its own market's midnight falls on the evening before in a zone further west.

    Tokyo's midnight is also a European afternoon, so it is the days that tell: such bars fall on
    Sundays but never on Fridays, or on the last day of every month.
    """
    clock = stamps.tz_localize(None)
    days = clock.normalize()
    if stamps.tz is None:
        return days
    time = clock - days
    is_late = (time >= _EARLIEST_MIDNIGHT) & (time % _HALF_HOUR == pd.Timedelta(0))
    is_eve = np.zeros(len(stamps), bool)
    for hour in time[is_late].unique():
        these = days[time == hour]
        count = np.bincount(these.day_of_week, minlength=7)
        is_midnight = hour >= _EUROPEAN_MIDNIGHT
        is_eve[time == hour] = (
            (count[_SUNDAY] > 0 and count[_FRIDAY] == 0)
            or (is_midnight and count[_SATURDAY] > 0)
            or (these.is_month_end.all() and (is_midnight or count[_SATURDAY:].any()))
        )
    return days.where(~is_eve, days + pd.Timedelta(days=1))
