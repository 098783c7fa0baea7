"""From a user's file to a `Problem`, in one step."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..checks import default_names, names, refuse_unknown
from ..errors import InputError
from ..errors import warn as issue_warning
from ..solver import Problem
from ..wording import listed
from .moments import moments_with_notes
from .notes import Notes
from .returns import MomentsFile, Source
from .sample import READING, SAMPLING, Sample
from .selection import require_among

_LIMITS = tuple(name for name in inspect.signature(Problem).parameters if name not in SAMPLING)[2:]
OPTIONS = (*READING, *SAMPLING, "cov_path", *_LIMITS)
_READING_MOMENTS = ("decimal", "encoding", "table", "percent", "column")


@dataclass(frozen=True)
class Loaded:
    """A problem, its sample if it came from a history, and what was assumed to get it."""

    problem: Problem
    notes: tuple[str, ...]
    warnings: tuple[str, ...]  # those of the notes that may call for action
    sample: Sample | None


def load_problem(source: Source | Sample, *, warn: bool = True, **options: Any) -> Loaded:
    """Read prices or returns, estimate yearly moments, and state the problem.

    `options` are those of `Sample` and `Problem`. A file of assumptions, an OR-Library file, or
    expected returns with `cov_path=`, is used as it stands. With `warn=False`, what is doubtful
    about the data is only listed in the result.
    """
    refuse_unknown(options, OPTIONS)
    source = list(source) if isinstance(source, Iterator) else source  # it may be read twice
    limits = {name: options.pop(name) for name in _LIMITS if name in options}
    cov_path = options.pop("cov_path", None)
    sample = _sample(source, cov_path, options)
    if sample is None:
        loaded = _given_moments(source, cov_path, options, limits)
    else:
        sample = sample.covering(warn=False, **limits)
        loaded = Loaded(sample.problem(**limits), sample.notes, sample.warnings, sample)
    told = source.warnings if isinstance(source, Sample) else ()
    for sentence in loaded.warnings if warn else ():
        if sentence not in told:
            issue_warning(sentence)
    return loaded


def _sample(source: Source | Sample, cov_path: Any, options: dict[str, Any]) -> Sample | None:
    """None if the source holds moments in place of a history."""
    if isinstance(source, Sample):
        if cov_path is not None:
            raise InputError("Leave out cov_path: a Sample has its own covariance.")
        return source.replace(warn=False, **options) if options else source
    try:
        return Sample(source, warn=False, **options) if cov_path is None else None
    except MomentsFile:
        return None


def _given_moments(
    path: Any, cov_path: Any, options: dict[str, Any], limits: dict[str, Any]
) -> Loaded:
    options = {name: value for name, value in options.items() if value is not None}
    assets = options.pop("assets", None)
    if idle := [name for name in options if name not in _READING_MOMENTS]:
        raise InputError(
            f"Leave out {listed(idle)}: these are expected returns and covariances, not a history."
        )
    notes = Notes()
    mean, cov = moments_with_notes(path, cov_path, notes, **options)
    is_unnamed = isinstance(mean.index, pd.RangeIndex)
    available = default_names(len(mean)) if is_unnamed else names(mean.index, "the means")
    wanted = available if assets is None else names(assets, "assets")
    is_naming = is_unnamed and len(wanted) == len(available) and set(wanted) != set(available)
    if not is_naming:
        require_among(wanted, available)
        chosen = pd.Index(available).get_indexer(wanted)
        mean, cov = mean.iloc[chosen], cov.iloc[chosen, chosen]
    problem = Problem(mean.to_numpy(), cov.to_numpy(), assets=wanted, **limits)
    return Loaded(problem, notes.sentences, notes.warnings, None)
