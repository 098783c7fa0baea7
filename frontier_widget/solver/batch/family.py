"""Problems that share their limits, in units where tolerances can be absolute, and their paths."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Indices, Mask
from ..limits import Limits

_TIED = 1e-6  # returns that differ by less, relative to their size, have lost too many digits


@dataclass(frozen=True, eq=False)
class Family:
    """A whole portfolio, the average variance and the range of returns are each 1 here.

    `lower` and `upper` hold the bounds of the weights and then those of the rows' sums.
    """

    means: Array
    covs: Array
    rows: Array
    lower: Array
    upper: Array
    benchmark: Array
    unit: float
    slope_unit: Array  # the user's λ for θ = 1
    variance_unit: Array
    given_means: Array
    limits: Limits

    @classmethod
    def of(cls, means: Array, covs: Array, limits: Limits, benchmark: Array | None) -> "Family":
        """Scale the problems with these means and covariances, one a row."""
        n, unit = means.shape[1], limits.unit
        rows, row_lower, row_upper = limits.unit_rows()
        variance, spread = np.einsum("bii->b", covs) / n, np.ptp(means, axis=1)
        variance[variance <= 0] = 1.0
        spread[spread <= _TIED * np.abs(means).max(axis=1)] = np.inf  # then all returns tie

        return cls(
            (means - means.mean(axis=1, keepdims=True)) / spread[:, None],
            covs / variance[:, None, None],
            rows,
            np.r_[limits.lower, row_lower] / unit,
            np.r_[limits.upper, row_upper] / unit,
            np.zeros(n) if benchmark is None else benchmark / unit,
            unit,
            2 * unit * variance / spread,
            unit**2 * variance,
            means,
            limits,
        )

    def kkt(self) -> Array:
        """Each problem's covariance, bordered by the rows."""
        (count, n), size = self.means.shape, len(self.lower)
        kkt = np.zeros((count, size, size))
        # With the budget fixed, 1 more in every entry changes no weight, and cash can be a pivot.
        np.add(self.covs, 1.0, out=kkt[:, :n, :n])
        kkt[:, n:, :n], kkt[:, :n, n:] = self.rows, self.rows.T
        return kkt


@dataclass(frozen=True, eq=False)
class Trail:
    """The points at which each problem's active set changed: one problem after another, upwards.

    A point of `solutions` holds the weights and then the rows' multipliers, and `swept` says which
    of them move on the way to the next. Each problem's last point lies beyond its last change.
    """

    members: Indices
    theta: Array
    solutions: Array
    swept: Mask

    @classmethod
    def of(
        cls,
        members: Indices,
        theta: Array,
        value: Array,
        fixed: Array,
        swept: Mask,
        last_rates: Array,
    ) -> "Trail":
        """The trail from points in the order of the walk, as `Tableaux` holds them.

        `last_rates` has a row a problem, which is NaN if it was given up.
        """
        order = np.argsort(members, kind="stable")
        order = order[np.isfinite(last_rates.sum(axis=1))[members[order]]]
        last = np.flatnonzero(np.diff(members[order], append=-1))
        order = np.insert(order, last, order[last])
        members, theta, swept = members[order], theta[order], swept[order]
        solutions = np.where(swept, -value[order], fixed[order])
        beyond = last + np.arange(1, len(last) + 1)
        further = 1 + theta[beyond]
        theta[beyond] += further
        solutions[beyond] -= further[:, None] * last_rates[members[beyond]] * swept[beyond]
        return cls(members, theta, solutions, swept)
