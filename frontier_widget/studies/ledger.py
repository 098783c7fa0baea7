"""What portfolios earn when they are bought at each rebalancing and then left to drift."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Ledger:
    """The accounts of several portfolios, which are the second axis of each table."""

    returns: Array  # a row a period, after costs
    weights: Array  # a row a rebalancing
    traded: Array  # a row a rebalancing: the sum of the sizes of the trades
    lives: Indices  # the number of periods that each began with some wealth

    @classmethod
    def of(
        cls, targets: Array, returns: Array, step: int, cost: float, short_cost: Array | None
    ) -> "Ledger":
        """Trade to `targets` every `step` periods of `returns`, except where a target is NaN.

        `cost` is a share of what is traded, and `short_cost` of what is short, for each period.
        """
        count, portfolios, assets = targets.shape
        weights, traded = targets.copy(), np.empty((count, portfolios))
        earned, held = np.empty((len(returns), portfolios)), np.zeros((portfolios, assets))
        is_kept = np.isnan(targets[:, :, :1])
        for period, moves in enumerate(returns):
            rebalancing, since = divmod(period, step)
            if not since:
                np.copyto(weights[rebalancing], held, where=is_kept[rebalancing])
                traded[rebalancing] = np.abs(weights[rebalancing] - held).sum(axis=1)
                held = weights[rebalancing]
            gain = held @ moves
            if short_cost is not None:
                gain += np.minimum(held, 0.0) @ short_cost
            earned[period] = gain
            held = held * (1 + moves) / np.where(gain > -1, 1 + gain, np.inf)[:, None]
        # The cost comes out of wealth first, so that the weights are held exactly.
        earned = np.maximum(earned, -1.0)
        earned[::step] -= np.minimum(cost * traded, 1.0) * (1 + earned[::step])

        is_ruined = earned <= -1
        lives = np.where(is_ruined.any(axis=0), is_ruined.argmax(axis=0) + 1, len(returns))
        is_over = np.arange(len(returns))[:, None] >= lives
        earned[is_over], traded[is_over[::step]] = 0.0, 0.0
        return cls(np.maximum(earned, -1.0), weights, traded, lives)
