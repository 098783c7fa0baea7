"""The many histories of a study: drawn or cut on demand, the same wherever and whenever."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Mask
from ..data.estimation.estimator import Estimator
from ..data.notes import Notes
from ..solver import FactorCovariance, Problem

# The random numbers of normal draws lie this far apart in one sequence. As in NumPy's own jumps,
# it is the golden ratio's share of the period.
_STRIDE = 0x9E3779B97F4A7C15F39CC0605CEDC835
_IN_CACHE = 100_000  # so many returns are estimated at a time
_REDUNDANT = 1e-12  # a smaller eigenvalue of the correlations is rounding error


@dataclass(frozen=True, eq=False)
class Histories(ABC):
    """`count` histories of `periods` returns, each to be estimated and put into `problem`."""

    problem: Problem
    estimator: Estimator
    count: int
    periods: int

    @abstractmethod
    def returns(self, numbers: range) -> tuple[Array, Array]:
        """The returns of these histories, one after another, and the weights of their periods."""

    @property
    def has_gaps(self) -> bool:
        """Whether a history may lack some returns."""
        return False

    def moments(self, numbers: range) -> tuple[Array, Array]:
        """The means and full covariances of histories without gaps."""
        assets = self.problem.assets
        means, covs = (np.empty((len(numbers), *[len(assets)] * axes)) for axes in (1, 2))
        size = max(_IN_CACHE // (self.periods * len(assets)), 1)
        for first in range(0, len(numbers), size):
            part = slice(first, first + size)
            returns, weights = self.returns(numbers[part])
            mean, cov = self.estimator.moments(returns, weights, assets, Notes())
            means[part], covs[part] = mean, np.asarray(cov)
        return means, covs

    def problem_of(self, number: int) -> Problem:
        """The problem that one history poses."""
        returns, weights = self.returns(range(number, number + 1))
        return self._posed_by(returns[0], weights.reshape(-1))

    def _posed_by(self, returns: Array, weights: Array) -> Problem:
        moments = self.estimator.moments(returns, weights, self.problem.assets, Notes())
        return self.problem.with_moments(*moments)


@dataclass(frozen=True, eq=False)
class _Rows(Histories):
    """Histories that are made of the rows of `table`."""

    table: Array

    @property
    def has_gaps(self) -> bool:
        return self.estimator.keeps_gaps and bool(np.isnan(self.table).any())


@dataclass(frozen=True, eq=False)
class Bootstrap(_Rows):
    """Rows drawn with replacement, in runs of `block` that go on from the last to the first."""

    seed: int
    block: int

    def returns(self, numbers: range) -> tuple[Array, Array]:
        """See `Histories.returns`. A row keeps the weight that it has in the original."""
        runs, size = -(-self.periods // self.block), len(self.table)
        bits = np.random.PCG64DXSM(self.seed).advance(numbers.start * runs)
        starts = (np.random.Generator(bits).random((len(numbers), runs, 1)) * size).astype(np.intp)
        rows = (starts + np.arange(self.block)).reshape(len(numbers), -1)[:, : self.periods]
        weights = self.estimator.weights(size).take(rows, mode="wrap")
        return self.table.take(rows, axis=0, mode="wrap"), weights


@dataclass(frozen=True, eq=False)
class Normal(Histories):
    """Independent normal returns, of the covariance `root @ root.T + diag(own_std²)` a period."""

    seed: int
    root: Array
    own_std: Array | None

    @classmethod
    def of(
        cls, problem: Problem, estimator: Estimator, count: int, periods: int, seed: int
    ) -> "Normal":
        """Draws from the problem's own moments."""
        cov, scale = problem.cov, estimator.periods_per_year**-0.5
        if isinstance(cov, FactorCovariance):
            root, own_std = scale * cov.exposures, scale * np.sqrt(cov.specific)
            return cls(problem, estimator, count, periods, seed, root, own_std)
        std = np.sqrt(problem.market.cov.variances)
        divisor = np.where(std > 0, std, 1.0)
        values, vectors = np.linalg.eigh(cov / np.outer(divisor, divisor))
        # The symmetric root does not depend on the signs or the order of the eigenvectors.
        root = vectors * np.sqrt(np.where(values > _REDUNDANT, values, 0.0)) @ vectors.T
        return cls(problem, estimator, count, periods, seed, scale * std[:, None] * root, None)

    def returns(self, numbers: range) -> tuple[Array, Array]:
        """See `Histories.returns`."""
        assets, factors = self.root.shape
        width = factors if self.own_std is None else factors + assets
        shocks, bits = np.empty((len(numbers), self.periods, width)), np.random.PCG64DXSM(self.seed)
        random, origin = np.random.Generator(bits), bits.state
        for number, own in zip(numbers, shocks, strict=True):
            bits.state = origin
            bits.advance(number * _STRIDE % 2**128)
            random.standard_normal(out=own)
        returns = shocks[..., :factors] @ self.root.T
        if self.own_std is not None:
            returns += shocks[..., factors:] * self.own_std
        returns += self.problem.mean / self.estimator.periods_per_year
        return returns, self.estimator.weights(self.periods)


@dataclass(frozen=True, eq=False)
class Windows(_Rows):
    """Runs of consecutive rows, each `step` later than the one before."""

    step: int

    def returns(self, numbers: range) -> tuple[Array, Array]:
        """See `Histories.returns`."""
        rows = self.step * np.array(numbers)[:, None] + np.arange(self.periods)
        return self.table[rows], self.estimator.weights(self.periods)

    def presence(self) -> Mask:
        """For each window and asset, whether there are the two returns that an estimate needs."""
        known = np.cumsum(np.vstack([np.zeros_like(self.table[0]), ~np.isnan(self.table)]), axis=0)
        first = self.step * np.arange(self.count)
        return known[first + self.periods] - known[first] >= 2

    def _posed_by(self, returns: Array, weights: Array) -> Problem:
        """Assets that the window knows nothing of are pinned at 0."""
        is_absent = np.count_nonzero(~np.isnan(returns), axis=0) < 2
        if is_absent.all() or not is_absent.any():
            return super()._posed_by(returns, weights)
        assets, present = np.array(self.problem.assets), np.flatnonzero(~is_absent)
        found = self.estimator.moments(
            returns[:, present], weights, assets[present].tolist(), Notes()
        )
        pinned = dict.fromkeys(assets[is_absent].tolist(), 0.0)
        problem = self.problem.with_moments(*_among_zeros(*found, is_absent))
        return problem.replace(lower=pinned, upper=pinned)


def _among_zeros(
    mean: Array, cov: Array | FactorCovariance, is_absent: Mask
) -> tuple[Array, Array | FactorCovariance]:
    def spread(values: Array) -> Array:
        whole = np.zeros((len(is_absent), *values.shape[1:]))
        whole[~is_absent] = values
        return whole

    if isinstance(cov, np.ndarray):
        return spread(mean), spread(spread(cov).T)
    return spread(mean), FactorCovariance(spread(cov.loadings), spread(cov.specific))
