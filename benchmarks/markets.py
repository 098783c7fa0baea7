"""The problems that are timed, as arguments of `fw.solve`."""

import os
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

import frontier_widget as fw

Arguments = dict[str, Any]
SHAPES = ("long only", "capped", "sectors")
MOSTLY_FREE = ("short sales", "benchmark")


def _factor_model(rng: np.random.Generator, n: int, k: int) -> tuple[Any, Any, Any]:
    """Monthly returns: a market factor, weaker others, and 4 to 12 % of own risk."""
    loadings = 0.015 * rng.standard_normal((n, k))
    loadings[:, 0] = 0.04 + 0.012 * rng.standard_normal(n)
    return 0.01 + 0.006 * rng.standard_normal(n), loadings, rng.uniform(0.04, 0.12, n) ** 2


@lru_cache(maxsize=1)
def _sample_moments(n: int) -> Arguments:
    rng, periods = np.random.default_rng(0), 2 * n + 20
    mean, loadings, specific = _factor_model(rng, n, 10)
    returns = rng.standard_normal((periods, 10)) @ loadings.T
    returns += mean + np.sqrt(specific) * rng.standard_normal((periods, n))
    return {"mean": returns.mean(axis=0), "cov": np.cov(returns, rowvar=False)}


def dense(n: int, shape: str = "long only") -> Arguments:
    """Sample moments. "capped" has a cap of 2 %; "sectors" also keeps ten within 7.5 to 12.5 %."""
    if shape == "short sales":
        return _sample_moments(n) | {"lower": -0.3, "upper": 0.5}
    if shape == "benchmark":
        return _sample_moments(n) | {"benchmark": np.full(n, 1 / n)}
    arguments = _sample_moments(n) | {"upper": 1.0 if shape == "long only" else 0.02}
    if shape == "sectors":
        members = np.eye(10)[:, np.arange(n) % 10]
        arguments |= {
            "A_ub": np.vstack([members, -members]),
            "b_ub": np.repeat([0.125, -0.075], 10),
        }
    return arguments


def factored(n: int) -> Arguments:
    mean, loadings, specific = _factor_model(np.random.default_rng(0), n, 30)
    return {"mean": mean, "cov": fw.FactorCovariance(loadings, specific), "upper": 1.0}


def sp500() -> Arguments | None:
    folder = Path(os.environ.get("FRONTIER_REFERENCE_DATA", "")) / "sp500"
    if not folder.is_dir():
        print("(S&P 476 is left out: FRONTIER_REFERENCE_DATA has no sp500 folder.)")
        return None
    mean, cov = np.loadtxt(folder / "MRet476.txt"), np.loadtxt(folder / "Cov476.txt")
    return {"mean": mean, "cov": cov, "upper": 1.0}
