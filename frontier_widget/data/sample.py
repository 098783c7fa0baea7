"""A history of returns, the part of it that is used, and the moments estimated from that part."""

from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import fields
from functools import cached_property
from typing import Any, Literal, TypedDict, Unpack

import pandas as pd

from ..arrays import Array, Names
from ..checks import checks_keywords, default_names, names, refuse_unknown, switch
from ..errors import InputError
from ..errors import warn as issue_warning
from ..solver import FactorCovariance, Problem
from ..solver.signatures import LimitKeywords
from ..wording import counted, listed
from .estimation.estimate import labelled, moments_of, used_returns
from .estimation.estimator import ESTIMATION, Estimator, MeanShrinkage, Missing, Shrinkage
from .history.frequency import periods_per_year, span, warn_of_other_frequency
from .history.record import History
from .notes import Notes
from .returns import Reading, Source
from .selection import Moment, meant_by, select
from .window import Window

READING = tuple(field.name for field in fields(Reading))
SAMPLING = ("start", "end", "assets", *ESTIMATION)
_DEFAULTS = dict.fromkeys(SAMPLING) | {"missing": "common", "factored": False}


class SampleKeywords(TypedDict, total=False):
    """The choice of data and of estimators that `Sample` takes, and describes."""

    start: Moment | None
    end: Moment | None
    assets: Iterable[Hashable] | None
    shrinkage: Shrinkage
    mean_shrinkage: MeanShrinkage
    half_life: float | None
    missing: Missing
    factored: bool


class _Changes(SampleKeywords, total=False):
    periods_per_year: float | None


