"""A history of returns, the part of it that is used, and the moments estimated from that part."""

import warnings
from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import fields
from typing import Any, Literal

import pandas as pd

from ..arrays import Names
from ..checks import default_names, names, refuse_unknown, switch
from ..errors import FrontierWarning, InputError
from ..solver import FactorCovariance, Problem
from ..wording import counted, listed
from .estimation.estimate import estimate_with_notes
from .history.frequency import frequency_of, span
from .notes import Notes
from .returns import Reading, Source
from .window import Moment, rows_between

READING = tuple(field.name for field in fields(Reading))
_ESTIMATION = {"periods_per_year": None, "shrinkage": None, "missing": "common", "factored": False}
_DEFAULTS = {"start": None, "end": None, "assets": None} | _ESTIMATION
SAMPLING = tuple(_DEFAULTS)


class Sample:
    """A history of returns, the part of it that is used, and its moments. Immutable."""

    def __init__(
        self,
        source: Source,
        *,
        start: Moment | None = None,
        end: Moment | None = None,
        assets: Iterable[Hashable] | None = None,
        periods_per_year: float | None = None,
        shrinkage: str | None = None,
        missing: Literal["common", "pairwise"] = "common",
        factored: bool = False,
        warn: bool = True,
        **reading: Any,
    ) -> None:
        refuse_unknown(reading, [*READING, *SAMPLING, "warn"])
        source = list(source) if isinstance(source, Iterator) else source
        notes = Notes()
        history = Reading(**reading).read(source, notes)
        if assets is not None:
            assets = names(assets, "assets")
            if tuple(history.columns) == default_names(len(assets)) and not set(assets) & set(
                history
            ):
                history = history.set_axis(assets, axis=1)
        reading = {name: value for name, value in reading.items() if value is not None}
        vars(self).update(source=source, _history=history, _reading=reading, _read_notes=notes)
        choice = {
            "start": start, "end": end, "assets": assets, "periods_per_year": periods_per_year,
            "shrinkage": shrinkage, "missing": missing, "factored": factored,
        }  # fmt: skip
        self._estimate(choice)
        if switch(warn, "warn"):
            _issue(self.warnings)

    def _estimate(self, choice: dict[str, Any]) -> None:
        notes = Notes()
        notes._is_warning = dict(self._read_notes._is_warning)
        returns = self._history.iloc[
            rows_between(self._history.index, choice["start"], choice["end"])
        ]
        if choice["assets"] is not None:
            wanted = list(names(choice["assets"], "assets"))
            choice["assets"] = wanted
            if absent := [name for name in wanted if name not in returns.columns]:
                raise InputError(
                    f"The data have no {listed(absent)}. Choose from {listed(returns.columns)}."
                )
            returns = returns[wanted]
        options = {name: choice[name] for name in _ESTIMATION}
        options["periods_per_year"] = _periods_per_year(returns, options, notes)
        mean, cov = estimate_with_notes(returns, notes, **options)
        vars(self).update(
            _choice=choice,
            returns=returns.dropna(how="any" if choice["missing"] == "common" else "all"),
            mean=mean,
            cov=cov,
            periods_per_year=options["periods_per_year"],
            is_yearly=options["periods_per_year"] != 1
            or (choice["periods_per_year"] is None and self.dates is not None),
            notes=tuple(notes._is_warning),
            warnings=tuple(note for note, is_warning in notes._is_warning.items() if is_warning),
        )

    source: Source
    returns: pd.DataFrame
    mean: pd.Series
    cov: pd.DataFrame | FactorCovariance
    periods_per_year: float
    is_yearly: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _history: pd.DataFrame
    _reading: dict[str, Any]
    _read_notes: Notes
    _choice: dict[str, Any]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A Sample is immutable. Use sample.replace({name}=...).")

    @property
    def available(self) -> Names:
        """Every asset in the source."""
        return tuple(map(str, self._history.columns))

    @property
    def assets(self) -> Names:
        """The assets in use."""
        return tuple(map(str, self.returns.columns))

    @property
    def dates(self) -> pd.DatetimeIndex | None:
        """The date of every return in the source, or None if it has no dates."""
        index = self._history.index
        return index if isinstance(index, pd.DatetimeIndex) else None

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that differ from their defaults."""
        chosen = {name: value for name, value in self._choice.items() if value != _DEFAULTS[name]}
        return self._reading | chosen

    def replace(self, *, warn: bool = True, **changes: Any) -> "Sample":
        """This sample with another window, other assets or another estimator."""
        if fixed := [name for name in changes if name in (*READING, "source")]:
            raise InputError(
                f"replace never reads the source again, so it cannot change {listed(fixed)}. "
                "Make a new Sample."
            )
        refuse_unknown(changes, SAMPLING)
        changed = copy(self)
        changed._estimate(self._choice | changes)
        if switch(warn, "warn"):
            _issue(note for note in changed.warnings if note not in self.warnings)
        return changed

    def problem(self, **limits: Any) -> Problem:
        """The problem of these moments, under the limits that `Problem` takes."""
        return Problem(self.mean, self.cov, **limits)

    def __repr__(self) -> str:
        size = f"{counted(len(self.assets), 'asset')}, {counted(len(self.returns), 'return')}"
        return f"<Sample: {size} {span(self.returns.index)}>"


def _issue(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, FrontierWarning, stacklevel=3)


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
