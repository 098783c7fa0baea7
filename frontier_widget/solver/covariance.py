"""The two forms of a covariance matrix."""

from collections.abc import Hashable, Mapping
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh, lapack, pinvh

from ..arrays import Array, Indices, Mask, Names, frozen
from ..checks import checks_keywords, default_names, floats, names
from ..dataframes import labelled
from ..errors import InputError
from ..wording import listed
from . import blas
from .definiteness import blur_of, checked_covariance, nearest_covariance
from .labels import Universe, as_positions, is_row_count, labels_of, order_of

__all__ = ["Covariance", "DenseCovariance", "FactorCovariance", "nearest_covariance"]

MAX_DENSE_ASSETS = 20_000
MAX_FACTOR_ASSETS = 200_000
_OWN_RISK = 1e-6  # the share of an asset's variance that safely sets it apart from the others
_NULL = 1e-12  # a variance below this share of the greatest is rounding error
_SPARSE = 8  # with under one weight in this many held, taking their rows beats the full product
_FEW = 100  # assets, among which looking for the held ones costs more than it saves


class DenseCovariance:
    """A checked n x n matrix."""

    def __init__(self, matrix: Array, definite: bool) -> None:
        self.matrix = frozen(matrix)
        self.definite = definite
        self.variances = np.maximum(matrix.diagonal(), 0.0)

    @cached_property
    def blur(self) -> float:
        """The relative rounding error in the entries. It costs a factorisation, so ask late."""
        return 0.0 if self.definite else blur_of(self.matrix)

    def times(self, weights: Array) -> Array:
        if len(weights) <= _FEW or _SPARSE * len(held := weights.nonzero()[0]) > len(weights):
            return blas.combine_rows(weights, self.matrix)
        return blas.combine_rows(weights[held], self.matrix[held])

    def variance_of(self, table: Array) -> Array:
        return np.einsum("ij,ij->i", self.times_each(table), table)

    def times_each(self, table: Array) -> Array:
        if len(self.matrix) > _FEW and 2 * len(held := np.flatnonzero(table.any(axis=0))) < len(
            table.T
        ):
            return blas.product(table.take(held, axis=1), self.matrix[held])
        return blas.product(table, self.matrix)

    def rows(self, assets: Indices | int) -> Array:
        return self.matrix[assets]

    def block(self, rows: Indices, columns: Indices) -> Array:
        return self.matrix[np.ix_(rows, columns)]

    def independent(self, candidates: Indices, given: Indices) -> Indices:
        """Positions in `candidates` of assets that neither each other nor `given` can replicate."""
        if self.definite:
            return np.arange(len(candidates))
        own, shared = self.block(candidates, candidates), self.block(candidates, given)
        if len(given):
            own -= shared @ pinvh(self.block(given, given), rtol=_NULL) @ shared.T
        std = np.sqrt(np.maximum(self.variances[candidates], _NULL * self.variances.max() or 1.0))
        own /= np.outer(std, std)
        if own.diagonal().max() <= _OWN_RISK:  # LAPACK takes its first pivot whatever its size
            return np.arange(0)
        _, order, rank, _ = lapack.dpstrf(own.T, tol=_OWN_RISK, overwrite_a=1)
        return order[:rank] - 1


