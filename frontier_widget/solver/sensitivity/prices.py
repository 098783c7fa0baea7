"""The return gained, at no more risk, per unit by which a limit is loosened.

The best return is concave in the limits, and each set of multipliers is a tangent to it. So the
gain from loosening a limit is the least of its multipliers, which is one-sided at a corner.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from ...arrays import Array, Indices, Mask
from ..covariance import FactorCovariance
from ..limits import Limits
from ..market import Market
from .loosenings import Loosening
from .polyhedron import Polyhedron

TOUCHING = 1e-9  # a weight or a sum this near a limit, over the portfolio's size, rests on it
_NO_GAIN = 1e-9  # a price below this share of the terms that it comes from is rounding error
_RISKLESS = 1e-10  # an eigenvalue of the correlations below this is a trade without risk


@dataclass(frozen=True, eq=False)
class Prices:
    of_assets: Array
    hurdles: Array
    of_limits: Array


def prices_at(
    x: Array,
    gradient: Array,
    is_bottom: bool,
    market: Market,
    limits: Limits,
    loosened: Sequence[Loosening],
) -> Prices | None:
    """`gradient` is that of the variance at `x`. None if no multipliers prove `x` efficient."""
    point, everyone = _Point(x, limits, loosened), np.full(len(x), True)
    gains = market.mean - market.mean.mean() - point.cost_rates()
    risk = gradient[:, None] / (np.abs(gradient).max() or 1.0)
    usual = point.prices(gains, risk, everyone, risk_is_fixed=False)
    if not is_bottom:
        return usual

    # At minimum variance, only a limit that keeps the variance up leaves any risk to spend when it
    # is loosened. Where the frontier is vertical, that risk buys return without end.
    relief = point.prices(np.tile(-risk.T, (2, 1)), risk[:, :0], everyone, risk_is_fixed=True)
    if relief is None:
        return None
    riskless = _by_riskless_trades(point, gains, market, relief.of_assets == 0)
    assets, whole = (np.inf, np.inf) if usual is None else (usual.of_assets, usual.of_limits)
    return Prices(
        np.where(relief.of_assets > 0, assets, riskless.of_assets),
        riskless.hurdles,
        np.where(relief.of_limits > 0, whole, riskless.of_limits),
    )


def _by_riskless_trades(point: "_Point", gains: Array, market: Market, moves: Mask) -> Prices:
    """The prices when no trade may change the risk at all, even to second order."""
    cov, count = market.cov, len(moves)
    if isinstance(cov, FactorCovariance):
        moves = moves & ~cov.has_own_risk
    nothing = Prices(np.zeros(count), np.full(count, np.inf), np.zeros(len(point.loosened)))
    assets = np.flatnonzero(moves)
    if cov.definite or len(assets) < 2:
        return nothing
    std = np.sqrt(cov.variances[assets])
    std[std == 0] = std.max() or 1.0
    values, vectors = eigh(cov.block(assets, assets) / np.outer(std, std))
    is_risky = values > max(_RISKLESS, cov.blur * len(assets))
    trades = vectors[:, ~is_risky] / std[:, None]
    changes_budget = np.abs(trades.sum(axis=0)) > TOUCHING * np.abs(trades).sum(axis=0)
    if trades.shape[1] <= changes_budget.any():  # such as cash alone, which nothing can replace
        return nothing
    risks = np.zeros((count, np.count_nonzero(is_risky)))
    risks[assets] = vectors[:, is_risky] * std[:, None] / std.max()
    return point.prices(gains, risks, moves, risk_is_fixed=True) or nothing


class _Point:
    """The limits that a portfolio rests on, and the conditions for it to be optimal."""

    def __init__(self, x: Array, limits: Limits, loosened: Sequence[Loosening]) -> None:
        self._limits, self.loosened = limits, loosened
        near = TOUCHING * max(limits.unit, float(np.abs(x).max()))
        self._around = x + near, x - near
        self._at_cap, self._at_floor = x >= limits.upper - near, x <= limits.lower + near
        rows, low, high = limits.unit_rows()
        at_high, at_low = rows @ x >= high - near, rows @ x <= low + near
        self._rows = np.flatnonzero((at_high | at_low) & rows.any(axis=1))
        self._distances = np.flatnonzero(
            [np.abs(x - d.centre).sum() >= d.most - near for d in limits.distances]
        )
        centres = [limits.distances[i].centre for i in self._distances]
        self._columns = [
            np.column_stack([*rows[self._rows], *(np.sign(side - centre) for centre in centres)])
            for side in self._around
        ]
        self._signs = np.r_[(1.0 * at_high - at_low)[self._rows], np.ones(len(centres))]

    def cost_rates(self) -> Array:
        """The slope of each asset's cost just above its weight, and just below."""
        costs = self._limits.costs
        if costs is None:
            return np.zeros((2, len(self._at_cap)))
        return np.array([costs.rate_above(side) for side in self._around])

    def prices(self, gains: Array, risks: Array, moves: Mask, risk_is_fixed: bool) -> Prices | None:
        """For an objective with these slopes, while the columns of `risks` may not rise.

        With `risk_is_fixed` they may not fall either. Assets outside `moves` stay as they are.
        """
        scale = float(np.abs(gains).max()) or 1.0
        # What a little more of an asset earns, and what its last little bit earned, as forms.
        more, last = (
            np.column_stack([gain / scale, -columns, -risks]) * moves[:, None]
            for gain, columns in zip(gains, self._columns, strict=True)
        )
        signs = np.r_[0.0, self._signs, np.full(risks.shape[1], 0.0 if risk_is_fixed else 1.0)]
        each = np.eye(len(signs))
        is_free = ~self._at_cap & ~self._at_floor & (more == last).all(axis=1)
        multipliers = Polyhedron(
            more[is_free],
            np.vstack([-more[~self._at_cap & ~is_free], last[~self._at_floor & ~is_free],
                       each * signs]),
        )  # fmt: skip
        if multipliers.is_empty:
            return None

        def gained(values: Array) -> Array:
            return np.where(values > _NO_GAIN, scale * values, 0.0)

        caps, floors = more * self._at_cap[:, None], -last * self._at_floor[:, None]
        hurdles = -multipliers.least(more * ~self._at_cap[:, None])
        totals = []
        for limit in self.loosened:
            rows, sizes = self._multipliers_of(limit)
            unit = sizes.min() if len(sizes) else 1.0
            forms = each[rows] * (unit / sizes)[:, None]
            forms = np.vstack([caps[limit.caps], floors[limit.floors], forms, -forms])
            total = multipliers.least_sum(forms[forms.any(axis=1)])
            totals.append(gained(np.array(total)) / unit)
        return Prices(
            gained(np.maximum(multipliers.least(caps), multipliers.least(floors))),
            np.where(moves & ~self._at_cap, gained(hurdles), np.inf),
            np.array(totals),
        )

    def _multipliers_of(self, limit: Loosening) -> tuple[Indices, Array]:
        """Their places in a form, and how many of the user's units make one of each."""
        is_row = np.isin(self._rows, limit.rows)
        is_distance = np.isin(self._distances, limit.distances)
        sizes = np.abs(self._limits.rows[self._rows[is_row]]).max(axis=1)
        places = 1 + np.flatnonzero(np.r_[is_row, is_distance])
        return places, np.r_[sizes, np.ones(np.count_nonzero(is_distance))]
