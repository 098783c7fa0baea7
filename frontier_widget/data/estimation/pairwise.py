"""Each pair's covariance over the periods, and about the means, that the two share."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...solver.covariance import nearest_covariance
from ..notes import Notes
from .constant_correlation import constant_correlation
from .deviations import Deviations
from .ledoit_wolf import identity_target
from .target import ratio

_ROUNDING = 1e-12  # a smaller repair, relative to the matrix, is none


def pairwise(
    returns: Array,
    deviations: Deviations,
    shrinkage: object,
    assets: Sequence[Hashable],
    notes: Notes,
) -> Array:
    """The covariance of returns with gaps, shrunk if asked, and repaired if need be."""
    known, weights = 1.0 - np.isnan(returns), deviations.weights[:, None]
    if len(apart := np.argwhere(known.T @ known < 2)):
        one, other = (assets[i] for i in apart[0])
        raise InputError(
            f"{one} and {other} share fewer than two periods. Leave one of them out, or pass "
            'missing="fill".'
        )
    centred = np.nan_to_num(returns - deviations.mean) * (deviations.variances > 0)
    shares = known.T @ (weights * known)
    periods = shares**2 / (known.T @ (weights**2 * known))
    offsets = (weights * centred).T @ known / shares
    cov = (weights * centred).T @ centred / shares - offsets * offsets.T
    pairs = np.outer(deviations.is_risky, deviations.is_risky)
    if shrinkage is None:
        return _repaired(cov * ratio(periods, periods - 1), notes)
    if shrinkage == "ledoit_wolf":
        errors = ((weights * centred**2).T @ centred**2 / shares - cov**2) / periods
        norm, error = np.sum([cov**2, errors], axis=(1, 2), where=pairs)
        target = identity_target(deviations.variances, deviations.is_risky, norm, error)
    else:
        target = constant_correlation(deviations)
        np.fill_diagonal(pairs, False)  # filling the gaps weakened the target's correlation
        total = ratio(cov, np.outer(target.std, target.std))[pairs].sum(axis=0)
        target = replace(target, correlation=ratio(total, pairs.sum()))
    notes.add(str(target))
    return _repaired(target.blended(cov), notes)


def _repaired(cov: Array, notes: Notes) -> Array:
    cov = (cov + cov.T) / 2
    repaired, distance = nearest_covariance(cov)
    if distance < _ROUNDING:
        notes.add("Each covariance uses the periods that its pair shares; no repair was needed.")
        return cov
    notes.warn(
        "The pairwise covariances made no valid matrix, so it was repaired: the nearest valid one "
        f"differs by {distance:.2g} of its norm."
    )
    is_moving = cov.diagonal() > 0
    return repaired * np.outer(is_moving, is_moving)
