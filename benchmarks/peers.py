"""The other libraries, each at its best, and the check that their answers are ours."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import cvxcla
import numpy as np
from threadpoolctl import threadpool_limits

import frontier_widget as fw

from .markets import Arguments
from .measure import once

AGREEMENT = 1e-5  # in variance, over the frontier's largest


@dataclass
class Timing:
    seconds: float
    setting: str
    answer: Any


def best_cvxcla(arguments: Arguments) -> tuple[Callable[[], float], str, Any]:
    """Of every back end on one thread and two, the fastest: a timer, its name and its corners."""
    cov, n = arguments["cov"], len(arguments["mean"])
    if isinstance(cov, fw.FactorCovariance):
        factors = np.ones(cov.loadings.shape[1])
        ends = {"factor": partial(cvxcla.FactorCovariance, cov.specific, cov.loadings, factors)}
    else:
        ends = {
            "dense": partial(cvxcla.DenseCovariance, cov),
            "incremental": partial(cvxcla.IncrementalDenseCovariance, cov),
        }

    def run(end: str, threads: int) -> tuple[float, Any]:
        with threadpool_limits(threads):
            return once(
                lambda: cvxcla.CLA(
                    mean=arguments["mean"], covariance=ends[end](), a=np.ones((1, n)), b=np.ones(1),
                    lower_bounds=np.full(n, arguments.get("lower", 0.0)),
                    upper_bounds=np.full(n, arguments["upper"]),
                    g=arguments.get("A_ub"), h=arguments.get("b_ub"),
                )
            )  # fmt: skip

    trials = {(end, threads): run(end, threads) for end in ends for threads in (1, 2)}
    best = min(trials, key=lambda setting: trials[setting][0])
    solved = trials[best][1]
    weights = np.array([point.weights for point in solved.turning_points])
    return lambda: run(*best)[0], "{}, {}".format(*best), weights


def pypfopt_dots(arguments: Arguments, count: int) -> Timing:
    from matplotlib.figure import Figure
    from pypfopt import EfficientFrontier, plotting

    def run() -> Any:
        # Its default solver takes four times as long, and misses the frontier by 1 %.
        optimiser = EfficientFrontier(arguments["mean"], arguments["cov"], solver="PIQP")
        axes = Figure().subplots()
        plotting.plot_efficient_frontier(optimiser, points=count, ax=axes, show_assets=False)
        return axes.lines[0].get_xydata()

    return _best_threads(run)


def skfolio_dots(arguments: Arguments, count: int, **options: Any) -> Timing:
    from skfolio.optimization import MeanRisk
    from skfolio.prior import BasePrior, ReturnDistribution

    class KnownMoments(BasePrior):
        def __init__(self) -> None:
            pass

        def fit(self, X: Any, y: Any = None) -> "KnownMoments":
            self.return_distribution_ = ReturnDistribution(arguments["mean"], cov, np.asarray(X))
            return self

    # skfolio needs a Cholesky factor, and the S&P covariance is singular.
    cov = arguments["cov"] + 1e-11 * np.eye(len(arguments["mean"]))
    unused_returns = np.tile(arguments["mean"], (2, 1))
    model = MeanRisk(efficient_frontier_size=count, prior_estimator=KnownMoments(), **options)
    return _best_threads(lambda: model.fit(unused_returns).weights_)


def _best_threads(work: Any) -> Timing:
    timings = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            time, result = once(work)
        timings.append(Timing(time, str(threads), result))
    return min(timings, key=lambda timing: timing.seconds)


def disagreement(frontier: fw.Frontier, mean: Any, std: Any) -> str:
    """How far a peer's points are from our frontier. Stops the benchmark if that is too far."""
    bottom, top = frontier.min_variance(), frontier.max_return()
    ours = frontier.at(mean=np.clip(mean, bottom.mean, top.mean))
    gap = np.abs(ours.variance - std**2).max() / top.variance
    if not gap <= AGREEMENT:
        raise SystemExit(f"The answers differ by {gap:.1e} of the greatest variance.")
    return f"{gap:.0e}"
