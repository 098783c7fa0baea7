"""What a node of the search has decided: which assets are out, and which are in."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, Indices, Mask
from ..limits import Limits

DUST = 1e-12  # of a whole portfolio: a weight this close to 0, or to its least size, is on it


@dataclass(frozen=True, eq=False)
class Decisions:
    """Bounds on the weights, and the assets that are `taken` and so count toward `most`.

    An asset that is out has both bounds at 0. One that is neither out nor taken is `free`. `least`
    is each asset's `min_weight`; the bounds enforce it once the asset is taken on one side.
    """

    lower: Array
    upper: Array
    taken: Mask
    least: Array
    most: int
    dust: float

    @classmethod
    def of(cls, limits: Limits) -> "Decisions":
        """What the limits decide by themselves. Bounds that cross show that they cannot be met."""
        count, dust = len(limits.lower), DUST * limits.unit
        least = np.zeros(count) if limits.min_weight is None else limits.min_weight
        lower, upper = limits.lower, limits.upper
        is_long, is_short = lower > 0, upper < 0
        # A side with no room for the least size is closed.
        floor = np.where(lower > dust - least, 0.0, lower)
        cap = np.where(upper < least - dust, 0.0, upper)
        floor = np.where(is_long, np.maximum(lower, _within(least, upper, dust)), floor)
        cap = np.where(is_short, np.minimum(upper, -_within(least, -lower, dust)), cap)
        most = count if limits.max_assets is None else min(limits.max_assets, count)
        return cls(floor, cap, is_long | is_short, least, most, dust)._closed_if_full()

    @cached_property
    def free(self) -> Mask:
        return ~self.taken & (self.lower < self.upper)

    @cached_property
    def undecided(self) -> Mask:
        """The free assets, and those taken with a least size but as yet on neither side."""
        return self.free | ((self.lower < 0) & (self.upper > 0) & (self.least > 0))

    @cached_property
    def room(self) -> int:
        """How many more assets may be taken."""
        return self.most - int(np.count_nonzero(self.taken))

    @property
    def key(self) -> bytes:
        """Equal for two decisions with the same assets taken on the same sides."""
        taken = np.flatnonzero(self.taken)
        return np.where(self.upper[taken] < 0, ~taken, taken).tobytes()

    def relaxed(self, limits: Limits) -> Limits:
        """The convex limits that every portfolio under these decisions meets."""
        return replace(limits, lower=self.lower, upper=self.upper, max_assets=None, min_weight=None)

    def admits(self, weights: Array) -> bool:
        return bool(np.maximum(self.lower - weights, weights - self.upper).max() <= self.dust)

    def split(self, asset: int, is_short: bool) -> list["Decisions"]:
        """The two ways to go on with an undecided asset. The last is the likelier."""
        low, high, least = self.lower[asset], self.upper[asset], self.least[asset]
        long, short = (min(least, high), high), (low, max(-least, low))
        if self.taken[asset]:
            sides = (long, short) if is_short else (short, long)
            return [self._with(asset, *side, True) for side in sides]
        held = (low, high)
        if low == 0 or high == 0:
            held = long if low == 0 else short
        return [self._with(asset, 0.0, 0.0, False), self._with(asset, *held, True)]

    def holding(self, assets: Indices, weights: Array) -> "Decisions":
        """These free assets taken too, all on the sides of their `weights`, and the others out."""
        taken = self.taken.copy()
        taken[assets] = True
        lower, upper = np.where(taken, self.lower, 0.0), np.where(taken, self.upper, 0.0)
        is_sized = taken & (self.least > 0)
        is_short = is_sized & ((upper <= 0) | ((weights < 0) & (lower < 0)))
        np.maximum(lower, np.minimum(self.least, upper), out=lower, where=is_sized & ~is_short)
        np.minimum(upper, np.maximum(-self.least, lower), out=upper, where=is_short)
        return Decisions(lower, upper, taken, self.least, self.most, self.dust)

    def without(self, is_out: Mask) -> "Decisions":
        """These free assets out."""
        lower, upper = np.where(is_out, 0.0, (self.lower, self.upper))
        return Decisions(lower, upper, self.taken, self.least, self.most, self.dust)

    def _with(self, asset: int, low: float, high: float, is_taken: bool) -> "Decisions":
        lower, upper, taken = self.lower.copy(), self.upper.copy(), self.taken.copy()
        lower[asset], upper[asset], taken[asset] = low, high, is_taken
        return Decisions(lower, upper, taken, self.least, self.most, self.dust)._closed_if_full()

    def _closed_if_full(self) -> "Decisions":
        return self if self.room else self.without(~self.taken)


def _within(least: Array, bound: Array, dust: float) -> Array:
    """`least`, or `bound` where that misses it by rounding error."""
    return np.where(np.abs(least - bound) <= dust, bound, least)
