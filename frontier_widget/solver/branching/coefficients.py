"""The linear equations that all the nodes of a search share, and the part that each changes."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ..limits import Distance, Limits
from ..market import Market
from ..trace.programme import Programme, cut_at_kinks
from .concentration import level, shares_of_room
from .decisions import Decisions


class Coefficients:
    """The items are the variables of a `Programme`, any further ones, and then its rows.

    An item's unknown is a variable or a row's price, and its output is a variable's price or a
    row's sum. The outputs are `unknowns @ effects - pulls[0] - θ pulls[1]`.
    """

    def __init__(
        self, market: Market, limits: Limits, benchmark: Array | None, further: int = 0
    ) -> None:
        p = self.programme = Programme.of(market, limits, benchmark, 1.0)
        n, first_row = p.variables, p.variables + further
        self.first_row, size = first_row, first_row + len(p.rows)
        self.is_row = np.arange(size) >= first_row
        self.effects, self.pulls, self.ranges = (np.zeros((k, size)) for k in (size, 2, 2))
        self.effects[:n, :n] = p.cov.block(p.owner, p.owner) * p.cov_scale
        self.effects[:n, first_row:], self.effects[first_row:, :n] = p.rows.T, -p.rows
        self.pulls[0, :n], self.pulls[1, :n] = -p.risk_gradient(np.zeros(n)), p.mean
        self.ranges[:, np.r_[:n, first_row:size]] = p.low, p.high
        _, self._starts, self._ends = cut_at_kinks(limits)
        self._offsets = np.where(np.arange(n) < len(p.assets), 0.0, self._starts)

    def prepare(self, decisions: Decisions, s: Array | None, weights: Array) -> Array:
        """Stand for this node from now on. Returns the variables and the sums at `weights`."""
        n, guess = self.programme.variables, np.zeros(len(self.is_row))
        variables = self._variables(np.array((decisions.lower, decisions.upper, weights)))
        self.ranges[:, :n], guess[:n] = variables[:2], variables[2]
        guess[self.first_row :] = variables[2].dot(self.effects[:n, self.first_row :])
        return guess

    def _variables(self, weights: Array) -> Array:
        """Rows of weights, cut into the programme's pieces."""
        if len(self._starts) == weights.shape[1]:
            return weights
        return weights[:, self.programme.owner].clip(self._starts, self._ends) - self._offsets


class StrongCoefficients(Coefficients):
    """Those of the bound in `concentration`.

    The further variables are the level τ, and for each asset its excess e = (s|x| - τ)⁺. They add
    s (τ + e) to an asset's gradient. The price of τ is Σe + kτ - s'|x|, and that of e is
    e + τ - s|x|. The last row shares out the room.
    """

    def __init__(self, market: Market, limits: Limits, benchmark: Array | None) -> None:
        count = len(market.mean)
        room = Distance("max_assets", np.zeros(count), np.inf)  # it also cuts each asset at 0
        limits = replace(limits, distances=(*limits.distances, room))
        super().__init__(market, limits, benchmark, further=1 + count)
        owner, n, size = self.programme.owner, self.programme.variables, len(self.is_row)
        self._excesses = excesses = slice(n + 1, self.first_row)
        self.effects[excesses, excesses] = np.eye(count)
        self.effects[n, excesses] = self.effects[excesses, n] = 1.0
        self.ranges[:, n] = -np.inf, np.inf
        self._is_long, self._zero = self._starts >= 0, self._variables(np.zeros((1, count)))[0]
        self._signs = np.where(self._is_long, 1.0, -1.0)
        # The places in `effects` that depend on s.
        rows, columns = np.nonzero(owner[:, None] == owner)
        self._own_places, self._own_assets = rows * size + columns, owner[rows]
        self._variances = self.effects.take(self._own_places)
        pieces, own_excess = np.arange(n), n + 1 + owner
        self._gains = np.r_[n * size + pieces, own_excess * size + pieces]
        self._losses = np.r_[pieces * size + n, pieces * size + own_excess]

    def prepare(self, decisions: Decisions, s: Array | None, weights: Array) -> Array:
        """Stand for this node from now on. Returns the variables and the sums at `weights`."""
        assert s is not None
        p, n, effects, room = self.programme, self.programme.variables, self.effects, decisions.room
        s = s * p.cov_scale**0.5
        effects.put(self._own_places, self._variances - (s * s).take(self._own_assets))
        loadings = self._signs * s.take(p.owner)
        effects.put(self._gains, loadings)  # both halves, as `put` repeats its values
        effects.put(self._losses, -loadings)
        effects[n, n] = room
        shares = shares_of_room(decisions, self._is_long, p.owner) * p.unit
        effects[-1, :n], effects[:n, -1] = -shares, shares
        # |x| counts the variables from where they are when nothing is held.
        self.pulls[0, self._excesses] = at_zero = np.bincount(p.owner, -loadings * self._zero)
        self.pulls[0, n] = at_zero.sum()
        self.ranges[1, -1] = room * p.unit + shares.dot(self._zero)
        self.ranges[1, self._excesses] = np.where(s > 0, np.inf, 0.0)

        guess, parts = super().prepare(decisions, s, weights), s * np.abs(weights)
        guess[self._excesses] = parts - level(parts, room)
        return guess
