"""The simple matrix that a covariance is shrunk towards, and how far."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError


@dataclass(frozen=True, eq=False)
class Target:
    """It has `variances` on its diagonal, and correlation x std_i x std_j elsewhere."""

    name: str
    intensity: Array
    variances: Array
    correlation: Array
    std: Array

    def blended(self, cov: Array) -> Array:
        """The mix of `cov` and the target, in the memory of `cov`."""
        weight, diagonal = self.intensity[..., None], np.einsum("...ii->...i", cov)
        variances = diagonal + weight * (self.variances - diagonal)
        cov *= 1 - weight[..., None]
        if self.correlation.any():
            common = self.std[..., :, None] * self.std[..., None, :]
            common *= (self.intensity * self.correlation)[..., None, None]
            cov += common
        diagonal[...] = variances
        return cov

    def blended_factors(self, loadings: Array) -> tuple[Array, Array]:
        """The loadings and the specific variances of the mix with `loadings @ loadings.T`."""
        shared = self.intensity * self.correlation
        if shared < 0:
            raise InputError(
                f"The average correlation is {self.correlation:.2g}, and a negative one has no "
                'factor form. Pass shrinkage="ledoit_wolf", or factored=False.'
            )
        loadings = loadings * np.sqrt(1 - self.intensity)
        if shared > 0:
            loadings = np.column_stack([loadings, np.sqrt(shared) * self.std])
        return loadings, np.maximum(self.intensity * self.variances - shared * self.std**2, 0.0)

    def __str__(self) -> str:
        return (
            f"Ledoit-Wolf shrinkage gives the {self.name} target a weight of {self.intensity:.3g}."
        )


def intensity(error: Array, distance: Array) -> Array:
    """The best weight of a target: the sampling error over the squared distance from it."""
    return np.clip(ratio(error, distance), 0.0, 1.0)


def ratio(top: Array, bottom: Array) -> Array:
    """0 where `bottom` is not positive."""
    return np.where(bottom > 0, top, 0.0) / np.where(bottom > 0, bottom, 1.0)
