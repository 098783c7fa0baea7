"""A covariance matrix from volatilities and correlations."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Array, Names
from ..checks import checks_keywords, default_names, floats, names
from ..dataframes import labelled
from ..errors import InputError
from ..wording import listed
from .notes import Notes

_ROUNDING = 1e-6  # single precision; the finest printing that is allowed for
_EXACT = 1e-10  # a negative eigenvalue that the solver puts down to arithmetic
_LEAST_DECIMALS = 2  # correlations of 0.5 and 0.9 are a person's choice, not a rounding
_MOST_MOVED = 2  # units of the last printed digit, by which a repair may move one entry
_MARGIN = 0.01  # of that unit: the least eigenvalue after a repair, so that it can be inverted
_REPAIR_STEPS = 30  # alternating projections; more change only digits that were never printed


@checks_keywords
def covariance(std: ArrayLike | dict[Any, float], correlation: ArrayLike) -> Array | pd.DataFrame:
    """The covariance matrix of assets with these volatilities and correlations.

    Correlations that make no valid matrix only because they were rounded for printing are
    replaced by the nearest that do, with a warning. Any others that make none are refused.

    Parameters
    ----------
    std : array_like, Series or dict
        Each asset's standard deviation, in the units of the expected returns.
    correlation : array_like, DataFrame or float
        The whole matrix, or one triangle with NaN in the other, or the rows of the lower triangle
        as lists, or one number for every pair. With 100 on its diagonal it is in percent.

    Returns
    -------
    ndarray or DataFrame
        A DataFrame if either argument has labels. Where both have, they are matched by name.

    Examples
    --------
    >>> fw.covariance({"Stocks": 0.2, "Bonds": 0.1}, [[1], [0.3, 1]])
            Stocks  Bonds
    Stocks   0.040  0.006
    Bonds    0.006  0.010
    """
    std, correlation, labels = _aligned(labelled(std), labelled(correlation))
    risks = floats(std, "std")
    if risks.ndim != 1 or not risks.size:
        raise InputError(f"std must hold one number for each asset, not the shape {risks.shape}.")
    assets = default_names(len(risks)) if labels is None else names(labels, "std")
    notes = Notes()
    cov = scaled(risks, _square(correlation, len(risks)), assets, "correlation", notes)
    notes.close()
    return cov if labels is None else pd.DataFrame(cov, labels, labels)


def scaled(std: Array, correlation: Array, assets: Names, source: str, notes: Notes) -> Array:
    """The covariance. An empty cell of `correlation` takes the value of its mirror image."""
    if (is_wrong := ~(std >= 0) | np.isinf(std)).any():
        raise InputError(
            f"The volatility of {assets[is_wrong.argmax()]} is {std[is_wrong.argmax()]:g}. "
            "Give a number that is 0 or more."
        )
    matrix = _completed(correlation, std == 0, assets, source)
    if np.linalg.eigvalsh(matrix)[0] < -_EXACT:
        matrix = _repaired(matrix, assets, source, notes)
    return matrix * np.outer(std, std)


def without_rounding(cov: Array, source: str, notes: Notes) -> Array:
    """A covariance, repaired if its few printed digits are all that makes it indefinite."""
    unit = _printed_unit(cov)
    if unit <= _ROUNDING or not np.array_equal(cov, cov.T):
        return cov
    if np.linalg.eigvalsh(cov)[0] >= -_EXACT * np.abs(cov).max():
        return cov
    nearest = _definite(cov, _MARGIN * unit)
    return nearest if _tell_of_repair(cov, nearest, unit, source, notes) else cov


def _aligned(std: Any, correlation: Any) -> tuple[Any, Any, pd.Index | None]:
    """Both in the order of `std`, and their labels if they have any."""
    std = pd.Series(std) if isinstance(std, dict) else std
    std = std.iloc[:, 0] if isinstance(std, pd.DataFrame) and std.shape[1] == 1 else std
    axes = [std.index] if isinstance(std, pd.Series) else []
    axes += correlation.axes if isinstance(correlation, pd.DataFrame) else []
    named = [axis for axis in axes if not axis.equals(pd.RangeIndex(len(axis)))]
    if not named:
        return std, correlation, axes[0] if axes and len(axes[0]) == np.size(std) else None
    labels = named[0]
    for axis in named:
        if odd := set(names(axis, "the labels")) ^ set(names(labels, "the labels")):
            raise InputError(
                f"std and correlation name different assets: {listed(sorted(odd))} on one side "
                "only. Use the same names for both, and for rows and columns."
            )
    if isinstance(correlation, pd.DataFrame) and correlation.shape == (len(labels),) * 2:
        # An axis without names is in the order of the other, unless the names are numbers too.
        own = [axis for axis in correlation.axes if set(axis.map(str)) == set(labels.map(str))]
        if own:
            order = [axis.map(str).get_indexer(labels.map(str)) for axis in (own[0], own[-1])]
            correlation = correlation.iloc[order[0], order[1]]
    if isinstance(std, pd.Series) and set(std.index) == set(labels):
        std = std.loc[labels]
    return std, correlation, labels


def _square(correlation: Any, count: int) -> Array:
    is_rows = isinstance(correlation, list | tuple) and all(
        np.ndim(row) == 1 for row in correlation
    )
    if is_rows and [len(row) for row in correlation] == list(range(1, count + 1)):
        correlation = [[*row, *[np.nan] * (count - len(row))] for row in correlation]
    matrix = floats(correlation, "correlation")
    if matrix.ndim == 0:
        return np.where(np.eye(count), 1.0, matrix)
    if matrix.shape != (count, count):
        raise InputError(
            f"correlation must be {count} x {count} for {count} volatilities, not {matrix.shape}."
        )
    return matrix


def _completed(given: Array, is_riskless: Any, assets: Names, source: str) -> Array:
    """A symmetric matrix of fractions with ones on its diagonal."""
    matrix = given / 100 if (np.diag(given) == 100).any() else given.copy()
    is_upper = ~np.tri(len(matrix), dtype=bool)
    for half in (is_upper, is_upper.T):  # np.tril leaves zeros in place of the other triangle
        if len(matrix) > 2 and not matrix[half].any():
            matrix[half & ~np.isnan(matrix.T)] = np.nan
            break
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    matrix[is_riskless, :] = matrix[:, is_riskless] = 0  # cash has no correlation to speak of
    diagonal = np.where(is_riskless | np.isnan(np.diag(matrix)), 1, np.diag(matrix))
    np.fill_diagonal(matrix, diagonal)
    for is_wrong, fault in (
        (np.isnan(matrix), "is missing. Fill it in"),
        (np.diag(np.abs(diagonal - 1) > _ROUNDING), "is {:g}, not 1. Is this a covariance already"),
        (np.abs(matrix) > 1 + _ROUNDING, "is {:g}, but must lie from -1 to 1. Correct it"),
        (np.abs(matrix - matrix.T) > _ROUNDING, "is given as {:g} and as {:g}. Correct one"),
    ):
        if is_wrong.any():
            i, j = np.argwhere(is_wrong)[0]
            raise InputError(
                f"In {source}, the entry for {assets[i]} and {assets[j]} "
                + fault.format(matrix[i, j], matrix[j, i])
                + ("?" if i == j else ".")
            )
    np.fill_diagonal(matrix, 1)
    return (matrix + matrix.T) / 2


def _repaired(matrix: Array, assets: Names, source: str, notes: Notes) -> Array:
    """The nearest correlation matrix, by Higham's (2002) alternating projections."""
    unit = _printed_unit(matrix)
    nearest, correction = matrix, np.zeros_like(matrix)
    for _ in range(_REPAIR_STEPS):
        start = nearest - correction
        nearest = _definite(start, _MARGIN * unit)
        correction = nearest - start
        np.fill_diagonal(nearest, 1)
    nearest = _definite(nearest, _MARGIN * unit)
    nearest /= np.sqrt(np.outer(np.diag(nearest), np.diag(nearest)))
    if _tell_of_repair(matrix, nearest, unit, source, notes):
        return nearest
    i, j = sorted(np.unravel_index(np.abs(nearest - matrix).argmax(), matrix.shape))
    raise InputError(
        f"The entries of {source} contradict each other by more than rounding explains: they are "
        f"not positive semidefinite. Check {assets[i]} and {assets[j]} first, given as "
        f"{matrix[i, j]:g}; the nearest valid matrix has {nearest[i, j]:.2f}."
    )


def _tell_of_repair(given: Array, nearest: Array, unit: float, source: str, notes: Notes) -> bool:
    """Whether rounding explains the repair: it moves entries by half a unit at most, on average."""
    moved = np.abs(nearest - given)
    if moved.max() > _MOST_MOVED * unit or np.sqrt(np.mean(moved**2)) > unit / 2:
        return False
    if unit > _ROUNDING:
        notes.warn(
            f"The entries of {source} are rounded to {unit:g}, which left them not positive "
            f"semidefinite. The matrix was repaired: no entry moved by more than {moved.max():.2g}."
        )
    return True


def _printed_unit(matrix: Array) -> float:
    """The last decimal place in use."""
    unit = 10.0**-_LEAST_DECIMALS
    while unit > 2 * _ROUNDING:
        if np.abs(matrix - np.round(matrix / unit) * unit).max() < _ROUNDING / 10:
            return unit
        unit /= 10
    return _ROUNDING


def _definite(matrix: Array, least: float) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    root = vectors * np.sqrt(np.maximum(values, least))
    return root @ root.T