class FactorCovariance:
    """The covariance loadings @ factor_cov @ loadings.T + diag(specific), never formed in full.

    Parameters
    ----------
    loadings : array or DataFrame
        One row an asset and one column a factor. pandas labels name both.
    specific : float, array, dict or Series
        The assets' own variances, which may be zero.
    factor_cov : array or DataFrame, optional
        The factors' covariance. By default it is the identity.

    Examples
    --------
    >>> cov = fw.FactorCovariance([[0.2], [0.1]], specific=[0.01, 0.02])
    >>> cov.to_dense()
    array([[0.05, 0.02],
           [0.02, 0.03]])
    """

    blur = 0.0  # rounded loadings still give a semidefinite matrix
    labels: tuple[Hashable, ...] | None = None  # of the loadings' rows, as they were given

    @checks_keywords
    def __init__(
        self,
        loadings: ArrayLike,
        specific: ArrayLike | Mapping[Any, float],
        factor_cov: ArrayLike | None = None,
    ) -> None:
        self._read(labelled(loadings), labelled(specific), labelled(factor_cov))

    def _read(self, loadings: Any, specific: Any, factor_cov: Any) -> None:
        if hasattr(loadings, "shape") or isinstance(loadings, list | tuple):
            check_size(np.shape(loadings)[0] if hasattr(loadings, "shape") else len(loadings), self)
        table = floats(loadings, "loadings")
        table = np.array(table[:, None] if table.ndim == 1 else table, order="C")
        if table.ndim != 2 or len(table) == 0:
            raise InputError(
                f"loadings must have one row an asset and one column a factor, not the shape "
                f"{table.shape}."
            )
        self.assets = labels_of(loadings, "loadings")
        own = labels_of(specific, "specific")
        if own and len(own) == len(table) and self.assets is None:
            self.assets = as_positions(own, "specific", "loadings")
        elif own and self.assets and is_row_count(self.assets) and set(own) != set(self.assets):
            self.assets = own if len(own) == len(table) else self.assets
        if hasattr(loadings, "iloc"):
            self.labels = tuple(loadings.index.tolist())
        universe = Universe(self.assets or default_names(len(table)))
        order_of(own, universe.assets, "specific", "loadings")
        if not isinstance(specific, Mapping) and floats(specific, "specific").ndim == 0:
            specific = np.full(len(table), specific)
        self.specific = frozen(universe.vector(specific, "specific"))
        universe.require_finite(table.sum(axis=1), "loadings")
        if len(negative := np.flatnonzero(self.specific < 0)):
            raise InputError(
                f"specific is negative for {listed(universe.assets[i] for i in negative)}. "
                "It holds variances, so each must be zero or more."
            )
        self.loadings, self.factor_cov = frozen(table), None
        self.exposures = table
        """The loadings on uncorrelated factors of unit variance."""
        if factor_cov is not None:
            self.factor_cov = frozen(_factor_matrix(factor_cov, loadings, table.shape[1]))
            std = np.sqrt(np.maximum(self.factor_cov.diagonal(), 0.0))
            std[std == 0] = 1.0  # correlations, so that a small factor keeps its digits
            values, vectors = eigh(self.factor_cov / np.outer(std, std))
            root = std[:, None] * vectors[:, values > 0] * np.sqrt(values[values > 0])
            self.exposures = frozen(table @ root)
        common = np.einsum("ij,ij->i", self.exposures, self.exposures)
        self.variances = frozen(common + self.specific)

    @property
    def shape(self) -> tuple[int, int]:
        """That of the matrix which it stands for."""
        return len(self.specific), len(self.specific)

    @property
    def definite(self) -> bool:
        """Whether every asset has risk of its own, so that no portfolio is riskless."""
        return bool(self.has_own_risk.all())

    @property
    def has_own_risk(self) -> Mask:
        """For each asset, whether its specific variance is more than rounding error."""
        return self.specific > _OWN_RISK * self.variances

    def to_dense(self) -> Array:
        """The n x n matrix."""
        check_size(len(self.specific), None)
        dense = self.exposures @ self.exposures.T
        dense.flat[:: len(dense) + 1] += self.specific
        return dense

    def times(self, weights: Array) -> Array:
        """The covariance times one vector of weights."""
        common = blas.times(self.exposures, blas.combine_rows(weights, self.exposures))
        return common + self.specific * weights

    def variance_of(self, table: Array) -> Array:
        """The variance of each portfolio in a table with one a row."""
        return np.sum((table @ self.exposures) ** 2, axis=1) + table**2 @ self.specific

    def times_each(self, table: Array) -> Array:
        """`times` for each row of a table."""
        common = blas.inner(blas.product(table, self.exposures), self.exposures)
        return common + self.specific * table

    def rows(self, assets: Indices | int) -> Array:
        """The row of the matrix at one position, or its rows at several."""
        if isinstance(assets, int):
            found = blas.times(self.exposures, self.exposures[assets])
            found[assets] += self.specific[assets]
        else:
            found = blas.inner(self.exposures[assets], self.exposures)
            found[np.arange(len(assets)), assets] += self.specific[assets]
        return found

    def block(self, rows: Indices, columns: Indices) -> Array:
        """The covariances of the assets at the positions `rows` with those at `columns`."""
        own = (rows[:, None] == columns) * self.specific[columns]
        return blas.inner(self.exposures[rows], self.exposures[columns]) + own

    def independent(self, candidates: Indices, given: Indices) -> Indices:
        """Positions in `candidates` of assets that no others can replicate."""
        return np.flatnonzero(self.has_own_risk[candidates])

    def for_assets(self, assets: Names, order: Indices | None) -> "FactorCovariance":
        """The same covariance with its rows taken in `order` and named `assets`."""
        result = copy(self)
        result.assets = assets
        if order is not None:
            for part in ("loadings", "exposures", "specific", "variances"):
                setattr(result, part, frozen(getattr(self, part)[order]))
        return result

    def __repr__(self) -> str:
        return "<FactorCovariance: {:,} assets, {:,} factors>".format(*self.loadings.shape)


