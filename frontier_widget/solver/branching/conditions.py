"""The optimality conditions of a node, solved afresh for each active set.

Each item is `LOOSE` within its range, or rests on one end of it. Its `watched` value is then the
variable or the row's sum itself, or else its price.
"""

from copy import copy

import numpy as np
from scipy.linalg.lapack import dgesv

from ...arrays import Array, Indices
from ..trace.programme import TIE
from .coefficients import Coefficients

LOW, LOOSE, HIGH = -1, 0, 1
_MARGIN = 1e-13  # of a portfolio: a limit that is passed by less is not passed
_RESTING = 1e-9  # of a portfolio: a guess this near to a limit starts on it
_OPTIMAL = 1e-11  # of a portfolio: the most that an optimality condition may fail by
_MOST_UNKNOWNS = 150  # with more, solving afresh is slower than the trace's updates


class Unsure(Exception):
    """The warm start cannot vouch for a result, so the node is traced from scratch."""


class Conditions:
    """An active set, and its solution as a straight line in θ: `watched[0]` + θ `watched[1]`."""

    def __init__(self, shared: Coefficients, guess: Array) -> None:
        """`guess` holds a value for each variable and each row's sum."""
        self._shared, self._ranges = shared, shared.ranges
        (low, high), unit = shared.ranges, shared.programme.unit
        self._margin = margin = _MARGIN * unit
        guess = np.minimum(np.maximum(guess, low), high)
        at_low, at_high = guess <= low + _RESTING * unit, guess >= high - _RESTING * unit
        rests = at_low | at_high
        if rests[: (n := shared.programme.variables)].all():  # the budget needs one to move
            rests[np.where(low < high, guess - low, -np.inf)[:n].argmax()] = False
        self._is_unknown = rests == shared.is_row
        self._held = np.where(rests, np.where(at_low, low, high), 0.0)
        self._stops = np.array((
            np.where(rests, np.where(at_high, -np.inf, -margin), low - margin),
            np.where(rests, np.where(at_low, np.inf, margin), high + margin),
        ))  # fmt: skip
        held = self._held[: shared.first_row].nonzero()[0]
        self._pulls = shared.pulls.copy()
        self._pulls[0] -= self._held[held] @ shared.effects[held]
        self._pulls[0, shared.first_row :] += self._held[shared.first_row :]
        self.solve()

    def copied(self) -> "Conditions":
        twin = copy(self)
        for name in ("_is_unknown", "_held", "_stops", "_pulls"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def solve(self) -> None:
        unknown = self._is_unknown.nonzero()[0]
        if len(unknown) > _MOST_UNKNOWNS:
            raise Unsure
        effects, pulls = self._shared.effects.take(unknown, 0), self._pulls.take(unknown, 1)
        _, _, solution, is_singular = dgesv(effects.take(unknown, 1).T, pulls.T, 1, 1)
        if is_singular:
            raise Unsure
        self.watched = solution.T.dot(effects)
        self.watched -= self._pulls
        self.watched[:, unknown] = solution.T

    def breaches(self, theta: float) -> tuple[Indices, Array]:
        """The items that are out of range at θ, and by how much, with the sign of the side."""
        values = self.watched[0] + theta * self.watched[1]
        values -= np.minimum(np.maximum(values, self._stops[0]), self._stops[1])
        items = values.nonzero()[0]
        return items, values[items]

    def next_event(self, direction: float) -> tuple[int, float, int]:
        """The first item to leave its range as θ moves this way, at which θ, and by which side."""
        start, slope = self.watched
        crossings = self._stops - start
        crossings /= slope if direction > 0 else -slope
        crossings = np.maximum(crossings[0], crossings[1])
        while True:
            item = crossings.argmin().item()
            crossing, rate = crossings.item(item), slope.item(item)
            if crossing == np.inf:
                return item, direction * np.inf, LOOSE
            if abs(rate) > TIE:
                side = HIGH if direction * rate > 0 else LOW
                return item, direction * crossing - side * self._margin / rate, side
            crossings[item] = np.inf

    def is_loose(self, item: int) -> bool:
        return self._is_unknown.item(item) != (item >= self._shared.first_row)

    def exchange(self, item: int, side: int) -> None:
        """Rest a loose item on this side of its range, or loosen one that rests."""
        is_row, is_unknown = item >= self._shared.first_row, self._is_unknown.item(item)
        low, high, margin = self._ranges.item(0, item), self._ranges.item(1, item), self._margin
        if not self.is_loose(item):
            held, floor, ceiling = 0.0, low - margin, high + margin
        elif side == LOW:
            held, floor, ceiling = low, -margin if low < high else -np.inf, np.inf
        else:
            held, floor, ceiling = high, -np.inf, margin if low < high else np.inf
        if change := held - self._held.item(item):
            if is_row:
                self._pulls[0, item] += change
            else:
                self._pulls[0] -= change * self._shared.effects[item]
        self._is_unknown[item], self._held[item] = not is_unknown, held
        self._stops[0, item], self._stops[1, item] = floor, ceiling

    def point(self, theta: float) -> Array:
        """The variables and the rows' prices at θ."""
        resting = np.where(self._shared.is_row, 0.0, self._held)
        return np.where(self._is_unknown, self.watched[0] + theta * self.watched[1], resting)

    def speed(self) -> float:
        """How fast the fastest variable moves with θ."""
        n = self._shared.programme.variables
        return float(np.abs(self.watched[1, :n] * self._is_unknown[:n]).max())

    def require_optimal(self, points: Array, thetas: Array) -> None:
        """Prove that a step down each point's gradient, cut off at the limits, goes nowhere."""
        shared, first_row = self._shared, self._shared.first_row
        used = np.nonzero(points.any(axis=0))[0]
        prices = points.take(used, 1).dot(shared.effects.take(used, 0))
        prices -= shared.pulls[0] + thetas[:, None] * shared.pulls[1]
        levels = points.copy()
        levels[:, first_row:], prices[:, first_row:] = prices[:, first_row:], points[:, first_row:]
        stepped = np.minimum(np.maximum(levels - prices, self._ranges[0]), self._ranges[1])
        if not np.abs(stepped - levels).max() <= _OPTIMAL * shared.programme.unit:
            raise Unsure
