"""A problem's estimates with the user's own figures laid over them."""

from collections.abc import Mapping
from math import sqrt

import numpy as np

from ....arrays import Array, Indices
from ....errors import InputError
from ....solver import FactorCovariance, Problem
from .correlation_range import allowed_range, is_valid, rounded_inwards
from .edits import Edits, Pair, among

MOST_CORRELATED = 2_000  # assets; an edit forms their whole matrix, and factorises it


def risks(problem: Problem) -> Array:
    return np.sqrt(problem.market.cov.variances)


def correlations(problem: Problem, chosen: Indices | None = None) -> Array:
    """Of all assets, or of the `chosen` ones. A riskless asset's are 0."""
    chosen = np.arange(len(problem.assets)) if chosen is None else chosen
    std = risks(problem)[chosen]
    scale = np.divide(1, std, out=np.zeros(len(std)), where=std > 0)
    matrix = problem.market.cov.block(chosen, chosen) * np.outer(scale, scale)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def with_edits(
    problem: Problem, estimated: Problem, edits: Edits, earlier: Edits
) -> tuple[Problem, list[str]]:
    """`problem` on the `estimated` moments with the `edits`, and remarks on any that gave way.

    A new edit that makes no valid matrix is refused. One of the `earlier` edits may have been valid
    only beside another estimate; it then gives way as far as it must.
    """
    edits, earlier = among(edits, problem.assets), among(earlier, problem.assets)
    universe, remarks = problem.market.universe, list[str]()
    mean = universe.vector(edits.get("mean", {}), "mean", estimated.mean)
    old_std = risks(estimated)
    std = universe.vector(edits.get("std", {}), "std", old_std)
    cov = estimated.cov
    if "correlation" in edits:
        if len(std) > MOST_CORRELATED:
            raise InputError(
                f"Correlations can be edited among up to {MOST_CORRELATED:,} assets, not "
                f"{len(std):,}. Leave some out."
            )
        matrix = _Correlations(estimated)
        remarks = matrix.edit(edits["correlation"], earlier.get("correlation", {}))
        cov = matrix.values * np.outer(std, std)
    elif "std" in edits:
        cov = _rescaled(cov, old_std, std)
    return problem.with_moments(mean, cov), remarks


def _rescaled(cov: Array | FactorCovariance, old: Array, new: Array) -> Array | FactorCovariance:
    """Other risks with the same correlations. An asset that had no risk gets one of its own."""
    ratio = np.divide(new, old, out=np.zeros(len(old)), where=old > 0)
    own = np.where(old > 0, 0.0, new**2)
    if isinstance(cov, FactorCovariance):
        specific = cov.specific * ratio**2 + own
        return FactorCovariance(cov.loadings * ratio[:, None], specific, cov.factor_cov)
    return cov * np.outer(ratio, ratio) + np.diag(own)


class _Correlations:
    def __init__(self, estimated: Problem) -> None:
        self._universe = estimated.market.universe
        self._estimates = correlations(estimated)
        self.values = self._estimates

    def edit(self, wanted: Mapping[Pair, float], earlier: Mapping[Pair, float]) -> list[str]:
        if self._try(wanted):
            return []
        remarks = {} if self._try(earlier) else self._approach(earlier)
        changes = {pair: value for pair, value in wanted.items() if earlier.get(pair) != value}
        changes |= {p: self._estimates[self._place(p)] for p in earlier if p not in wanted}
        if not self._try(changes):
            for pair, value in changes.items():
                if not self._try({pair: value}):
                    raise InputError(self._refusal(pair, value))
        return [remark for pair, remark in remarks.items() if pair not in changes]

    def _place(self, pair: Pair) -> tuple[int, int]:
        i, j = self._universe.positions(pair, "correlation").tolist()
        return i, j

    def _try(self, changes: Mapping[Pair, float]) -> bool:
        trial = self.values.copy()
        for pair, value in changes.items():
            i, j = self._place(pair)
            trial[i, j] = trial[j, i] = value
        if is_kept := all(abs(value) <= 1 for value in changes.values()) and is_valid(trial):
            self.values = trial
        return is_kept

    def _range(self, pair: Pair) -> tuple[float, float] | None:
        return rounded_inwards(*allowed_range(self.values, *self._place(pair)))

    def _approach(self, wanted: Mapping[Pair, float]) -> dict[Pair, str]:
        remarks = {}
        for pair, value in wanted.items():
            if not self._try({pair: value}):
                if (ends := self._range(pair)) is not None:
                    self._try({pair: min(max(value, ends[0]), ends[1])})
                remarks[pair] = (
                    f"Your correlation of {value:g} for {' and '.join(pair)} does not fit this "
                    f"estimate, so the nearest that does is used: "
                    f"{self.values[self._place(pair)]:.3g}."
                )
        return remarks

    def _refusal(self, pair: Pair, value: float) -> str:
        subject, ends = f"The correlation of {' and '.join(pair)}", self._range(pair)
        if ends is None:
            return (
                f"{subject} can only be {self.values[self._place(pair)]:.3g}: the other assets "
                "replicate one of them, as happens with more assets than periods. Use fewer "
                "assets, or an estimator with shrinkage."
            )
        allowed = f"{subject} must be from {ends[0]:zg} to {ends[1]:zg}, not {value:g}."
        if abs(value) > 1:
            return allowed
        return f"{allowed} Beside the other correlations, some mix would have a negative variance."


def figures_at(problem: Problem, asset: int, std: float, mean: float) -> tuple[float, float]:
    """The risk and return that put an asset's marker at this point of the plot, or nearest it.

    A marker shows the whole budget in that asset, less any benchmark and costs.
    """
    active = np.zeros(len(problem.assets)) if problem.benchmark is None else -problem.benchmark
    weight, active[asset] = (problem.budget or 1.0) + active[asset], 0.0
    if not weight:
        raise InputError(
            f"{problem.assets[asset]} is the whole benchmark, so its marker cannot move. "
            "Type its return and risk under Assumptions."
        )
    own_mean = problem.mean[asset] + (mean - problem.single_assets().mean[asset]) / weight
    # With s its weight times its risk, the marker's variance is s² + 2 s shared + that of the rest.
    with_rest, old_std = problem.market.cov.times(active), risks(problem)[asset]
    shared = with_rest[asset] / old_std if old_std else 0.0
    reach = sqrt(max(shared**2 - active @ with_rest + max(std, 0.0) ** 2, 0.0))
    return max(reach / abs(weight) - shared / weight, 0.0), float(own_mean)
