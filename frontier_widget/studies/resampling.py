"""Draws many histories like the one at hand, and traces the frontier of each."""

from functools import partial
from inspect import signature
from typing import Any, Literal, Unpack

import numpy as np

from ..arrays import Array
from ..checks import one_of, switch, whole_number
from ..data.estimation.estimator import ESTIMATION, Estimator
from ..data.notes import Notes
from ..data.sample import Sample
from ..errors import InputError
from ..errors import warn as issue_warning
from ..solver import FactorCovariance, Problem
from ..solver.progress import Progress
from ..wording import brief, counted
from .batches import Batch, Tracer
from .histories import Bootstrap, Histories, Normal
from .requirements import (
    MAX_FRONTIERS,
    MAX_NUMBERS,
    Running,
    StudyKeywords,
    require_convex,
    require_room,
    split_keywords,
    studied,
)
from .study import Study
from .traces import Traces, allowance, commonest
from .workers import Tick, run_all


def resample(
    source: Sample | Problem,
    draws: int = 500,
    seed: int | None = 0,
    method: Literal["bootstrap", "normal"] | None = None,
    block: int = 1,
    n_jobs: int | None = 1,
    progress: Progress | None = None,
    *,
    periods: int | None = None,
    periods_per_year: float | None = None,
    cut_at: float | None = None,
    warn: bool = True,
    **keywords: Unpack[StudyKeywords],
) -> Study:
    """Find how much a frontier owes to the luck of its sample.

    Each draw is another history that might have been. It is estimated as the sample is, and gets
    its own exact frontier.

    Parameters
    ----------
    source : Sample or Problem
        A problem has moments alone, so it needs `periods`. It brings its own limits.
    draws : int
        At most 100,000.
    seed : int or None
        A seed gives the same draws under any limits and on any workers. None picks one.
    method : {"bootstrap", "normal"}, optional
        Draw the sample's own rows, which is the default for a sample, or normal returns with its
        moments, which is the only way for a problem.
    block : int
        The bootstrap draws runs of so many rows, which keeps calm and wild spells together.
    n_jobs : int
        The number of joblib's workers; -1 is one a core.
    progress : callable, optional
        Called with the share done. It may raise to stop the work.
    periods : int, optional
        The length of each drawn history. By default it is the sample's.
    periods_per_year : float, optional
        For a problem with yearly moments: 12 if `periods` counts months.
    cut_at : float, optional
        The return at which frontiers end. By default only those without a top are cut, where the
        original is.
    warn : bool
        False keeps the study's `warnings` from being issued as Python warnings too.
    **keywords
        The limits and costs of `Problem`, such as `upper=0.2`, but not `max_assets` or
        `min_weight`; and those of `Sample.replace`, such as `shrinkage="ledoit_wolf"`.

    Returns
    -------
    Study

    References
    ----------
    Michaud (1998), "Efficient asset management".

    Examples
    --------
    >>> study = fw.resample(fw.examples.rockafellar_uryasev(), draws=200, periods=60)
    >>> promised, delivered = study.at(1.0), study.delivered(1.0)
    >>> bool(promised.mean.mean() > delivered.mean.mean())
    True
    """
    changes, limits = split_keywords(keywords, signature(resample).parameters)
    running, notes = Running(cut_at, n_jobs, progress), Notes()
    draws, warn = whole_number(draws, "draws", 1, MAX_FRONTIERS), switch(warn, "warn")
    if periods_per_year is not None:
        changes["periods_per_year"] = periods_per_year
    if isinstance(source, Sample):
        require_convex(limits)
        sample = studied(source, changes, limits, warn)
        problem, estimator = sample.problem(**limits), sample.estimator
        table = np.ascontiguousarray(sample.returns.to_numpy())
    elif isinstance(source, Problem):
        require_convex({"max_assets": source.max_assets, "min_weight": source.min_weight} | limits)
        problem, table = source.replace(**limits) if limits else source, None
        estimator = _estimator_for(problem, periods, changes, notes)
    else:
        raise InputError(
            f"resample takes a Sample or a Problem, not {brief(source)}. For a file or a table of "
            "returns, pass fw.Sample(source)."
        )
    require_room(draws, "draws", problem)
    histories = _histories(problem, estimator, table, draws, _seed(seed), method, block, periods)
    original = problem.solve(cut_at)
    endless_cut = float(original.max_return().mean) if original.is_cut else None
    tracer = Tracer(histories, original, cut_at, endless_cut)
    traces = Traces(tracer, run_all(partial(_traced, tracer), tracer.runs(), running))
    _tell(traces, notes)
    for sentence in notes.warnings if warn else ():
        issue_warning(sentence)
    return Study(traces, notes)


