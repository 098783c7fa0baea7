"""What trading and short positions take from a portfolio's return."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from ..arrays import Array, Indices
from ..frontier.corners import Corners

_ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Charge:
    """A cost of `above` for each unit of weight over `centre`, and of `below` for each under it."""

    centre: Array
    above: Array
    below: Array

    def on(self, weights: Array, assets: Indices | slice) -> Array:
        moved = weights - self.centre[assets]
        return np.maximum(self.above[assets] * moved, -self.below[assets] * moved)


@dataclass(frozen=True, eq=False)
class Costs:
    """buy_cost'(x - h)⁺ + sell_cost'(h - x)⁺ + short_cost'(-x)⁺, as one charge a kink."""

    charges: tuple[Charge, ...]

    @classmethod
    def of(cls, stated: dict[str, Any], count: int) -> "Costs | None":
        """None if nothing is charged."""
        given = [stated[name] for name in ("buy_cost", "sell_cost", "short_cost")]
        if all(rate is None for rate in given):
            return None
        zeros = np.zeros(count)
        buy, sell, short = (zeros if rate is None else rate for rate in given)
        both = Charge(stated["holdings"], buy, sell), Charge(zeros, zeros, short)
        charges = tuple(charge for charge in both if charge.above.any() or charge.below.any())
        return cls(charges) if charges else None

    def by_asset(self, weights: Array, assets: Indices | slice = _ALL) -> Array:
        """The cost of each of these assets' weights, for one portfolio or for one a row."""
        return reduce(np.add, (charge.on(weights, assets) for charge in self.charges))

    def of_corners(self, corners: Corners) -> Array:
        resting = self.by_asset(corners.base)
        resting[corners.moving] = 0.0
        return resting.sum() + self.by_asset(corners.values, corners.moving).sum(axis=1)

    def rate_above(self, weights: Array, assets: Indices | slice = _ALL) -> Array:
        """The cost of raising each of these assets' weights by a little, per unit."""
        rates = [
            np.where(weights >= charge.centre[assets], charge.above[assets], -charge.below[assets])
            for charge in self.charges
        ]
        return np.sum(rates, axis=0)
