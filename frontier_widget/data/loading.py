"""From a user's file to a `Problem`, in one step."""

import inspect
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from ..checks import default_names, names
from ..errors import InputError
from ..solver import Problem
from ..wording import listed
from .estimation.estimate import Moments, estimate_with_notes
from .history.frequency import frequency_of
from .moments import read_moments
from .notes import Notes
from .returns import MomentsFile, Reading, Source

_READING = tuple(field.name for field in fields(Reading))
_ESTIMATION = ("periods_per_year", "shrinkage", "missing", "factored")


@dataclass(frozen=True)
class Loaded:
    """A problem, and sentences that say what was assumed to get it."""

    problem: Problem
    notes: tuple[str, ...]


def load_problem(source: Source, **options: Any) -> Loaded:
    """Read prices or returns, estimate yearly moments, and state the problem.

    `options` are those of `read_returns`, `estimate` and `Problem`; `assets` picks and orders the
    columns. An OR-Library file, or expected returns with `cov_path=`, is used as it stands.
    """
    stating = list(inspect.signature(Problem).parameters)[2:]
    known = [*_READING, *_ESTIMATION, "cov_path", *stating]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"Unknown option {listed(unknown)}. The options are {', '.join(known)}.")
    reading, estimation, limits = (
        {name: options[name] for name in group if name in options}
        for group in (_READING, _ESTIMATION, stating)
    )
    notes, cov_path = Notes(), options.get("cov_path")
    try:
        returns = None if cov_path else Reading(**reading).read(source, notes)
    except MomentsFile:
        returns = None
    if returns is None:
        mean, cov = _given_moments(source, cov_path, reading | estimation, notes)
        if isinstance(mean.index, pd.RangeIndex):
            limits.setdefault("assets", default_names(len(mean)))
    else:
        returns = _chosen(returns, limits.pop("assets", None))
        estimation["periods_per_year"] = _periods_per_year(returns, estimation, notes)
        mean, cov = estimate_with_notes(returns, notes, **estimation)
    return Loaded(Problem(mean, cov, **limits), notes.close())


def _given_moments(path: Any, cov_path: Any, options: dict[str, Any], notes: Notes) -> Moments:
    if idle := [name for name in options if name not in ("decimal", "encoding")]:
        raise InputError(
            f"Leave out {listed(idle)}: these are expected returns and covariances, not a history."
        )
    notes.add("Expected returns and covariances are used as given, in the units of the files.")
    return read_moments(
        path[0] if isinstance(path, list) and len(path) == 1 else path, cov_path, **options
    )


def _chosen(returns: pd.DataFrame, assets: Any) -> pd.DataFrame:
    """`assets` picks among named columns, and names columns that have no names."""
    if assets is None:
        return returns
    wanted = list(names(assets, "assets"))
    if absent := [name for name in wanted if name not in returns.columns]:
        if tuple(returns.columns) == default_names(len(wanted)):
            return returns.set_axis(wanted, axis=1)
        raise InputError(
            f"The data have no {listed(absent)}. Choose from {listed(returns.columns)}."
        )
    return returns[wanted]


def _periods_per_year(returns: pd.DataFrame, options: dict[str, Any], notes: Notes) -> Any:
    if (given := options.get("periods_per_year")) is not None:
        notes.add(f"Annualised at {given} periods a year, as given.")
        return given
    if not isinstance(returns.index, pd.DatetimeIndex):
        notes.add("Figures are per period; periods_per_year= annualises them.")
        return 1
    frequency = frequency_of(returns.index)
    if frequency is None:
        raise InputError(
            "The dates are not daily, weekly, monthly, quarterly or yearly, so they do not show "
            "how to annualise. Pass periods_per_year=, or 1 for figures per period."
        )
    notes.add(f"The data are {frequency.name}: annualised at {frequency.periods_per_year} a year.")
    return frequency.periods_per_year