Covariance = DenseCovariance | FactorCovariance


def check_size(count: int, cov: Any) -> None:
    """Refuse more assets than the form of `cov` can hold."""
    if isinstance(cov, FactorCovariance):
        if count > MAX_FACTOR_ASSETS:
            raise InputError(
                f"{count:,} assets are past the limit of {MAX_FACTOR_ASSETS:,} in factor form. "
                "Use fewer assets."
            )
    elif count > MAX_DENSE_ASSETS:
        raise InputError(
            f"{count:,} assets are past the limit of {MAX_DENSE_ASSETS:,} for a dense covariance. "
            f"A FactorCovariance takes up to {MAX_FACTOR_ASSETS:,}."
        )


def square_matrix(value: Any, name: str, wanted: Names, source: str) -> Array:
    """`value` with its rows and columns in the order of the `wanted` names."""
    matrix = np.atleast_2d(floats(value, name))
    rows, columns = square_labels(value, name)
    orders = [order_of(labels, wanted, name, source) for labels in (rows, columns)]
    if matrix.shape != (len(wanted), len(wanted)):
        raise InputError(
            f"{name} must be {len(wanted)} x {len(wanted)} to match {source}, but its shape is "
            f"{matrix.shape}. If it is a table of returns, use fw.estimate(returns) first."
        )
    if all(order is None for order in orders):
        return matrix
    return matrix[np.ix_(*(np.arange(len(wanted)) if o is None else o for o in orders))]


def square_labels(value: Any, name: str) -> tuple[Names | None, Names | None]:
    """A DataFrame's row and column names. An axis without names follows the other."""
    if not hasattr(value, "columns") or value.shape[0] != value.shape[1]:
        return None, None
    rows, columns = names(value.index, name), names(value.columns, name)
    if set(rows) != set(columns) and is_row_count(rows):
        return columns, columns
    if set(rows) != set(columns) and is_row_count(columns):
        return rows, rows
    return rows, columns


def _factor_matrix(factor_cov: Any, loadings: Any, count: int) -> Array:
    if hasattr(loadings, "columns"):
        factors = names(loadings.columns, "the loadings' columns")
    else:
        factors = tuple(f"factor {i + 1}" for i in range(count))
        factors = square_labels(factor_cov, "factor_cov")[1] or factors
    if len(factors) != count:
        raise InputError(f"factor_cov has {len(factors)} factors but loadings has {count} columns.")
    matrix = square_matrix(factor_cov, "factor_cov", factors, "the loadings' columns")
    return checked_covariance(matrix, factors, "factor_cov", repair=False)[0]
