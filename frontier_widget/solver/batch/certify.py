"""Checks the trails of a family against its data, and makes frontiers of those that pass.

Every array here has a row a point, or a row a stretch: from point i to point i + 1. The optimality
conditions are linear along a stretch, so what holds at both its ends holds all the way.
"""

import numpy as np

from ...arrays import Array, Indices, Mask
from ...frontier.hyperbolas import Hyperbolas
from .bundle import Bundle
from .family import Family, Trail

_ERROR = 1e-11  # the most that a limit or an optimality condition may be missed by
_CLEAR = 1e-7  # a smaller price, step or variance is too near a tie to be sure of


def certified(family: Family, trail: Trail) -> tuple[Bundle, Indices]:
    """The frontiers that are optimal and unique at every point, and whose they are."""
    n, members = family.means.shape[1], trail.members
    weights = trail.solutions[:, :n]
    active = weights - family.benchmark
    active[np.abs(active) <= _ERROR] = 0.0  # cash, or the benchmark itself, has no risk at all
    gradients = _times_own(family.covs, active, members)
    means = np.einsum("pi,pi->p", active, family.given_means[members]) * family.unit
    variances = np.einsum("pi,pi->p", active, gradients)

    is_inner = members[:-1] == members[1:]
    is_last = is_inner & (np.diff(members, append=-1)[1:] != 0)
    travel = np.abs(np.diff(weights, axis=0)).max(axis=1)
    is_real = is_inner & (travel > _ERROR)
    noise = _ERROR * family.unit * np.abs(family.given_means).max(axis=1)[members[1:]]
    is_faulty = _is_faulty(family, trail, gradients, is_real, is_last)
    is_faulty |= is_real & ((travel < _CLEAR) | (np.diff(means) <= noise))

    is_sound = np.zeros(len(family.means), bool)
    is_sound[members[1:][is_real]] = True
    is_sound[members[1:][is_inner & is_faulty]] = False
    bottoms = np.flatnonzero(np.diff(members, prepend=-1))
    unhedged = (active[bottoms] ** 2 * np.einsum("bii->bi", family.covs)[members[bottoms]]).sum(1)
    is_sound[members[bottoms][variances[bottoms] < _CLEAR * unhedged]] = False

    low, high = _straight_runs(trail, np.flatnonzero(is_real & is_sound[members[1:]]), means, n)
    owners = members[low]
    slopes = trail.theta * family.slope_unit[members]
    variances *= family.variance_unit[members]
    tops = np.flatnonzero(np.diff(owners, append=-1))
    points = np.insert(low, tops + 1, high[tops])
    # A segment ends where the next begins, to the last digit.
    ends = points[np.arange(len(low)) + np.searchsorted(tops, np.arange(len(low))) + 1]
    curve = Hyperbolas(means[low], means[ends], variances[low], slopes[low], slopes[high])
    corners = _on_their_bounds(active[points] + family.benchmark, family)
    return Bundle(curve, np.r_[0, tops + 1], is_last[high[tops] - 1], corners), owners[tops]


def _times_own(matrices: Array, vectors: Array, members: Indices) -> Array:
    """Each vector times the matrix of its member."""
    place = np.arange(len(members)) - members.searchsorted(members)
    padded = np.zeros((len(matrices), place.max(initial=0) + 1, vectors.shape[1]))
    padded[members, place] = vectors
    return (padded @ matrices)[members, place]


def _is_faulty(
    family: Family, trail: Trail, gradients: Array, is_real: Mask, is_last: Mask
) -> Mask:
    """The stretches that break a limit, are not optimal, or may not be the only optimal ones."""
    n, lower, upper = gradients.shape[1], family.lower, family.upper
    weights, multipliers = trail.solutions[:, :n], trail.solutions[:, n:]
    levels = np.hstack([weights, weights @ family.rows.T])
    prices = np.hstack([gradients, -multipliers])
    prices[:, :n] += multipliers @ family.rows - trail.theta[:, None] * family.means[trail.members]
    prices[:, :n] += levels[:, n : n + 1] - family.benchmark.sum()  # the 1 added to the matrix
    slack = _ERROR * (1 + trail.theta[:, None])

    leaves_floor, leaves_cap = _either(levels > lower + _ERROR), _either(levels < upper - _ERROR)
    is_wrong = _either(~((lower - _ERROR <= levels) & (levels <= upper + _ERROR)))
    is_wrong |= (_either(prices > slack) & leaves_floor) | (_either(prices < -slack) & leaves_cap)
    is_wrong |= _either(np.isnan(prices))
    # A weight that rests on a bound without a price could move at no cost.
    is_resting = (trail.swept[:-1] == (np.arange(len(lower)) >= n)) & (lower < upper)
    is_tied = (is_resting & ~_either(np.abs(prices) > _CLEAR))[:, :n].any(axis=1)
    is_faulty = is_wrong.any(axis=1) | (is_real & is_tied)

    # The last stretch must stay so for ever: no limit comes nearer, and every price grows.
    last = np.flatnonzero(is_last)
    moves, growth = levels[last + 1] - levels[last], prices[last + 1] - prices[last]
    growth *= np.sign(prices[last + 1]) / np.diff(trail.theta)[last, None]
    nears = ((moves > _ERROR) & (upper < np.inf)) | ((moves < -_ERROR) & (lower > -np.inf))
    is_faulty[last] |= (nears | (is_resting[last] & (growth < _CLEAR))).any(axis=1)
    # A top is a vertex, unless returns tie there.
    swept = trail.swept[last]
    is_faulty[last] |= ~is_real[last] & (swept[:, :n].sum(axis=1) != swept[:, n:].sum(axis=1))
    return is_faulty


def _either(at_points: Mask) -> Mask:
    return at_points[:-1] | at_points[1:]


def _straight_runs(trail: Trail, real: Indices, means: Array, n: int) -> tuple[Indices, Indices]:
    """The first and last point of each run of stretches in one direction.

    Where limits repeat each other, one can take over from another without a bend.
    """
    theta, weights = trail.theta, trail.solutions[:, :n]
    width = theta[real + 1] - theta[real]
    pace = (means[real + 1] - means[real]) / width
    is_joined = (np.abs(np.diff(pace)) <= _CLEAR * pace[1:]) & (np.diff(trail.members[real]) == 0)
    pairs = np.flatnonzero(is_joined)
    below, above = (
        (weights[real[k] + 1] - weights[real[k]]) / width[k, None] for k in (pairs, pairs + 1)
    )
    is_joined[pairs] = np.abs(above - below).max(axis=1) <= _CLEAR * np.abs(above).max(axis=1)
    count = len(real)
    return real[np.r_[True, ~is_joined][:count]], real[np.r_[~is_joined, True][:count]] + 1


def _on_their_bounds(weights: Array, family: Family) -> Array:
    """In the user's units, and exactly on a bound where only rounding keeps them off it."""
    weights *= family.unit
    for bound in (family.limits.lower, family.limits.upper):
        if np.isfinite(bound).any():
            np.copyto(weights, bound, where=np.abs(weights - bound) <= _ERROR * family.unit)
    return weights
