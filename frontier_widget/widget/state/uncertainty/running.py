"""Runs a study on what the widget shows, and chooses its size."""

from dataclasses import dataclass
from math import ceil
from typing import Any

from ....data.sample import Sample
from ....errors import InputError
from ....solver import Problem
from ....solver.progress import Progress
from ....studies import NOT_IN_BACKTESTS, Backtest, Study, backtest, resample
from ..inputs.kept_limits import KeptLimits
from ..inputs.origin import restated

_ESTIMATING = ("shrinkage", "mean_shrinkage", "half_life", "factored")
_LARGE = 100  # assets; past this a frontier takes long enough to ask for fewer of them
_LONGEST_WINDOW = 10  # years, as is usual in the literature
_UNDATED_WINDOW = 120  # periods


@dataclass(frozen=True)
class StudyInputs:
    """A copy of what a study needs, since it may run while the widget moves on."""

    problem: Problem
    sample: Sample | None
    limits: KeptLimits
    is_edited: bool
    cut_at: float | None
    risk_free: float | None

    def resampled(self, options: dict[str, Any], progress: Progress | None) -> Study:
        common: dict[str, Any] = {"cut_at": self.cut_at, "progress": progress, "warn": False}
        options = {"draws": usual_draws(self.problem)} | options
        if self.sample is None:
            if "periods" not in options:
                raise InputError(
                    "Say how many periods these figures rest on, as in "
                    "w.resample(periods=120, periods_per_year=12) for yearly figures from ten "
                    "years of months."
                )
            return resample(self.problem, **options, **common)
        used, limits, _ = restated(self.sample, self.limits)
        if not self.is_edited:
            return resample(used, **options, **common, **limits)
        like_sample = {name: used.options[name] for name in _ESTIMATING if name in used.options}
        like_sample |= {"periods": len(used.periods), "periods_per_year": used.periods_per_year}
        normal = {name: value for name, value in options.items() if name not in ("method", "block")}
        return resample(self.problem, **like_sample | normal, **common)

    def backtested(self, options: dict[str, Any], progress: Progress | None) -> Backtest:
        if self.sample is None:
            raise InputError("A backtest needs a history. Assign sample, or use fw.explore.")
        used, limits, _ = restated(self.sample, self.limits.without(NOT_IN_BACKTESTS))
        behind_frontier, _, pinned = restated(self.sample, self.limits)
        if pinned and len(dates := behind_frontier.periods) < len(used.periods):
            used = used.replace(start=dates[0], end=dates[-1], warn=False)
        window = options.get("window") or usual_window(used)
        options = {"window": window} | options
        if "step" not in options:
            options["step"] = usual_step(used, window)
        if self.risk_free and "benchmark" not in limits:
            options["risk_free"] = self.risk_free
        return backtest(used, **options, progress=progress, warn=False, **limits)


def usual_draws(problem: Problem) -> int:
    return 200 if len(problem.assets) <= _LARGE else 40


def usual_window(sample: Sample) -> int:
    """At most half of the history, in whole years where it has them."""
    half = max(len(sample.periods) // 2, 2)
    if not sample.is_yearly:
        return min(half, _UNDATED_WINDOW)
    years = min(int(half // sample.periods_per_year), _LONGEST_WINDOW)
    return max(round(years * sample.periods_per_year), 2) if years else half


def usual_step(sample: Sample, window: Any) -> int:
    """A month, or longer if that would make too many windows to wait for."""
    most = 1_200 if len(sample.assets) <= _LARGE else 40
    left = len(sample.periods) - window if isinstance(window, int) else 0
    return max(round(sample.periods_per_year / 12), ceil(left / most), 1)
