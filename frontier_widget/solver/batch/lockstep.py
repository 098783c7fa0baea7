"""Traces many problems that share their limits, one pivot of each at every step.

All start from one feasible portfolio, which an invented linear term makes optimal. On the first
leg that term fades, and each problem arrives at its own minimum variance. On the second, θ rises
from 0 in min x'Σx / 2 - θ μ'x, up the frontier. Nothing here resolves ties or singular matrices:
what is not plainly right and unique is left out of the result, for the general trace.
"""

import numpy as np

from ...arrays import Array, Indices, Mask
from ..limits import Limits
from .bundle import Bundle
from .certify import certified
from .family import Family, Trail
from .tableaux import Tableaux

_MOST_INDICES = 120  # of assets and rows; with more, the general trace is as quick
_STILL = 1e-11  # a slower rate is rounding error
_STEPS_AN_INDEX = 6  # a problem that needs more is going in circles
_WORTH_PACKING = 0.6  # drop finished problems once only this share is still at work


def suits(limits: Limits) -> bool:
    """Whether these are bounds and rows only, few enough, and leave something to choose."""
    is_plain = not limits.distances and limits.costs is None
    is_small = sum(limits.rows.shape) <= _MOST_INDICES
    return is_plain and is_small and int(np.count_nonzero(limits.lower < limits.upper)) > 1


def trace_batch(
    means: Array, covs: Array, limits: Limits, benchmark: Array | None, start: Array
) -> tuple[Bundle, Indices]:
    """The whole frontiers that passed their check, and which of the problems they belong to.

    `start` is any portfolio within the limits; the nearer to minimum variance, the fewer steps.
    """
    family = Family.of(means, covs, limits, benchmark)
    with np.errstate(all="ignore"):  # what overflows fails its check
        return certified(family, _Walk(family, start / family.unit).trail())


class _Walk:
    """Each index's moving `value`, the `low` and `high` that stop it, and its `fixed` partner."""

    def __init__(self, family: Family, start: Array) -> None:
        self.family, (count, n) = family, family.means.shape
        lower, upper = family.lower[:n], family.upper[:n]
        start = np.clip(start, lower, upper)
        is_free = (lower + _STILL < start) & (start < upper - _STILL)
        if not is_free.any():  # the budget needs one weight to move
            is_free[np.argmax(lower < upper)] = True
        is_capped = upper - start < start - lower
        start = np.where(is_free, start, np.where(is_capped, upper, lower))
        reduced_cost = np.where(is_free, 0.0, np.where(is_capped, -1.0, 1.0))

        kkt, rates = family.kkt(), np.zeros((count, 2, len(family.lower)))
        rates[:, 0, :n] = kkt[:, :n, :n] @ (start - family.benchmark) - reduced_cost
        rates[:, 1, :n] = -family.means
        self.tableaux = Tableaux(kkt, rates)
        for index in [*np.flatnonzero(is_free), n]:  # other rows join when they first bind
            self.tableaux.pivot(np.full(count, index), np.ones(count, bool))

        sums = family.rows @ start
        value = np.r_[np.where(is_free, -start, reduced_cost), 0.0, sums[1:]]
        fixed = np.r_[np.where(is_free, 0.0, start), sums[0], np.zeros(len(sums) - 1)]
        ranges = self._ranges(np.arange(len(value)), self.tableaux.swept[0], fixed)
        self.value, self.fixed, self.low, self.high = (
            np.tile(row, (count, 1)) for row in (value, fixed, *ranges)
        )
        self.theta = np.full(count, -1.0)  # the first leg ends at 0
        self.is_climbing, self.is_live = np.zeros(count, bool), np.ones(count, bool)

    def trail(self) -> Trail:
        """Walk until every problem has reached its top or been given up."""
        family, tableaux = self.family, self.tableaux
        points, last_rates = [], np.full(self.value.shape, np.nan)
        for _ in range(_STEPS_AN_INDEX * len(family.lower)):
            index, step, limit = self._next_events()
            is_turning = ~self.is_climbing & (self.theta + step >= 0)
            is_ending = self.is_live & self.is_climbing & np.isinf(step)
            last_rates[tableaux.members[is_ending]] = tableaux.rates[is_ending, 0]
            self.is_live &= ~is_ending & ~tableaux.is_singular

            step = np.where(is_turning, -self.theta, np.where(self.is_live, step, 0.0))
            self.theta += step
            self.value += step[:, None] * tableaux.rates[:, 0]
            tableaux.rates[is_turning, 0] = tableaux.rates[is_turning, 1]
            self.is_climbing |= is_turning
            self._exchange(index, limit, self.is_live & ~is_turning)

            seen = np.flatnonzero(self.is_live & self.is_climbing)
            state = (tableaux.members, self.theta, self.value, self.fixed, tableaux.swept)
            points.append([part[seen] for part in state])
            if not self.is_live.any():
                break
            if self.is_live.mean() < _WORTH_PACKING:
                self._pack()
        members, theta, value, fixed, swept = map(np.concatenate, zip(*points, strict=True))
        return Trail.of(members, theta, value, fixed, swept, last_rates)

    def _next_events(self) -> tuple[Indices, Array, Array]:
        """For each problem: the index that is stopped first, how soon, and at what value."""
        rate, each = self.tableaux.rates[:, 0], np.arange(len(self.value))
        steps = np.maximum((self.high - self.value) / rate, (self.low - self.value) / rate)
        steps[np.abs(rate) <= _STILL] = np.inf
        index = steps.argmin(axis=1)
        limit = np.where(rate[each, index] > 0, self.high[each, index], self.low[each, index])
        return index, np.maximum(steps[each, index], 0.0), limit

    def _exchange(self, index: Indices, limit: Array, is_wanted: Mask) -> None:
        """The stopped variable is fixed where it stopped, and its partner moves on from rest."""
        self.tableaux.pivot(index, is_wanted)
        each = np.flatnonzero(is_wanted)
        index, limit = index[each], limit[each]
        swept = self.tableaux.swept[each, index]
        self.value[each, index] = np.where(swept, -1.0, 1.0) * self.fixed[each, index]
        self.fixed[each, index] = fixed = np.where(swept, limit, 0.0 - limit)
        self.low[each, index], self.high[each, index] = self._ranges(index, swept, fixed)

    def _ranges(self, index: Indices, swept: Mask, fixed: Array) -> tuple[Array, Array]:
        """A weight or a sum keeps to its limits; a price keeps the sign of the limit that binds."""
        lower, upper = self.family.lower[index], self.family.upper[index]
        is_price = swept == (index >= self.family.means.shape[1])
        is_equality, at_cap = lower == upper, upper - fixed < fixed - lower
        low = np.where(is_equality | at_cap, -np.inf, 0.0)
        high = np.where(is_equality | ~at_cap, np.inf, 0.0)
        return (
            np.where(is_price, low, np.where(swept, -upper, lower)),
            np.where(is_price, high, np.where(swept, -lower, upper)),
        )

    def _pack(self) -> None:
        is_live = self.is_live
        self.tableaux.keep(is_live)
        for name in ("value", "fixed", "low", "high", "theta", "is_climbing", "is_live"):
            setattr(self, name, getattr(self, name)[is_live])
