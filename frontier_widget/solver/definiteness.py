"""Whether a matrix is a covariance, and the nearest one that is."""

from math import sqrt

import numpy as np
from scipy.linalg import eigh, lapack

from ..arrays import Array, Names
from ..errors import InputError, warn
from ..wording import listed

_TILE = 128
_ROUNDING = 1e-7  # in correlations: the most that counts as rounding
_ASYMMETRY = 1e-6  # in correlations: single precision, or seven printed digits
_SINGLE_ROUNDING = 1e-5  # in correlations: what a calculation in single precision can leave
_SINGLE_EPSILON = 1.2e-7
_SINGLE_RANGE = 1e-20  # variances further apart than this would underflow in single precision
_BLUR_LEVELS = 1e-14, 1e-11, 1e-9  # of arithmetic, and of about twelve and ten printed digits
_NEARLY_RISKLESS = 1e-5  # of the greatest variance: a riskless asset's zeros may be rounded too
_NO_VARIANCE = 1e-12  # of the greatest
_LEAST = 1e-290  # a variance whose product with the tolerances above is still not zero
_BLAMED = 0.1  # an asset is named if its part in a fault is this share of the largest


def checked_covariance(given: Array, labels: Names, name: str, repair: bool) -> tuple[Array, bool]:
    """A symmetric, semidefinite copy of `given`, and whether it is safely positive definite."""
    if given.flags.f_contiguous:
        given = given.T
    symmetric = _is_symmetric(given)
    # The copy's memory serves first as the factorisation's, so that there is never a second.
    copy = np.empty(given.shape)
    definite = symmetric and _is_definite(given, copy)
    if not definite:
        _require_finite(given, labels, name)
    if not symmetric:
        given = _symmetrised(given, labels, name)
        definite = _is_definite(given, copy)
    if definite or not (failed := _first_indefinite_minor(given, copy, _ROUNDING)):
        np.copyto(copy, given)
        return copy, definite
    was_single = np.array_equal(given, given.astype(np.float32))
    if was_single and not _first_indefinite_minor(given, copy, _SINGLE_ROUNDING):
        std = np.sqrt(np.maximum(given.diagonal(), _LEAST))
        scale = np.outer(std, std)  # as correlations, so that a small variance keeps its digits
        return nearest_covariance(given / scale)[0] * scale, False
    if not repair:
        raise InputError(_indefinite(given[:failed, :failed], labels, name))
    copy, distance = nearest_covariance(given)
    warn(
        f"{name} was not positive semidefinite, so the nearest matrix that is takes its place. "
        f"It moved by {distance:.3g} of its size (Frobenius norm); no entry moved by more than "
        f"{np.abs(copy - given).max():.3g}."
    )
    return copy, False


def nearest_covariance(matrix: Array) -> tuple[Array, float]:
    """The nearest semidefinite matrix in the Frobenius norm, and its relative distance."""
    values, vectors = np.linalg.eigh(matrix)
    root = vectors[:, values > 0] * np.sqrt(values[values > 0])
    distance = np.linalg.norm(values[values < 0]) / (np.linalg.norm(values) or 1.0)
    return root @ root.T, float(distance)


def _strips(n: int) -> list[tuple[slice, slice]]:
    """The rows and columns of strips that cover the upper triangle."""
    return [np.s_[i : i + _TILE, i:] for i in range(0, n, _TILE)]


def _is_symmetric(matrix: Array) -> bool:
    """Exactly so, which NaN is not. In older releases, SciPy's test refuses read-only arrays."""
    strips = _strips(len(matrix))
    return all((matrix[columns, rows] == matrix[rows, columns].T).all() for rows, columns in strips)


def _is_definite(matrix: Array, space: Array) -> bool:
    """A proof in single precision, at half the cost, with a margin for its rounding error."""
    n, variances = len(matrix), matrix.diagonal()
    if not 0 < _SINGLE_RANGE * variances.max() < variances.min():
        return False
    single = space.reshape(-1).view(np.float32)[: n * n].reshape(n, n)
    scale = 1 / variances.max()
    with np.errstate(over="ignore"):
        for part in _strips(n):  # LAPACK reads one triangle only
            np.multiply(matrix[part], scale, out=single[part], casting="same_kind")
    single.flat[:: n + 1] *= 1 - _SINGLE_EPSILON * (n + 10)
    factor, failed = lapack.spotrf(single.T, lower=1, clean=0, overwrite_a=1)
    return not failed and bool(np.isfinite(factor.diagonal()).all())


def blur_of(matrix: Array) -> float:
    """The relative rounding error in the entries, as far as negative eigenvalues betray it."""
    space = np.empty(matrix.shape)
    for level in _BLUR_LEVELS:
        if not _first_indefinite_minor(matrix, space, level):
            return 3 * level
    return 0.3 * _ROUNDING


def _first_indefinite_minor(matrix: Array, space: Array, rounding: float) -> int:
    """The size of the first leading block with a negative eigenvalue that errors of `rounding` in
    the correlations do not explain, or 0. They move an eigenvalue by about √n times as much."""
    n, variances = len(matrix), matrix.diagonal()
    np.copyto(space, matrix)
    least = max(_NEARLY_RISKLESS * variances.max(), _LEAST)
    space.flat[:: n + 1] += rounding * sqrt(n) * np.maximum(variances, least)
    return int(lapack.dpotrf(space.T, lower=1, clean=0, overwrite_a=1)[1])


def _require_finite(matrix: Array, labels: Names, name: str) -> None:
    if np.isfinite(matrix.sum()):
        return
    wrong = ~np.isfinite(matrix)
    blamed = wrong.diagonal() if wrong.diagonal().any() else wrong.any(axis=0) | wrong.any(axis=1)
    raise InputError(
        f"{name} has NaN or infinity for {listed(labels[i] for i in np.flatnonzero(blamed))}. "
        "Leave those assets out, or estimate from returns with fw.estimate, which handles gaps."
    )


def _symmetrised(matrix: Array, labels: Names, name: str) -> Array:
    variances = np.abs(matrix.diagonal())
    std = np.sqrt(np.maximum(variances, max(_NO_VARIANCE * variances.max(), _LEAST)))
    result = matrix - matrix.T
    result /= std
    result /= std[:, None]
    i, j = sorted(np.unravel_index(result.argmax(), result.shape))
    if abs(result[i, j]) > _ASYMMETRY:
        raise InputError(
            f"{name} is not symmetric: its two entries for {labels[i]} and {labels[j]} are "
            f"{matrix[i, j]:.8g} and {matrix[j, i]:.8g}. Correct the wrong one, or pass "
            f"({name} + {name}.T) / 2."
        )
    np.add(matrix, matrix.T, out=result)
    result /= 2
    return result


def _indefinite(block: Array, labels: Names, name: str) -> str:
    values, vectors = eigh(block, subset_by_index=(0, 0))
    share = np.abs(vectors[:, 0])
    blamed = [
        labels[i] for i in np.argsort(-share, kind="stable") if share[i] > _BLAMED * share.max()
    ]
    return (
        f"{name} is not positive semidefinite: a mix of {listed(blamed)} would have the negative "
        f"variance {values[0]:.3g} (an eigenvalue too large for rounding). Correct their entries, "
        "or pass repair=True to use the nearest valid matrix."
    )