class Sample:
    """A history of returns, the part of it that is used, and its moments. Immutable.

    Parameters
    ----------
    source : path, folder, list of paths, or table
        Prices or returns, as for `read_returns`. They are read once.
    start, end : str, date or int, optional
        The first and the last return to use. "2015" stands for that whole year, and "2015-06" for
        the month. Without dates, give the periods' numbers from 0.
    assets : list, optional
        The columns to use, in this order; or names for columns that have none. By default all are
        used that look like risky assets or cash.
    periods_per_year : float, optional
        By default the dates show it. Without dates, figures stay per period.
    shrinkage, mean_shrinkage, half_life, missing, factored
        How to estimate, as for `estimate`.
    kind, percent, table, column, dayfirst, decimal, encoding
        How to read, as for `read_returns`.
    warn : bool
        False keeps the `warnings` from being issued as Python warnings too.

    Attributes
    ----------
    notes : tuple of str
        What was assumed about the assets and dates in use.
    warnings : tuple of str
        Those of the notes that may call for action.
    estimator : Estimator
        The estimating keywords, with `periods_per_year` settled.
    source
        As it was given.
    is_renamed : bool
        Whether the columns had no names, and got theirs from `assets`.

    Examples
    --------
    >>> months = pd.date_range("2015-01-31", periods=60, freq="ME")
    >>> returns = pd.DataFrame(np.random.default_rng(0).normal(0.01, 0.05, (60, 3)), months)
    >>> sample = fw.Sample(returns, start="2017", shrinkage="ledoit_wolf")
    >>> sample
    <Sample: 3 assets, 36 returns from 2017-01-31 to 2019-12-31>
    >>> sample.replace(start=None).problem(upper=0.5)
    <Problem: 3 assets, weights 0 to 0.5>
    """

    source: Source
    is_renamed: bool
    estimator: Estimator
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _history: History
    _reading: dict[str, Any]
    _choice: dict[str, Any]
    _used: Window
    _moments: tuple[Array, Array | FactorCovariance]

    @checks_keywords
    def __init__(
        self,
        source: Source,
        *,
        start: Moment | None = None,
        end: Moment | None = None,
        assets: Iterable[Hashable] | None = None,
        periods_per_year: float | None = None,
        shrinkage: Shrinkage = None,
        mean_shrinkage: MeanShrinkage = None,
        half_life: float | None = None,
        missing: Missing = "common",
        factored: bool = False,
        kind: Literal["prices", "returns"] | None = None,
        percent: bool | None = None,
        table: str | int | None = None,
        column: str | None = None,
        dayfirst: bool | None = None,
        decimal: Literal[".", ","] | None = None,
        encoding: str | None = None,
        warn: bool = True,
    ) -> None:
        given = locals()
        reading = {name: given[name] for name in READING if given[name] is not None}
        choice = {name: given[name] for name in SAMPLING}
        source = list(source) if isinstance(source, Iterator) else source
        history = Reading(**reading).history(source)
        is_renamed = False
        if assets is not None:
            choice["assets"] = wanted = names(assets, "assets")
            is_unnamed = history.assets == default_names(len(wanted))
            if is_renamed := is_unnamed and not set(wanted) <= set(history.assets):
                history = history.renamed(wanted)
        vars(self).update(source=source, is_renamed=is_renamed, _history=history, _reading=reading)
        self._estimate(choice, warn, told=())

    def _estimate(self, choice: dict[str, Any], warn: bool, told: tuple[str, ...]) -> None:
        history, notes, chosen = self._history, Notes(), Notes()
        if choice["assets"] is not None:
            choice["assets"] = list(names(choice["assets"], "assets"))
        window = select(history, choice, chosen)
        per_year = self._periods_per_year(choice["periods_per_year"], window.periods, chosen)
        options: dict[str, Any] = choice | {"periods_per_year": per_year}
        estimator = Estimator(**{name: options[name] for name in ESTIMATION})
        used = used_returns(window, estimator, chosen)
        if used is not window:
            window = window[window.periods.slice_indexer(used.periods[0], used.periods[-1])]
        history.tell(window, notes, estimator.keeps_gaps)
        for name in history.oddities if choice["assets"] is None else ():
            notes.add(history.left_out(name, used.periods, per_year))
        for note in chosen:  # after those on the reading, which came first
            notes.include(note)
        moments = moments_of(used, estimator, notes)
        vars(self).update(
            _choice=choice, _used=used, _moments=moments,
            estimator=estimator, notes=notes.sentences, warnings=notes.warnings,
        )  # fmt: skip
        for sentence in self.warnings if switch(warn, "warn") else ():
            if sentence not in told:
                issue_warning(sentence)

    def _periods_per_year(self, given: float | None, periods: pd.Index, notes: Notes) -> float:
        if given is not None:
            notes.add(f"Annualised at {given} periods a year, as given.")
            warn_of_other_frequency(given, self._all_periods, notes)
            return given
        try:
            return periods_per_year(periods, notes)
        except InputError:  # a few days may not show the frequency that the whole history does
            return periods_per_year(self._all_periods, notes)

    @cached_property
    def _all_periods(self) -> pd.Index:
        return self._history.returns(keep_gaps=True).periods

    def _labels(self, window: Window) -> list[Hashable]:
        """The assets as they were given, which need not be text."""
        return [self._history.labels.get(str(name), name) for name in window.assets]

    def _table(self, window: Window) -> pd.DataFrame:
        """On the window's own memory."""
        table = window.frame()
        return table.set_axis(self._labels(window), axis=1) if self._history.labels else table

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A Sample is immutable. Use sample.replace({name}=...).")

    @property
    def returns(self) -> pd.DataFrame:
        """The returns that the moments rest on, per period: a row a period, a column an asset."""
        return self._table(self._used).copy()

    @property
    def periods(self) -> pd.Index:
        """The index of `returns`: their dates, or else their numbers."""
        return self._used.periods.copy()

    @property
    def mean(self) -> pd.Series:
        """The expected returns, multiplied by `periods_per_year`."""
        return pd.Series(self._moments[0], self._table(self._used).columns, name="mean", copy=True)

    @property
    def cov(self) -> pd.DataFrame | FactorCovariance:
        """The covariance, multiplied by `periods_per_year`."""
        mean, cov = self._moments
        return labelled(mean, copy(cov), self._table(self._used).columns)[1]

    @property
    def periods_per_year(self) -> float:
        """As given, or as the dates show; 1 if there is neither."""
        return self.estimator.periods_per_year

    @property
    def is_yearly(self) -> bool:
        """Whether the moments are for a year, and not for a period of unknown length."""
        is_dated = isinstance(self._used.periods, pd.DatetimeIndex)
        return (is_dated and self._choice["periods_per_year"] is None) or self.periods_per_year != 1

    @property
    def assets(self) -> Names:
        """The names of the assets in use."""
        return tuple(map(str, self._used.assets))

    @property
    def available(self) -> Names:
        """The name of every column in the source, whether or not it is in use."""
        return self._history.assets

    @property
    def history(self) -> pd.DataFrame:
        """The returns of all the `available` columns over all dates, with NaN where missing."""
        return self._table(self._history.returns(keep_gaps=True)).copy()

    @property
    def dates(self) -> pd.DatetimeIndex | None:
        """The date of every return in the source, or None if it has no dates."""
        return self._all_periods if isinstance(self._all_periods, pd.DatetimeIndex) else None

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that differ from their defaults: `Sample(source, **options)` is the same.

        If it `is_renamed`, give all the `available` names first, and then `replace` the assets.
        """
        choice = self._choice
        return self._reading | {k: copy(choice[k]) for k in choice if choice[k] != _DEFAULTS[k]}

    def replace(self, *, warn: bool = True, **changes: Unpack[_Changes]) -> "Sample":
        """This sample with other dates, assets or estimators. The source is not read again.

        Parameters
        ----------
        warn : bool
            Whether to issue the warnings that are new.
        **changes
            Any of start, end, assets, periods_per_year, shrinkage, mean_shrinkage, half_life,
            missing and factored. None for one of the first three widens the choice to all.

        Returns
        -------
        Sample
        """
        if fixed := [name for name in changes if name in (*READING, "source")]:
            raise InputError(
                f"replace never reads the source again, so it cannot change {listed(fixed)}. "
                "Make a new Sample."
            )
        refuse_unknown(changes, SAMPLING)
        changed = copy(self)
        changed._estimate(self._choice | dict(changes), warn, told=self.warnings)
        return changed

    def covering(self, *, warn: bool = True, **limits: Unpack[LimitKeywords]) -> "Sample":
        """This sample with the columns that were left out as no risky assets, but that limits mean.

        Parameters
        ----------
        warn : bool
            Whether to issue the warnings that are new.
        **limits
            As for `Problem`. One means a column if it names it, or if its length counts it.

        Returns
        -------
        Sample
            This one, if nothing is to be added.
        """
        odd = list(self._history.oddities) if self._choice["assets"] is None else []
        if not odd or not (meant := meant_by(limits, odd, len(self.assets))):
            return self
        kept = {*self.assets, *meant}
        return self.replace(assets=[name for name in self.available if name in kept], warn=warn)

    def problem(self, **limits: Unpack[LimitKeywords]) -> Problem:
        """The problem of these moments.

        Parameters
        ----------
        **limits
            As for `Problem`, such as `upper=0.2`.

        Returns
        -------
        Problem
        """
        if choices := [name for name in limits if name in SAMPLING]:
            raise InputError(f"{choices[0]} belongs to the sample: use replace({choices[0]}=...).")
        sample = self.covering(warn=False, **limits)
        keywords: dict[str, Any] = {"yearly": sample.is_yearly, **limits}
        return Problem(*sample._moments, assets=sample._labels(sample._used), **keywords)

    def __repr__(self) -> str:
        size = f"{counted(len(self.assets), 'asset')}, {counted(len(self._used), 'return')}"
        return f"<Sample: {size} {span(self._used.periods)}>"
