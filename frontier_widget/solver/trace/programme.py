"""A problem in the one scaled form that the trace works on."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, log2

import numpy as np

from ...arrays import TINY, Array, Indices, Names
from ..covariance import Covariance, FactorCovariance
from ..limits import Limits
from ..market import Market

TIE = 1e-11
"""Scaled returns that are closer than this count as equal."""

_RISKY = 1e-8  # a scaled standard deviation below this is cash, give or take rounding


@dataclass(frozen=True, eq=False)
class Programme:
    """min ½ (x - b)'Σ(x - b) - θ mean'x over variables in ranges and rows in ranges.

    Variables and rows are both *items*, the variables first, and `low` and `high` hold every
    item's range. Variable j is a piece of asset `owner[j]`. The first n are the assets themselves;
    an asset is cut into more pieces where gross exposure, turnover or a cost has a kink in its
    range. Those limits are then ordinary rows, and a cost is a return for each piece.

    The greatest variance, the greatest return and each row's largest coefficient are scaled to
    about 1, so that no tolerance depends on the user's units.
    """

    assets: Names
    owner: Indices
    rows: Array
    low: Array
    high: Array
    mean: Array
    cov: Covariance
    benchmark: Array | None
    cov_scale: float  # the user's covariance times this is the programme's
    mean_scale: float  # likewise for differences of returns
    unit: float  # the size of a whole portfolio

    @classmethod
    def of(
        cls, market: Market, limits: Limits, benchmark: Array | None, sign: float
    ) -> "Programme":
        """With `sign` -1, the frontier is the lower branch mirrored."""
        rows, row_low, row_high = limits.unit_rows()
        owner, low, high, mean = (
            np.arange(len(market.mean)),
            limits.lower,
            limits.upper,
            market.mean,
        )
        if limits.kinks:
            owner, start, end = cut_at_kinks(limits)
            sides, room = _distance_rows(limits, owner, start)
            rows = np.vstack([rows.take(owner, axis=1), *sides])
            row_low, row_high = np.r_[row_low, np.full(len(room), -np.inf)], np.r_[row_high, room]
            offset = np.r_[np.zeros(len(mean)), start[len(mean) :]]
            low, high, mean = start - offset, end - offset, mean[owner]
            if limits.costs is not None:
                mean = mean - limits.costs.rate_above(start, owner)

        # The budget is fixed, so a return common to all assets changes nothing.
        ordered = np.sort(mean)
        mean_scale = _reciprocal(max(-ordered.item(0), ordered.item(-1)))
        mean = (mean - ordered[len(mean) // 2]) * (sign * mean_scale)
        return cls(
            market.universe.assets, owner, rows, np.concatenate([low, row_low]),
            np.concatenate([high, row_high]), mean, market.cov, benchmark,
            _reciprocal(market.cov.variances.max()), mean_scale, limits.unit,
        )  # fmt: skip

    @cached_property
    def variables(self) -> int:
        return len(self.owner)

    @cached_property
    def std(self) -> Array:
        """Of each variable."""
        return np.sqrt(self.cov.variances * self.cov_scale)[self.owner]

    @cached_property
    def typical_variance(self) -> float:
        risky = np.sort(self.std[self.std > _RISKY])
        return float(risky[len(risky) // 2] ** 2) if len(risky) else 1.0

    @property
    def balance(self) -> float:
        """The θ at which risk and return weigh about the same."""
        return self.typical_variance * self.unit

    @cached_property
    def linear_rate(self) -> Array:
        """How the linear term changes with θ, for every item."""
        return np.concatenate([self.mean, np.zeros(len(self.rows))])

    def among(self, items: Indices) -> "Programme":
        """The same factor model with only these items, which include every row."""
        assert isinstance(self.cov, FactorCovariance)
        kept = items[: -len(self.rows)]
        assets = tuple(map(self.assets.__getitem__, kept.tolist()))
        return replace(
            self, assets=assets, owner=np.arange(len(kept)), rows=self.rows.take(kept, axis=1),
            low=self.low[items], high=self.high[items], mean=self.mean[kept],
            cov=self.cov.for_assets(assets, kept),
        )  # fmt: skip

    def by_asset(self, x: Array) -> Array:
        return x if len(x) == len(self.assets) else np.asarray(np.bincount(self.owner, x), float)

    def risk_gradient(self, x: Array) -> Array:
        weights = self.by_asset(x)
        active = weights if self.benchmark is None else weights - self.benchmark
        return self.cov.times(active)[self.owner] * self.cov_scale

    def by_assets(self, table: Array) -> Array:
        """`by_asset` for each row."""
        weights, count = table[:, : len(self.assets)].copy(), len(self.assets)
        if self.variables > count:
            np.add.at(weights.T, self.owner[count:], table[:, count:].T)
        return weights

    def risk_gradients(self, weights: Array) -> Array:
        """`risk_gradient` for each row of weights by asset."""
        active = weights if self.benchmark is None else weights - self.benchmark
        gradients = self.cov.times_each(active * self.cov_scale)
        return gradients if self.variables == len(self.assets) else gradients[:, self.owner]


def cut_at_kinks(limits: Limits) -> tuple[Indices, Array, Array]:
    """Each piece's owner, and the weights at which it starts and ends.

    As variables, an asset's first piece runs from its lower bound to its first kink, and each
    further one from 0 to its length. Filling them out of order only overstates a distance or a
    cost, so the limit holds and no optimum does it.
    """
    owner, start, end = np.arange(len(limits.lower)), limits.lower, limits.upper.copy()
    for centre in limits.kinks:
        kink = centre[owner]
        cut = np.flatnonzero((start < kink) & (kink < end))
        owner, start, end = np.r_[owner, owner[cut]], np.r_[start, kink[cut]], np.r_[end, end[cut]]
        end[cut] = kink[cut]
    return owner, start, end


def _distance_rows(limits: Limits, owner: Indices, start: Array) -> tuple[list[Array], list[float]]:
    """The distances as rows over the pieces, and the most that each row may reach."""
    n = len(limits.lower)
    rows = [np.where(start >= d.centre[owner], 1.0, -1.0) for d in limits.distances]
    return rows, [
        d.most + float(row[:n] @ d.centre) for d, row in zip(limits.distances, rows, strict=True)
    ]


def _reciprocal(size: float) -> float:
    """A power of two near 1 / size: scaling by it rounds nothing."""
    return 2.0 ** -ceil(log2(size)) if size > TINY else 1.0
