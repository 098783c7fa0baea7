"""The data of a problem: names, expected returns and covariance, checked and aligned."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..arrays import Array, Names, frozen
from ..checks import default_names, floats, names
from ..errors import InputError
from .covariance import (
    Covariance,
    DenseCovariance,
    FactorCovariance,
    check_size,
    square_labels,
    square_matrix,
)
from .definiteness import checked_covariance
from .labels import Universe, is_row_count, labels_of, order_of


@dataclass(frozen=True, eq=False)
class Market:
    universe: Universe
    mean: Array
    cov: Covariance

    @classmethod
    def read(cls, mean: Any, cov: Any, assets: Any, repair: bool) -> "Market":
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

        order = order_of(mean_labels, chosen, "mean", source)
        values = values.copy() if order is None else values[order]
        universe.require_finite(values, "mean")
        if factored:
            order = order_of(cov_labels, chosen, "cov", source)
            if cov.shape[0] != len(values):
                raise InputError(
                    f"cov has {cov.shape[0]} assets but mean has {len(values)}. "
                    "The loadings need one row an asset."
                )
            return cls(universe, frozen(values), cov.for_assets(chosen, order))
        matrix = square_matrix(cov, "cov", chosen, source)
        checked = DenseCovariance(*checked_covariance(matrix, chosen, "cov", repair))
        return cls(universe, frozen(values), checked)


def _mean_vector(mean: Any) -> tuple[Array, Names | None]:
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
        return "cov", of_cov
    return "mean", of_mean or default_names(count)
