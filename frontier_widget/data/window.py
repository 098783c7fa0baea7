"""Which periods of a history lie between a start and an end."""

import datetime
import re
from numbers import Integral
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..errors import InputError
from ..wording import brief, counted
from .history.frequency import label, span

Moment: TypeAlias = str | int | datetime.date | np.datetime64 | pd.Period


def rows_between(index: pd.Index, start: Moment | None, end: Moment | None) -> slice:
    """The rows from `start` to `end`, both included. A year or a month stands for all of it."""
    first = 0 if start is None else index.searchsorted(_reach(start, index, "start")[0], "left")
    last = len(index) if end is None else index.searchsorted(_reach(end, index, "end")[1], "right")
    if last - first < 2 and (start is not None or end is not None):
        given = (("start", start), ("end", end))
        asked = " and ".join(f"{name}={label(at)}" for name, at in given if at is not None)
        raise InputError(
            f"With {asked} there is too little to estimate from: "
            f"{counted(max(int(last - first), 0), 'return')}. The data run {span(index)}; "
            "choose a window of at least two returns."
        )
    return slice(int(first), int(last))


def _reach(moment: Moment, index: pd.Index, name: str) -> tuple[object, object]:
    """The first and the last instant of `moment`, or its number twice where there are no dates."""
    is_whole = isinstance(moment, Integral) and not isinstance(moment, bool)
    if not isinstance(index, pd.DatetimeIndex):
        if not is_whole and not (isinstance(moment, str) and moment.isdecimal()):
            raise InputError(
                f"The data have no dates, so {name} must be the number of a period, from "
                f"{index[0]} to {index[-1]}, not {brief(moment)}."
            )
        return int(str(moment)), int(str(moment))
    try:
        ends = _instants(str(moment) if is_whole else moment)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f'{name} must be a date with its year first, such as "2015", "2015-06" or '
            f'"2015-06-30", not {brief(moment)}.'
        ) from None
    first, last = (
        end.tz_convert(index.tz) if end.tz and index.tz else end.replace(tzinfo=index.tz)
        for end in ends
    )
    return first.as_unit(index.unit), last.as_unit(index.unit)


def _instants(moment: Moment) -> tuple[pd.Timestamp, pd.Timestamp]:
    if isinstance(moment, str):
        # 01/02/2015 is January to some and February to others.
        if not re.search(r"\d{4}", moment) or re.match(r"\s*\d\d?[-/.]\d\d?[-/.]", moment):
            raise ValueError
        moment = pd.Timestamp(moment) if ":" in moment else pd.Period(moment)
    elif isinstance(moment, datetime.date | np.datetime64):
        moment = pd.Timestamp(moment)
        if moment == moment.normalize() and moment.tz is None:
            moment = moment.to_period("D")
    if isinstance(moment, pd.Period):
        return moment.start_time, moment.end_time
    if not isinstance(moment, pd.Timestamp):
        raise TypeError
    return moment, moment
