"""The arguments that studies share, and the limits on their size."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..checks import floats, number, optional, refuse_unknown
from ..data.sample import SAMPLING, Sample, SampleKeywords
from ..errors import InputError
from ..solver import Problem
from ..solver.progress import Progress
from ..solver.signatures import LimitKeywords
from ..solver.statement import DEFAULTS
from ..wording import brief, listed

MAX_FRONTIERS = 100_000  # draws or windows
MAX_NUMBERS = 100_000_000  # in one table of returns or of weights: 800 MB
NOT_IN_BACKTESTS = ("holdings", "max_turnover", "buy_cost", "sell_cost")


class StudyKeywords(LimitKeywords, SampleKeywords, total=False):
    """The limits of `Problem`, and the changes of `Sample.replace`."""


@dataclass(frozen=True)
class Running:
    """How the frontiers of a study are traced."""

    cut_at: float | None
    n_jobs: int | None
    progress: Progress | None

    def __post_init__(self) -> None:
        optional(number)(self.cut_at, "cut_at")
        jobs = self.n_jobs
        if jobs is not None and (not isinstance(jobs, int | np.integer) or jobs == 0):
            raise InputError(
                f"n_jobs must be a number of workers, or -1 for one a core, not {brief(jobs)}."
            )
        if self.progress is not None and not callable(self.progress):
            raise InputError("progress must be a function that takes the share done, or None.")


def split_keywords(
    keywords: Mapping[str, Any], own: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The sample's keywords and the limits. A wrong one may be a slip for one of `own`."""
    refuse_unknown(keywords, [*DEFAULTS, *SAMPLING, *own])
    return (
        {name: keywords[name] for name in keywords if name in SAMPLING},
        {name: keywords[name] for name in keywords if name in DEFAULTS},
    )


def studied(sample: Sample, changes: dict[str, Any], limits: dict[str, Any], warn: bool) -> Sample:
    """The sample with these changes, and with every column that the limits mean."""
    changed = sample.replace(warn=warn, **changes) if changes else sample
    return changed.covering(warn=warn, **limits)


def require_convex(limits: Mapping[str, Any]) -> None:
    """Refuse the limits that call for a search."""
    if found := [name for name in ("max_assets", "min_weight") if limits.get(name) is not None]:
        raise InputError(
            f"A study cannot take {listed(found)}: each of its many frontiers would need a search "
            "of its own. Leave that out, or choose the assets first."
        )


def require_room(count: int, what: str, problem: Problem) -> None:
    """Refuse a table with `count` rows of one number an asset, if it is too large."""
    if count * len(problem.assets) > MAX_NUMBERS:
        raise InputError(
            f"{count:,} {what} of {len(problem.assets):,} assets are past the limit of "
            f"{MAX_NUMBERS:,} numbers. Ask for at most {MAX_NUMBERS // len(problem.assets):,}."
        )


def positions_of(values: ArrayLike, name: str) -> Array:
    """`values` as a list of positions."""
    positions = np.atleast_1d(floats(values, name))
    if positions.ndim != 1 or not ((positions >= 0) & (positions <= 1)).all():
        raise InputError(
            f"A position runs from 0, for minimum variance, to 1, for the top of the frontier; "
            f"{name} cannot be {brief(values)}."
        )
    return positions
