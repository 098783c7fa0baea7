"""Checks a frontier against its problem, sharing no step with the trace.

A feasible x is efficient if it minimises x'Σx - λ μ'x for some λ >= 0. That function is convex, so
its excess at x is at most max (2Σx - λμ)'(x - y) over feasible y. This gap is a linear programme,
and any multipliers at all bound it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import lstsq

from ..arrays import TINY, Array
from ..checks import default_names
from ..errors import InputError
from ..frontier import Frontier
from ..frontier.portfolios import NO_CORNERS
from .labels import order_of
from .limits import FEASIBLE, Limits
from .linear import minimise
from .market import Market

OPTIMAL = 1e-7  # the greatest relative error that passes
# Errors are relative to the frontier's own returns and variances, but to no less than these shares
# of the greatest return, of a portfolio's variance if nothing in it hedged, and of any asset's.
_LEAST_SPREAD, _HEDGED, _NEARLY_RISKLESS = 1e-3, 0.05, 1e-6
_TOUCHING = 1e-9  # a limit this near, over the portfolio's size, may have a multiplier
_PROVED = 1e-11  # a bound this small needs no linear programme to sharpen it


@dataclass(frozen=True)
class Verification:
    """What `Problem.verify` found. It is true if the frontier passed.

    Attributes
    ----------
    feasibility : float
        The worst breach of a limit, in weights, over the portfolio's size.
    optimality : float
        The worst of three relative errors: how far a portfolio is from minimising variance less λ
        times return, the return that the top misses, and what the segments misstate.
    note : str
        What the check could not cover, if anything.
    """

    feasibility: float
    optimality: float
    note: str = ""

    @property
    def ok(self) -> bool:
        """Whether both errors are within rounding: 1e-8 and 1e-7."""
        return self.feasibility <= FEASIBLE and self.optimality <= OPTIMAL

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return (
            f"<Verification: {'ok' if self.ok else 'FAILED'}, feasibility {self.feasibility:.1e}, "
            f"optimality {self.optimality:.1e}{'. ' if self.note else ''}{self.note}>"
        )


def verify(
    market: Market,
    limits: Limits,
    benchmark: Array | None,
    frontier: Frontier,
    is_part: bool = False,
) -> Verification:
    """Checks every corner and the middle of every segment. A part need not reach either end."""
    curve, weights_at = aligned_curve(frontier, market)
    index = np.append(np.repeat(np.arange(len(curve)), 2), len(curve) - 1)
    t = np.append(np.tile([0.0, 0.5], len(curve)), 1.0)
    region = _Region(limits)
    centred = limits.lifted_return(market.mean - market.mean.mean())[0]
    spread = max(np.ptp(centred), _LEAST_SPREAD * np.abs(market.mean).max(), TINY)
    std, unit = np.sqrt(market.cov.variances), limits.unit

    slopes = np.maximum(curve.slope(index, t), 0.0)
    if not is_part:
        slopes[0] = 0.0  # the bottom must have the least variance of all
    found = np.empty((len(t), 6))
    for i, place in enumerate(zip(index[:, None], t[:, None], strict=True)):
        x = weights_at(*place)
        size = max(unit, np.abs(x).max())
        active = x if benchmark is None else x - benchmark
        gradient = 2 * market.cov.times(active)
        cost = -slopes[i] * centred
        cost[: len(x)] += gradient
        found[i] = (
            region.breach(x) / size, region.descent(x, size, cost),
            limits.net_return(market.mean, x, benchmark), active @ gradient / 2,
            (np.abs(active) @ std) ** 2, size,
        )  # fmt: skip
    breach, gaps, mean, variance, unhedged, sizes = found.T
    if slopes[0] == 0:
        gaps[0] = min(gaps[0], abs(variance[0]))  # no more can be saved than there is
    # A hedged portfolio's variance is a small difference of large terms, and no surer than they.
    scale = max(
        variance.max(),
        _HEDGED * unhedged.max(),
        _NEARLY_RISKLESS * (std.max() * sizes.max()) ** 2,
        TINY,
    )
    reach = spread * sizes.max()
    faults = [
        (gaps / (scale + slopes * reach)).max(),
        np.abs(curve.std(index, t) ** 2 - variance).max() / scale,
        np.abs(curve.mean(index, t) - mean).max() / reach,
        (np.maximum.accumulate(variance) - variance).max() / scale,
        # Return given up for no less variance: the points below are not efficient.
        (mean[variance <= variance[0]].max() - mean[0]) / reach,
    ]
    if not (frontier.is_cut or is_part):
        faults.append(region.descent(x, size, -centred) / reach)
    return Verification(float(breach.max()), float(max(faults)))


def aligned_curve(frontier: Frontier, market: Market) -> tuple[Any, Any]:
    """The frontier's curve, and a function from a place on it to weights in the market's order."""
    corner_weights, assets = frontier.corner_weights, market.universe.assets
    if corner_weights is None:
        raise InputError(NO_CORNERS)
    if len(frontier.assets) != len(assets):
        raise InputError(
            f"The frontier has {len(frontier.assets)} assets and the problem {len(assets)}. "
            "Verify it against the problem that it was solved from."
        )
    unnamed = default_names(len(assets)) in (frontier.assets, assets)
    order = None if unnamed else order_of(frontier.assets, assets, "the frontier", "the problem")
    columns = slice(None) if order is None else order
    return frontier.curve, lambda index, t: corner_weights.weights(index, t)[0, columns]


class _Region:
    """The feasible set, and how far a linear cost can fall within it."""

    def __init__(self, limits: Limits) -> None:
        self._lifted = limits.lifted
        self._rows, self._low, self._high, self._lower, self._upper = limits.linear_form()
        self._dense = None if limits.kinks else self._rows.toarray()

    def breach(self, x: Array) -> float:
        z = self._lifted(x)
        sums = self._rows @ z
        outside = (self._lower - z, z - self._upper, self._low - sums, sums - self._high)
        return max(0.0, *(part.max() for part in outside))

    def descent(self, x: Array, size: float, cost: Array) -> float:
        """The most that cost'y falls for feasible y within `size` of x, both lifted."""
        strength = np.abs(cost).max()
        if strength == 0:
            return 0.0
        z = self._lifted(x)
        cost, sums = cost / strength, self._rows @ z
        box = np.clip([(self._lower - z) / size, (self._upper - z) / size], [[-1], [0]], [[0], [1]])
        low, high = (
            np.minimum(self._low - sums, 0.0) / size,
            np.maximum(self._high - sums, 0.0) / size,
        )
        bound = np.inf
        if self._dense is not None:
            bound = _bound_by_multipliers(cost, self._dense, low, high, box)
        if bound > _PROVED:
            bound = min(bound, -minimise(cost, self._rows, low, high, box).fun)
        return max(bound, 0.0) * strength * size


def _bound_by_multipliers(cost: Array, rows: Array, low: Array, high: Array, box: Array) -> float:
    """Weak duality with least-squares multipliers. Away from ties it is tight, and needs no LP."""
    free = (box[0] < -_TOUCHING) & (box[1] > _TOUCHING)
    tight = (low > -_TOUCHING) | (high < _TOUCHING)
    if not free.any():
        return np.inf
    multipliers = lstsq(rows[tight][:, free].T, cost[free], lapack_driver="gelsy")[0]
    reduced, used = cost - multipliers @ rows[tight], multipliers != 0
    limit = np.where(multipliers > 0, low[tight], high[tight])
    return float(
        -np.minimum(reduced * box[0], reduced * box[1]).sum() - multipliers[used] @ limit[used]
    )
