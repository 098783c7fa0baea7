"""Walks a frontier forward: estimate on a window, hold for a step, and move on."""

from collections.abc import Iterable
from inspect import signature
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..arrays import Mask
from ..checks import number, switch, whole_number
from ..data.history.frequency import label, span
from ..data.notes import Notes
from ..data.sample import Sample
from ..errors import FrontierError, InputError
from ..errors import warn as issue_warning
from ..frontier import Frontier
from ..solver.progress import Progress
from ..wording import brief, counted, listed
from .batches import Tracer
from .choices import Chooser, Column, columns_of
from .histories import Windows
from .ledger import Ledger
from .requirements import (
    MAX_FRONTIERS,
    MAX_NUMBERS,
    NOT_IN_BACKTESTS,
    Running,
    StudyKeywords,
    require_convex,
    require_room,
    split_keywords,
    studied,
)
from .traces import Traces, commonest
from .track_record import Backtest, Findings
from .workers import run_all

_DEAR = 0.05  # a greater cost of trading was probably meant in percent


def backtest(
    sample: Sample,
    window: int = 120,
    step: int = 1,
    portfolios: Iterable[Column] | None = None,
    cost: float = 0.0,
    risk_free: float = 0.0,
    n_jobs: int | None = 1,
    progress: Progress | None = None,
    *,
    cut_at: float | None = None,
    warn: bool = True,
    **keywords: Unpack[StudyKeywords],
) -> Backtest:
    """Find what portfolios along the frontier would have earned, knowing only their past.

    Parameters
    ----------
    sample : Sample
        Each window of its returns is estimated as the sample is.
    window : int
        The number of periods that each estimate rests on.
    step : int
        The number of periods between rebalancings, during which the weights drift.
    portfolios : list, optional
        Positions from 0, for minimum variance, to 1, for the top; and the names "min_variance",
        "max_sharpe" and "equal_weight". By default the three names and 0.1, 0.2, ..., 0.9.
    cost : float
        The share of each purchase and sale that is lost: 0.001 for 0.1 %.
    risk_free : float
        The riskless rate for "max_sharpe" and the Sharpe ratios, in the units of `sample.mean`.
    n_jobs : int
        The number of joblib's workers; -1 is one a core.
    progress : callable, optional
        Called with the share done. It may raise to stop the work.
    cut_at : float, optional
        The return at which frontiers end. By default one without a top is cut as `solve` cuts it.
    warn : bool
        False keeps the result's `warnings` from being issued as Python warnings too.
    **keywords
        The limits of `Problem`, such as `upper=0.2`, but not `holdings`, `max_turnover`,
        `buy_cost`, `sell_cost`, `max_assets` or `min_weight`; and those of `Sample.replace`.

    Returns
    -------
    Backtest

    References
    ----------
    DeMiguel, Garlappi and Uppal (2009), "Optimal versus naive diversification".

    Examples
    --------
    >>> months = pd.date_range("2010-01-31", periods=96, freq="ME")
    >>> returns = pd.DataFrame(np.random.default_rng(0).normal(0.01, 0.05, (96, 5)), months)
    >>> test = fw.backtest(fw.Sample(returns), window=60, portfolios=["equal_weight", 0.5])
    >>> test.returns.shape
    (36, 2)
    >>> list(test.summary().index)
    ['equal_weight', 0.5]
    """
    changes, limits = split_keywords(keywords, signature(backtest).parameters)
    _require_walkable(sample, limits)
    running, columns, notes = Running(cut_at, n_jobs, progress), columns_of(portfolios), Notes()
    cost, risk_free, warn = _cost(cost, notes), number(risk_free, "risk_free"), switch(warn, "warn")
    sample = studied(sample, changes, limits, warn)
    returns = sample.returns
    windows = _windows(sample, returns, window, step, limits)
    problem, held = windows.problem, windows.table[windows.periods :]
    require_room(windows.count * len(columns), "windows times portfolios", problem)
    if risk_free and problem.benchmark is not None:
        raise InputError("Against a benchmark a riskless rate does not apply. Leave risk_free out.")

    ends = returns.index[windows.periods - 1 : -1 : windows.step]
    first, presence = _least_variance(windows, ends), windows.presence()
    equal = problem.budget * presence / np.maximum(presence.sum(axis=1, keepdims=True), 1)
    tracer = Tracer(windows, first, cut_at, None)
    parts = run_all(Chooser(tracer, columns, risk_free, equal), tracer.runs(), running)
    targets = np.concatenate([part.weights for part in parts])
    targets[0, np.isnan(targets[0, :, 0])] = first.min_variance().weights
    per_year = sample.periods_per_year
    short_cost = None if problem.short_cost is None else problem.short_cost / per_year
    ledger = Ledger.of(targets, np.nan_to_num(held), windows.step, cost, short_cost)

    reasons = {key: reason for part in parts for key, reason in part.failures.items()}
    findings = Findings(
        Traces(tracer, [part.batch for part in parts]),
        ledger,
        np.concatenate([part.promised for part in parts]),
        {
            (ends[k], column): reasons[k, column]
            for k, column in sorted(reasons, key=lambda x: x[0])
        },
        columns,
        ends,
        returns.index[windows.periods :],
    )
    _tell_of_method(findings, windows, presence, notes)
    _tell_of_mishaps(findings, windows, notes)
    for sentence in notes.warnings if warn else ():
        issue_warning(sentence)
    return Backtest(sample, findings, cost, risk_free, notes)


