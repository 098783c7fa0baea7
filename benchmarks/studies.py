"""Resampling beside a loop over cvxcla, a backtest beside skfolio, and a study's memory."""

import os
from functools import partial
from pathlib import Path
from typing import Any

import cvxcla
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import frontier_widget as fw

from .measure import duration, heading, once, peak_bytes, row, seconds
from .peers import disagreement

DRAWS, ASSETS, PERIODS = 1000, 20, 120
_TIMED = 250  # of the draws in the loop over cvxcla, which costs the same for each
_GROUPS = np.eye(4)[:, np.arange(ASSETS) % 4]
SHAPES: dict[str, dict[str, Any]] = {
    "long only": {"upper": 1.0},
    "caps of 20 %": {"upper": 0.2},
    "caps, and four groups within 15 to 35 %": {
        "upper": 0.2,
        "A_ub": np.vstack([_GROUPS, -_GROUPS]),
        "b_ub": np.repeat([0.35, -0.15], 4),
    },
}


def main() -> None:
    resampling()
    backtest()
    memory()
    dragging()


def _returns(periods: int, assets: int, step: str = "ME") -> pd.DataFrame:
    """A market factor, and risks of their own."""
    rng = np.random.default_rng(0)
    own = rng.normal(0.008, 0.06, (periods, assets)) * rng.uniform(0.5, 1.5, assets)
    market = rng.normal(0, 0.04, (periods, 1)) * rng.uniform(0.3, 1.6, assets)
    return pd.DataFrame(own + market, pd.date_range("1990", periods=periods, freq=step))


def _cla(mean: Any, cov: Any, limits: dict[str, Any]) -> Any:
    n = len(mean)
    return cvxcla.CLA(
        mean=mean, covariance=cov, a=np.ones((1, n)), b=np.ones(1), lower_bounds=np.zeros(n),
        upper_bounds=np.full(n, limits["upper"]), g=limits.get("A_ub"), h=limits.get("b_ub"),
    )  # fmt: skip


def _loop_over_cvxcla(returns: Any, limits: dict[str, Any]) -> int:
    """Draw, estimate and trace, without a band. Returns the number of draws that it fails on."""
    rng, failed = np.random.default_rng(0), 0
    for _ in range(_TIMED):
        drawn = returns[rng.integers(PERIODS, size=PERIODS)]
        try:
            _cla(drawn.mean(axis=0), np.cov(drawn, rowvar=False), limits)
        except (ValueError, RuntimeError):
            failed += 1
    return failed


def _band(returns: pd.DataFrame, limits: dict[str, Any]) -> pd.DataFrame:
    return fw.resample(fw.Sample(returns), DRAWS, **limits).band()


def resampling() -> None:
    heading(
        f"{DRAWS:,} draws of {ASSETS} assets over {PERIODS} periods, with estimation and the band",
        "Limits", "Ours", f"A loop over cvxcla (timed on {_TIMED})", "Ratio", "Its failures",
        "Difference in variance",
    )  # fmt: skip
    returns = _returns(PERIODS, ASSETS)
    for name, limits in SHAPES.items():
        with threadpool_limits(1):  # the best for both at this size
            ours = seconds(partial(_band, returns, limits))
            theirs, failed = once(partial(_loop_over_cvxcla, returns.to_numpy(), limits))
        theirs *= DRAWS / _TIMED
        study = fw.resample(fw.Sample(returns), 1, **limits)
        problem = study.problems[0]
        corners = _cla(problem.mean, problem.cov, limits).turning_points
        points = problem.evaluate([corner.weights for corner in corners])
        gap = disagreement(study.frontiers[0], points.mean, points.std)
        row(name, duration(ours), duration(theirs), f"{theirs / ours:.0f} x", failed, gap)


def backtest() -> None:
    from skfolio.model_selection import WalkForward, cross_val_predict
    from skfolio.optimization import MeanRisk

    path = Path(os.environ.get("FRONTIER_REFERENCE_DATA", ""), "user-files", "ind49_m_vw_rets.csv")
    if path.is_file():
        name, returns = "49 industries", fw.read_returns(path).dropna()
    else:
        name, returns = "49 simulated assets", _returns(594, 49).add_prefix("S")
    heading(
        f"A backtest of {name} through {len(returns) - PERIODS} windows of {PERIODS} months",
        "Ours: the whole frontier", "skfolio: minimum variance", "Ratio", "Difference in returns",
    )  # fmt: skip
    folds = WalkForward(test_size=1, train_size=PERIODS)
    with threadpool_limits(1):
        ours = seconds(lambda: fw.backtest(fw.Sample(returns), PERIODS).summary())
        theirs, walked = once(lambda: cross_val_predict(MeanRisk(), returns, cv=folds))
    earned = fw.backtest(fw.Sample(returns), PERIODS).returns["min_variance"].to_numpy()
    gap = np.abs(earned - np.asarray(walked.returns)).max()
    row(duration(ours), duration(theirs), f"{theirs / ours:.0f} x", f"{gap:.0e}")


def memory() -> None:
    heading(
        "Peak memory of a study and its band, for 60 assets over 240 periods with caps of 5 %",
        "Draws", "Peak", "The draws' covariances would take",
    )  # fmt: skip
    sample = fw.Sample(_returns(240, 60))
    for draws in (250, 1000, 4000):
        peak = peak_bytes(lambda draws=draws: fw.resample(sample, draws, upper=0.05).band())
        row(f"{draws:,}", f"{peak / 1e6:.0f} MB", f"{8 * draws * 60**2 / 1e6:.0f} MB")


def dragging() -> None:
    heading("Other dates for a sample of 50 assets over 2,500 days", "Shrinkage", "replace")
    returns = _returns(2500, 50, "B") / 5
    for shrinkage in (None, "ledoit_wolf", "constant_correlation"):
        sample = fw.Sample(100 * (1 + returns).cumprod(), shrinkage=shrinkage)
        row(shrinkage, duration(seconds(partial(sample.replace, start="1991-06"))))


if __name__ == "__main__":
    main()
