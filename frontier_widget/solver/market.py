"""The data of a problem: names, expected returns and covariance, checked and aligned."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, Names, frozen
from ..checks import default_names, floats, names
from ..dataframes import labelled
from ..errors import InputError
from ..frontier.portfolios import Labels
from .covariance import (
    Covariance,
    DenseCovariance,
    FactorCovariance,
    check_size,
    square_labels,
    square_matrix,
)
from .definiteness import checked_covariance
from .labels import Universe, as_positions, is_row_count, labels_of, order_of
from .slips import warn_of_moments


@dataclass(frozen=True, eq=False)
class Market:
    universe: Universe
    mean: Array
    cov: Covariance
    labels: Labels | None = None  # the assets as the user labelled them, if not by strings
    yearly: bool = False

    @classmethod
    def read(cls, mean: Any, cov: Any, assets: Any, repair: bool, yearly: bool) -> "Market":
        mean, cov = labelled(mean), labelled(cov)
        assets = list(assets) if isinstance(assets, Iterator) else labelled(assets)
        values, mean_labels = _mean_vector(mean)
        factored = isinstance(cov, FactorCovariance)
        check_size(max([len(values), *getattr(cov, "shape", ())]), cov)
        cov_labels = cov.assets if factored else square_labels(cov, "cov")[1]
        given = None if assets is None else names(assets, "assets")
        if given is not None and len(given) != len(values):
            raise InputError(
                f"assets has {len(given)} names but mean has {len(values)} returns. "
                "Give one name for each."
            )
        source, chosen = _naming(given, mean_labels, cov_labels, len(values))
        universe = Universe(chosen)
        is_labelled = given or mean_labels or cov_labels
        labeller = {"assets": assets, "mean": mean, "cov": cov}[source]
        labels = _as_given(labeller, chosen) if is_labelled else None

        order = order_of(mean_labels, chosen, "mean", source)
        values = values.copy() if order is None else values[order]
        universe.require_finite(values, "mean")
        checked = _covariance(cov, chosen, source, repair)
        if not yearly:  # a yearly estimate is in one unit by construction
            warn_of_moments(values, checked.variances)
        return cls(universe, frozen(values), checked, labels, yearly)

    def with_moments(self, mean: Any, cov: Any) -> "Market":
        """The same assets under another estimate."""
        checked = _covariance(labelled(cov), self.universe.assets, "the problem", repair=False)
        return replace(self, mean=frozen(self.universe.vector(mean, "mean", np.nan)), cov=checked)


def _covariance(cov: Any, assets: Names, source: str, repair: bool) -> Covariance:
    if not isinstance(cov, FactorCovariance):
        matrix = square_matrix(cov, "cov", assets, source)
        return DenseCovariance(*checked_covariance(matrix, assets, "cov", repair))
    order = order_of(cov.assets, assets, "cov", source)
    if cov.shape[0] != len(assets):
        raise InputError(
            f"cov has {cov.shape[0]} assets but mean has {len(assets)}. "
            "The loadings need one row an asset."
        )
    return cov.for_assets(assets, order)


def _as_given(source: Any, assets: Names) -> Labels | None:
    """The labels behind the names, so that weights line up with the user's own tables."""
    if isinstance(source, FactorCovariance):
        axes = [source.labels or ()]
    elif hasattr(source, "axes"):
        axes = source.axes[::-1]
    else:
        axes = [source]
    for axis in axes:
        given = axis.tolist() if hasattr(axis, "tolist") else list(axis)
        if all(isinstance(label, str) for label in given):
            continue
        by_name = {str(label): label for label in given}
        if by_name.keys() == set(assets):
            return tuple(by_name[name] for name in assets)
    return None


def _mean_vector(mean: Any) -> tuple[Array, Names | None]:
    if mean is None:
        raise InputError(
            "mean is needed. For the portfolio of least variance alone, give every asset the same "
            "return: fw.solve(np.zeros(len(cov)), cov).min_variance()."
        )
    values = floats(list(mean.values()) if isinstance(mean, Mapping) else mean, "mean")
    if values.size == 0:
        raise InputError("mean is empty. Give the expected return of at least one asset.")
    if values.ndim > 2 or (values.ndim == 2 and min(values.shape) > 1):
        raise InputError(
            f"mean must have one expected return an asset, but its shape is {values.shape}. If it "
            "is a table of returns, use mean, cov = fw.estimate(returns) first."
        )
    if hasattr(mean, "columns") and values.shape[1] > 1:
        return values[0], names(mean.columns, "mean")
    return values.reshape(-1), labels_of(mean, "mean")


def _naming(
    given: Names | None, of_mean: Names | None, of_cov: Names | None, count: int
) -> tuple[str, Names]:
    """The argument whose names and order the assets take, and those names."""
    if given is not None:
        return "assets", given
    unnamed = of_mean is None or (is_row_count(of_mean) and set(of_mean) != set(of_cov or of_mean))
    if unnamed and of_cov is not None and len(of_cov) == count:
        return "cov", as_positions(of_cov, "cov", "mean") if of_mean is None else of_cov
    if of_mean is not None and of_cov is None:
        return "mean", as_positions(of_mean, "mean", "cov")
    return "mean", of_mean or default_names(count)
