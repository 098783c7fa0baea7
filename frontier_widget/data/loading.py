"""From a user's file to a `Problem`, in one step."""

import inspect
import warnings
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..checks import default_names, refuse_unknown
from ..errors import FrontierWarning, InputError
from ..solver import Problem
from ..wording import listed
from .moments import read_moments
from .returns import MomentsFile, Source
from .sample import READING, SAMPLING, Sample

_LIMITS = tuple(name for name in inspect.signature(Problem).parameters if name not in SAMPLING)[2:]
OPTIONS = (*READING, *SAMPLING, "cov_path", *_LIMITS)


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
    limits = {name: options.pop(name) for name in _LIMITS if name in options}
    cov_path = options.pop("cov_path", None)
    sample = _sample(source, cov_path, options)
    if sample is None:
        loaded = _given_moments(source, cov_path, options, limits)
    else:
        loaded = Loaded(sample.problem(**limits), sample.notes, sample.warnings, sample)
    for sentence in loaded.warnings if warn else ():
        warnings.warn(sentence, FrontierWarning, stacklevel=2)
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
    assets = options.pop("assets", None)
    if idle := [name for name in options if name not in ("decimal", "encoding")]:
        raise InputError(
            f"Leave out {listed(idle)}: these are expected returns and covariances, not a history."
        )
    mean, cov = read_moments(
        path[0] if isinstance(path, list) and len(path) == 1 else path, cov_path, **options
    )
    if assets is None and isinstance(mean.index, pd.RangeIndex):
        assets = default_names(len(mean))
    note = "Expected returns and covariances are used as given, in the units of the files."
    return Loaded(Problem(mean, cov, assets=assets, **limits), (note,), (), None)
