"""Frontiers of a few holdings: beside skfolio with SCIP, and on the OR-Library's markets."""

import os
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import frontier_widget as fw

from .measure import duration, heading, median_of, once, row, seconds

DOTS = 30
SOLVER_TOLERANCE = 1e-3  # of std: SCIP may pass a limit, and so our frontier, by this much


def main() -> None:
    folder = Path(os.environ.get("FRONTIER_REFERENCE_DATA", ""))
    if not (folder / "or-library").is_dir():
        print("(A few holdings is left out: FRONTIER_REFERENCE_DATA has no or-library folder.)")
        return
    beside_skfolio(folder / "user-files" / "stock_prices.csv")
    heading("10 assets at 1 % or more", "Market", "Assets", "Time", "Pieces", "Gap")
    for name in ("port1", "port5", "port3"):
        moments = fw.read_moments(folder / "or-library" / f"{name}.txt")
        solve = partial(_quietly, fw.Problem(*moments, max_assets=10, min_weight=0.01))
        time, frontier = once(solve)
        if time < 1:
            time = median_of(lambda solve=solve: once(solve)[0], time)
        gap = f"{frontier.gap:.2%}" if frontier.gap else "proved"
        row(name, len(frontier.assets), duration(time), len(frontier.pieces), gap)


def beside_skfolio(path: Path) -> None:
    """Our whole frontier and its dots, against one mixed-integer programme a dot."""
    from skfolio.optimization import MeanRisk

    with warnings.catch_warnings(action="ignore"):
        returns = fw.read_returns(path).dropna()
    mean, cov = returns.mean(), returns.cov()

    def ours() -> Any:
        frontier = _quietly(fw.Problem(mean, cov, max_assets=5, min_weight=0.05))
        return frontier, frontier.dots("mean", DOTS).weights

    model = MeanRisk(
        efficient_frontier_size=DOTS, cardinality=5, threshold_long=0.05, solver="SCIP"
    )
    their_time, weights = once(lambda: model.fit(returns).weights_)
    time, (frontier, _) = seconds(ours), ours()
    theirs = fw.Problem(mean, cov).evaluate(weights)
    excess = _excess_risk(frontier, theirs)
    assert frontier.gap == 0 and excess.min() > -SOLVER_TOLERANCE, "skfolio beat the frontier"
    heading(
        f"5 of {len(mean)} stocks at 5 % or more, {DOTS} dots",
        "Package", "Time", "Ratio", "Greatest excess of std",
    )  # fmt: skip
    row("frontier-widget", duration(time), "1", "0")
    row(
        "skfolio with SCIP", duration(their_time), f"{their_time / time:.0f}", f"{excess.max():.2%}"
    )


def _excess_risk(frontier: fw.Frontier, theirs: fw.Portfolios) -> Any:
    """A hair below each of their returns, lest their tolerance carry one across a jump."""
    bottom, top = frontier.min_variance().mean, frontier.max_return().mean
    means = np.clip(theirs.mean - 1e-5 * (top - bottom), bottom, top)
    return theirs.std / frontier.at(mean=means).std - 1


def _quietly(problem: fw.Problem) -> fw.Frontier:
    with warnings.catch_warnings(action="ignore"):
        return problem.solve(progress=lambda share: None)


if __name__ == "__main__":
    main()