def _require_walkable(sample: object, limits: dict[str, Any]) -> None:
    if not isinstance(sample, Sample):
        raise InputError(
            f"backtest needs a history, as a Sample, not {brief(sample)}. For a file or a table "
            "of returns, pass fw.Sample(source)."
        )
    require_convex(limits)
    if found := [name for name in NOT_IN_BACKTESTS if limits.get(name) is not None]:
        raise InputError(
            f"A backtest cannot take {listed(found)}, since what is held changes with every "
            "window. Leave that out; cost= charges for what is traded."
        )


def _cost(given: float, notes: Notes) -> float:
    cost = number(given, "cost")
    if not 0 <= cost < 1:
        raise InputError(
            f"cost is a share of what is traded, such as 0.001 for 0.1%, not {cost:g}."
        )
    if cost > _DEAR:
        notes.warn(
            f"cost={cost:g} takes {cost:.0%} of each trade. For {cost:g}%, write {cost / 100:g}."
        )
    return cost


def _windows(
    sample: Sample, returns: pd.DataFrame, window: int, step: int, limits: dict[str, Any]
) -> Windows:
    window = whole_number(window, "window", 2, MAX_NUMBERS)
    step = whole_number(step, "step", 1, MAX_NUMBERS)
    if window >= len(returns):
        raise InputError(
            f"A window of {window:,} periods leaves nothing to test on: the sample has "
            f"{len(returns):,} returns {span(returns.index)}. Give a shorter window."
        )
    count = len(range(window, len(returns), step))
    if count > MAX_FRONTIERS:
        raise InputError(
            f"{count:,} windows are past the limit of {MAX_FRONTIERS:,}. Give a step of "
            f"{-((window - len(returns)) // MAX_FRONTIERS):,} or more."
        )
    table = np.ascontiguousarray(returns.to_numpy())
    return Windows(sample.problem(**limits), sample.estimator, count, window, table, step)


def _least_variance(windows: Windows, ends: pd.Index) -> Frontier:
    """The first window's, which exists even where its frontier does not."""
    try:
        problem = windows.problem_of(0)
        return problem.replace(mean=np.zeros(len(problem.assets))).solve()
    except FrontierError as error:
        raise type(error)(f"In the first window, up to {label(ends[0])}: {error}") from None


def _tell_of_method(findings: Findings, windows: Windows, presence: Mask, notes: Notes) -> None:
    problem = windows.problem
    notes.add(
        f"{counted(windows.count, 'window')} of {windows.periods:,} periods, each held for "
        f"{counted(windows.step, 'period')}, give returns {span(findings.periods)}."
    )
    if windows.periods <= len(problem.assets) and windows.estimator.shrinkage is None:
        notes.add(
            "With no more periods in a window than assets, some portfolios look riskless; "
            'shrinkage="ledoit_wolf" corrects for that.'
        )
    if problem.benchmark is not None:
        notes.add(
            "The summary's returns and risks are against the benchmark, as the frontier's are. "
            "The returns and the wealth are each portfolio's own."
        )
    if len(absent := np.flatnonzero(~presence.all(axis=0))):
        notes.add(
            f"No portfolio buys {listed(problem.assets[i] for i in absent)} after a window with "
            "fewer than two of their returns."
        )


def _tell_of_mishaps(findings: Findings, windows: Windows, notes: Notes) -> None:
    ledger = findings.ledger
    is_held = (ledger.weights != 0).any(axis=1)[np.arange(len(findings.periods)) // windows.step]
    if (is_blind := np.isnan(windows.table[windows.periods :]) & is_held).any():
        assets = [windows.problem.assets[i] for i in np.flatnonzero(is_blind.any(axis=0))]
        notes.warn(
            f"{counted(int(is_blind.sum()), 'missing return')} of {listed(assets)} fell in periods "
            "when they were held, and count as 0."
        )
    if findings.failures:
        dates, columns = (dict.fromkeys(part) for part in zip(*findings.failures, strict=True))
        why = commonest(findings.failures, lambda key: f"the window up to {label(key[0])}")
        notes.warn(
            f"{len(dates):,} of the {windows.count:,} windows have no answer for "
            f"{listed(columns, 3)}; see failures. Such a portfolio keeps its drifted weights, or "
            f"starts with the least variance. {why}"
        )
    for j in np.flatnonzero(ledger.returns.min(axis=0) <= -1):
        notes.warn(
            f"The portfolio {findings.columns[j]} loses everything at "
            f"{label(findings.periods[ledger.lives[j] - 1])}. Its wealth stays at 0, its later "
            "returns are 0, and its summary ends there."
        )