def _traced(tracer: Tracer, numbers: range, tick: Tick | None) -> Batch:
    return tracer.trace(numbers, tick).within(allowance(tracer))


def _seed(seed: object) -> int:
    if seed is None:
        return int(np.random.default_rng().integers(2**63))
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, or None, not {brief(seed)}.")
    return int(seed)


def _estimator_for(
    problem: Problem, periods: int | None, changes: dict[str, Any], notes: Notes
) -> Estimator:
    if choices := [name for name in changes if name not in ESTIMATION]:
        raise InputError(
            f"{choices[0]} chooses from a history, so it needs a Sample as the source."
        )
    if periods is None:
        raise InputError(
            "A problem does not say how many returns its moments rest on. Pass periods=: for "
            "yearly figures from ten years of months, periods=120, periods_per_year=12. If it "
            "comes from a Sample, pass that in its place, with the limits as keywords."
        )
    if "periods_per_year" not in changes:
        (notes.warn if problem.yearly else notes.add)(
            "The moments are taken to be for one period. If they are for a year and the periods "
            "are shorter, pass periods_per_year=, or else the draws will look far too sure."
        )
    keywords: dict[str, Any] = {"factored": isinstance(problem.cov, FactorCovariance)}
    return Estimator(**keywords | changes)


def _histories(
    problem: Problem,
    estimator: Estimator,
    table: Array | None,
    draws: int,
    seed: int,
    method: str | None,
    block: int,
    periods: int | None,
) -> Histories:
    default = "normal" if table is None else "bootstrap"
    method = one_of("bootstrap", "normal")(default if method is None else method, "method")
    length = len(table) if periods is None and table is not None else periods
    periods = whole_number(length, "periods", 2, MAX_NUMBERS)
    require_room(periods, "periods", problem)
    if method == "normal":
        if block != 1:
            raise InputError('block is for method="bootstrap": normal draws are independent.')
        return Normal.of(problem, estimator, draws, periods, seed)
    if table is None:
        raise InputError(
            'A problem has no returns to draw from. Pass method="normal", or a Sample in its place.'
        )
    block = whole_number(block, "block", 1, len(table))
    return Bootstrap(problem, estimator, draws, periods, table, seed, block)


def _tell(traces: Traces, notes: Notes) -> None:
    histories, failures = traces.tracer.histories, traces.failures
    reasons = {number: str(error) for number, error in failures.items()}
    why = commonest(reasons, "draw {}".format) if failures else ""
    if not len(traces.solved):
        raise type(failures[0])(f"None of the draws has a frontier. {why}")
    how = "normal returns with the original's moments"
    if isinstance(histories, Bootstrap):
        runs = f", in runs of {histories.block:,}" if histories.block > 1 else ""
        how = f"of the sample's rows, taken with replacement{runs}"
    notes.add(f"{counted(histories.count, 'draw')}, each of {histories.periods:,} {how}.")
    if failures:
        notes.warn(
            f"{len(failures):,} of the {histories.count:,} draws have no frontier, and are left "
            f"out of every figure; see failures. {why}"
        )
    beyond = sum(
        np.count_nonzero((batch.tops == batch.bundle.bottoms) & (batch.tops < batch.bundle.tops))
        for batch in traces.batches
        if batch.bundle is not None
    )
    if beyond:
        notes.add(
            f"In {counted(int(beyond), 'draw')} even the least risk returns more than the cut, so "
            "every position is that portfolio. A higher cut_at= avoids this."
        )
