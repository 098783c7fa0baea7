"""The dates and the assets that a sample takes from its history."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ..errors import InputError
from ..solver import Constraint
from ..wording import brief, counted, listed
from .estimation.estimator import lack_two_returns
from .history.frequency import label, span
from .history.record import History
from .notes import Notes
from .window import Window

Moment: TypeAlias = str | int | datetime.date | np.datetime64 | pd.Period


def select(history: History, choice: Mapping[str, Any], notes: Notes) -> Window:
    """The returns of the chosen `assets` from `start` to `end`."""
    assets = choice["assets"]
    if assets is None:
        assets = [name for name in history.assets if name not in history.oddities]
    else:
        require_among(assets, history.assets)

    def window(assets: Sequence[str]) -> Window:
        returns = history.returns(assets, keep_gaps=choice["missing"] != "common")
        return returns[rows_between(returns.periods, choice["start"], choice["end"])]

    returns = window(assets)
    is_absent = lack_two_returns(returns.values)
    if choice["assets"] is None and is_absent.any() and not is_absent.all():
        notes.warn(
            f"Left out {listed(returns.columns[is_absent])}, with fewer than two returns "
            f"{span(returns.periods)}."
        )
        return window(returns.columns[~is_absent].tolist())
    return returns


def require_among(wanted: Sequence[str], available: Sequence[str]) -> None:
    """Refuse a choice of assets that the data do not have."""
    if not wanted:
        raise InputError(f"assets is empty. Choose from {listed(available)}.")
    known = set(available)
    if absent := [name for name in wanted if name not in known]:
        raise InputError(f"The data have no {listed(absent)}. Choose from {listed(available)}.")


def meant_by(limits: Mapping[str, Any], left_out: list[str], in_use: int) -> list[str]:
    """Those of the columns `left_out` that a limit names; or all, if an array counts them."""
    given = [limits[name] for name in limits if name not in ("b_ub", "b_eq")]
    mentions = set(_mentions(given))
    return (
        left_out if in_use + len(left_out) in mentions else [a for a in left_out if a in mentions]
    )


def _mentions(values: Sequence[Any]) -> Iterator[str | int]:
    """Each name in these arguments, and the length of each row of numbers."""
    for value in values:
        if isinstance(value, Constraint):
            yield from map(str, value.assets) if value.assets else _mentions([value.coefficients])
        elif hasattr(value, "keys") and not isinstance(value.keys(), pd.RangeIndex):
            yield from map(str, value.keys())
        elif getattr(value, "shape", ()):
            yield value.shape[-1]
        elif isinstance(value, list | tuple):
            is_row = all(entry is None or np.isscalar(entry) for entry in value)
            yield from [len(value)] if is_row else _mentions(value)


def rows_between(index: pd.Index, start: Moment | None, end: Moment | None) -> slice:
    """The rows from `start` to `end`, both included. A year or a month stands for all of it."""
    first = 0 if start is None else _row_at(start, index, "start")
    last = len(index) if end is None else _row_at(end, index, "end")
    if last - first < 2 and (start is not None or end is not None):
        given = (("start", start), ("end", end))
        asked = " and ".join(f"{name}={label(at)}" for name, at in given if at is not None)
        raise InputError(
            f"With {asked} there is too little to estimate from: "
            f"{counted(max(last - first, 0), 'return')}. The data run {span(index)}; "
            "choose a window of at least two returns."
        )
    return slice(first, last)


def _row_at(moment: Moment, index: pd.Index, name: str) -> int:
    """The first row of a window with this "start", or the row after one with this "end"."""
    side: Literal["left", "right"] = "left" if name == "start" else "right"
    is_whole = isinstance(moment, Integral) and not isinstance(moment, bool)
    if not isinstance(index, pd.DatetimeIndex):
        if not is_whole and not (isinstance(moment, str) and moment.isdecimal()):
            raise InputError(
                f"The data have no dates, so {name} must be the number of a period, from "
                f"{index[0]} to {index[-1]}, not {brief(moment)}."
            )
        return int(index.searchsorted(int(str(moment)), side))
    try:
        at = _instant(str(moment) if is_whole else moment, is_first=name == "start")
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f'{name} must be a date with its year first, such as "2015", "2015-06" or '
            f'"2015-06-30", not {brief(moment)}.'
        ) from None
    at = at.tz_convert(index.tz) if at.tz and index.tz else at.replace(tzinfo=index.tz)
    return int(index.values.searchsorted(at.as_unit(index.unit).asm8, side))


def _instant(moment: Moment, is_first: bool) -> pd.Timestamp:
    """The first or the last of `moment`."""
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
        return moment.start_time if is_first else moment.end_time
    if not isinstance(moment, pd.Timestamp):
        raise TypeError
    return moment
