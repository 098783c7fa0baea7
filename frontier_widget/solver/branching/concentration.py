"""A stronger bound than the relaxation: a few assets cannot diversify their own risk away.

Write Σ = Q + D, with D diagonal and Q still positive definite, and let s be the square roots of D
on the free assets. If at most k of those are held, Cauchy and Schwarz give x'Dx >= (s'x)² / k,
whatever signs s is given. So no such portfolio has less variance than under Σ - D + ss'/k. That is
an ordinary covariance, and its frontier is traced like any other.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array, Indices
from ..covariance import Covariance, DenseCovariance, FactorCovariance
from ..market import Market
from .decisions import Decisions

_KEPT = 0.02  # the share of D that is left in Q, to keep Q well conditioned
_LEAST_OWN_RISK = 1e-6  # of its variance: an asset that others replicate closer gives no bound
_MOST_FITTED = 250  # assets: the fit costs their cube
_IDLE_WEIGHT = 1e-3  # of the whole, for an asset that the relaxation does not hold, but might
_BARRIERS = (0.3, 0.06, 0.012)  # each is the share of the optimum that its solution may miss
_NEWTON_STEPS = 8  # at most, for each barrier
_CENTRED = 2.0  # the squared Newton decrement at which to go on to the next barrier


class Concentrated(NamedTuple):
    """A problem whose frontier, once moved by `mean` and `variance`, is the bound."""

    market: Market
    benchmark: Array | None
    mean: float = 0.0
    variance: float = 0.0


def own_risks(cov: Covariance, decisions: Decisions, weights: Array) -> Array | None:
    """The roots of a D that suits portfolios like `weights`, and holds under `decisions`.

    None if the covariance is singular, so that there is none.
    """
    if isinstance(cov, FactorCovariance):
        return np.sqrt((1 - _KEPT) * cov.specific) if cov.definite else None
    assets = _risky(cov, decisions)
    std = np.sqrt(cov.variances[assets])
    precision = _inverse(cov.block(assets, assets) / np.outer(std, std))
    if precision is None or precision.diagonal().max() * _LEAST_OWN_RISK > 1:
        return None
    sizes = np.abs(weights[assets])
    worth = (sizes + _IDLE_WEIGHT * (sizes.sum() or 1.0)) * std
    free = np.flatnonzero(decisions.free[assets])
    if not len(free):
        return None
    if len(free) > _MOST_FITTED:  # after those held come the ones that would hedge them best
        free = free[np.lexsort((cov.times(weights)[assets][free], -sizes[free]))[:_MOST_FITTED]]
    roots = np.zeros(len(weights))
    diagonal = _greatest_diagonal(precision[np.ix_(free, free)], worth[free])
    roots[assets[free]] = np.sqrt((1 - _KEPT) * diagonal) * std[free]
    return roots


def signed(roots: Array, decisions: Decisions, weights: Array) -> Array:
    """The vector s for these decisions, with the signs of `weights`."""
    is_short = (weights < 0) | (decisions.upper <= 0)
    return np.where(is_short, -roots, roots) * decisions.free


def added_variance(s: Array, room: int, weights: Array) -> float:
    """What the bound adds to the variance of `weights`. Below 0, the relaxation is stronger."""
    parts = s * weights
    return float(parts.sum() ** 2 / room - parts @ parts)


def concentrated(
    market: Market, benchmark: Array | None, decisions: Decisions, s: Array
) -> Concentrated:
    """The problem with Σ - D + ss'/k for Σ."""
    cov, factor = market.cov, s / np.sqrt(decisions.room)
    if isinstance(cov, FactorCovariance):
        changed: Covariance = FactorCovariance(np.c_[cov.exposures, factor], cov.specific - s * s)
    else:
        matrix = np.multiply.outer(factor, factor)
        matrix += cov.matrix
        matrix.flat[:: len(s) + 1] -= s * s
        changed = DenseCovariance(matrix, cov.definite)
    if benchmark is None:
        return Concentrated(replace(market, cov=changed), None)
    # Only x'Σx changes, not the terms in the benchmark, so the square is completed anew.
    pull = cov.times(benchmark)
    centre = _solved(changed, _risky(cov, decisions), pull)
    moved = centre - benchmark
    return Concentrated(replace(market, cov=changed), centre, moved @ market.mean, -moved @ pull)


def _risky(cov: Covariance, decisions: Decisions) -> Indices:
    """The assets that may be held, but for cash."""
    is_risky = cov.variances > np.finfo(float).eps ** 2 * cov.variances.max()
    return np.flatnonzero((decisions.free | decisions.taken) & is_risky)


def _solved(cov: Covariance, assets: Indices, vector: Array) -> Array:
    """The weights in `assets` whose covariance with each of those is `vector`."""
    weights, vector = np.zeros(len(vector)), vector[assets]
    if isinstance(cov, FactorCovariance):  # by Woodbury's identity
        exposures, specific = cov.exposures[assets], cov.specific[assets]
        scaled = exposures / specific[:, None]
        core = np.eye(exposures.shape[1]) + exposures.T @ scaled
        weights[assets] = vector / specific - scaled @ np.linalg.solve(core, vector @ scaled)
    else:
        weights[assets] = np.linalg.solve(cov.block(assets, assets), vector)
    return weights


def _greatest_diagonal(precision: Array, worth: Array) -> Array:
    """Roughly the d with the greatest worth'√d for which 1/precision - diag(d) stays definite.

    Newton's method on a logarithmic barrier. Every step is checked, so any result is valid.
    """
    scale = np.sqrt(precision.diagonal())
    unit = precision / np.outer(scale, scale)
    d = np.full(len(worth), 0.9 / np.abs(unit).sum(axis=1).max()) / scale**2  # by Gershgorin
    matrix = _inverse(precision)
    if matrix is None or (inverse := _inverse(matrix - np.diag(d))) is None:
        return np.zeros(len(d))
    for share in _BARRIERS:
        for _ in range(_NEWTON_STEPS):
            gain = worth / np.sqrt(d)
            gain *= len(d) / (2 * share * (gain @ d))
            gradient, hessian = gain - inverse.diagonal(), inverse * inverse
            hessian.flat[:: len(d) + 1] += gain / (2 * d)
            step = lapack.dposv(hessian, gradient, overwrite_a=1)[1]
            decrement = step @ gradient
            if not decrement > _CENTRED:
                break
            step /= max(1.0, np.sqrt(decrement) / 4, -2 * (step / d).min())
            while (ahead := _inverse(matrix - np.diag(d + step))) is None:
                step /= 3
            d, inverse = d + step, ahead
    return d


def _inverse(matrix: Array) -> Array | None:
    """None unless `matrix` is positive definite."""
    if not matrix.size:
        return None
    factor, failed = lapack.dpotrf(matrix)
    if failed:
        return None
    inverse_factor = lapack.dtrtri(factor, overwrite_c=1)[0]
    return inverse_factor @ inverse_factor.T
