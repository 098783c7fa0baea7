"""A stronger bound than the relaxation: a few assets cannot diversify their own risk away.

Write Σ = Q + D, with D diagonal and Q still positive definite. Let s be the square roots of D on
the free assets, and v = s|x|. If at most k of those assets are held, then for every level τ

    x'Dx >= Σ (2 τ v + (v - τ)⁺²) - k τ²,

as each held asset's term is at most v² + τ². This is the perspective relaxation. At its best τ the
right side is convex and piecewise quadratic in x, so its frontier is traced like any other. It is
never below x'Dx, and equals it where no more than k are held.

The bounds give a row as well: each free weight over its bound is at most 1, so their sum is at
most k.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array, Indices, Mask
from ..covariance import Covariance, DenseCovariance, FactorCovariance
from ..market import Market
from .decisions import Decisions

_KEPT = 0.02  # the share of D that is left in Q, to keep Q well conditioned
_LEAST_OWN_RISK = 1e-6  # of its variance: an asset that others replicate closer gives no bound
CHEAP_FIT, _MOST_FITTED = 120, 500  # assets; a fit of D costs their cube
_IDLE_WEIGHT = 3e-3  # of the whole, for an asset that the relaxation does not hold, but might
_BARRIERS = (0.3, 0.06, 0.012)  # each is the share of the optimum that its solution may miss
_FIRST_SHARE = 0.9  # of a diagonal that Gershgorin's circles show to be safe
_BOLDEST, _RETREAT = 4.0, 3.0  # the longest step, in the Hessian's norm; what shortens a failed one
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
    assets = _risky(cov, decisions)
    if isinstance(cov, FactorCovariance):
        return np.sqrt((1 - _KEPT) * cov.specific) if cov.has_own_risk[assets].all() else None
    std = np.sqrt(cov.variances[assets])
    precision = _inverse(cov.block(assets, assets) / np.outer(std, std))
    if precision is None or precision.diagonal().max() * _LEAST_OWN_RISK > 1:
        return None
    sizes = np.abs(weights[assets])
    # The root spreads D wider than these weights would, as the nodes to come will have others.
    worth = np.sqrt(sizes + _IDLE_WEIGHT * (sizes.sum() or 1.0)) * std
    free = np.flatnonzero(decisions.free[assets])
    if not len(free):
        return None
    if len(free) > _MOST_FITTED:  # after those held come the ones that would hedge them best
        free = free[np.lexsort((cov.times(weights)[assets][free], -sizes[free]))[:_MOST_FITTED]]
    roots = np.zeros(len(weights))
    diagonal = _greatest_diagonal(precision[np.ix_(free, free)], worth[free])
    roots[assets[free]] = np.sqrt((1 - _KEPT) * diagonal) * std[free]
    return roots


def level(parts: Array, room: int) -> float:
    """The best τ for these v: the sum of the small ones, over the room that the large leave."""
    ordered = np.sort(parts).tolist()
    rest = sum(ordered)
    while room > 1 and ordered and ordered[-1] * room > rest:
        rest, room = rest - ordered.pop(), room - 1
    return max(rest, 0.0) / room


def added_variance(s: Array, room: int, weights: Array) -> float:
    """What the bound adds to the variance of `weights`: nothing, if they fit into the room."""
    parts = s * np.abs(weights)
    if np.count_nonzero(parts) <= room:
        return 0.0
    return float(parts.dot(np.maximum(level(parts, room) - parts, 0.0)))


def shares_of_room(decisions: Decisions, is_long: Mask, assets: Indices | slice) -> Array:
    """How much of one holding a unit of weight takes at least, on these sides of these assets."""
    bounds = np.where(is_long, decisions.upper[assets], decisions.lower[assets])
    return np.divide(decisions.free[assets], bounds, np.zeros(len(bounds)), where=bounds != 0)


def room_taken(decisions: Decisions, weights: Array) -> float:
    """How many holdings the free assets' bounds show these weights to take, at least."""
    return float(shares_of_room(decisions, weights > 0, slice(None)).dot(weights))


def concentrated(
    market: Market, benchmark: Array | None, decisions: Decisions, s: Array, weights: Array
) -> Concentrated:
    """A weaker bound that the general trace can follow, and that is as strong at `weights`.

    There the signs of x are known, and so are the large assets, whose s is cut down to the level.
    Then the new covariance is Σ - diag(s²) + ss'/k.
    """
    sizes = np.abs(weights)
    s = np.fmin(s, level(s * sizes, decisions.room) / sizes)
    is_short = (weights < 0) | (decisions.upper <= 0)
    cov = market.cov
    factor = np.where(is_short, -s, s) / np.sqrt(decisions.room)
    changed: Covariance
    if isinstance(cov, DenseCovariance):
        matrix = np.multiply.outer(factor, factor)
        matrix += cov.matrix
        matrix.flat[:: len(s) + 1] -= s * s
        changed = DenseCovariance(matrix, cov.definite)
    else:
        changed = FactorCovariance(np.c_[cov.exposures, factor], cov.specific - s * s)
    if benchmark is None:
        return Concentrated(replace(market, cov=changed), None)
    # Only x'Σx changes, not the terms in the benchmark, so the square is completed anew.
    pull = cov.times(benchmark)
    centre = _solved(changed, _risky(cov, decisions), pull)
    moved = centre - benchmark
    mean, variance = float(moved @ market.mean), -float(moved @ pull)
    return Concentrated(replace(market, cov=changed), centre, mean, variance)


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
    d = np.full(len(worth), _FIRST_SHARE / np.abs(unit).sum(axis=1).max()) / scale**2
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
            if not _CENTRED < decrement < np.inf:
                break
            step /= max(1.0, np.sqrt(decrement) / _BOLDEST, -2 * (step / d).min())
            while (ahead := _inverse(matrix - np.diag(d + step))) is None:
                step /= _RETREAT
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
