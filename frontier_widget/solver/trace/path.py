"""The corners as the trace passes them, kept as sparse changes."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from ...arrays import Array, Indices
from ...frontier.corners import Corners
from .active_set import ActiveSet
from .basis import largest
from .route import Route

Point = tuple[float, Indices, Array]
"""θ, some items, and their values. The other variables are where they last were."""


class Path:
    """Two runs of points from one start: up toward the top, and down to θ = 0."""

    def __init__(self, state: ActiveSet) -> None:
        self._state = state
        self._start = state.unknowns
        self._moved = np.zeros(len(self._start), bool)
        self._up: list[Point] = []
        self._points: list[Point] = []
        self.endless = False

    def record_basis(self, theta: float, step: float = 0.0) -> None:
        """The point `step` ahead, when only the basis has moved since the last."""
        state = self._state
        items = state.items.copy()
        values = state.watched[items]
        self._moved[items] = True
        self._points.append(
            (theta + step, items, values + step * state.velocity if step else values)
        )

    def forget_last(self) -> None:
        self._points.pop()

    def record(self, theta: float) -> None:
        """The present point, after a move that may have put any variable on a bound."""
        z = self._state.unknowns
        self._moved |= z != self._start
        self._moved[self._state.items] = True
        self._points.append((theta, np.flatnonzero(self._moved), z[self._moved]))

    def record_ray(self, theta: float) -> None:
        """If the weights never stop moving, a point well along their last ray."""
        state = self._state
        if speed := largest(state.velocity[state.is_variable[state.items]]):
            step = max(theta, state.size(state.unknowns) / speed)
            self.record_basis(theta, step)
            self.endless = True

    def extend(self, thetas: Array, unknowns: Array, items: Indices) -> None:
        """Go on with these points among fewer items, whose numbers here are `items`."""
        self._moved[items] |= (unknowns != self._start[items]).any(axis=0)
        moved = self._moved[items]
        values = unknowns.compress(moved, axis=1)
        self._points += zip(thetas.tolist(), repeat(items[moved]), values)

    def replay(self, upward: bool = False) -> Iterator[tuple[float, Array]]:
        """Each point of one run as θ and all unknowns, in an array that the next overwrites."""
        z = self._start.copy()
        for theta, items, values in self._up if upward else self._points:
            z[items] = values
            yield theta, z

    def turn_down(self) -> None:
        self._up, self._points = self._points, []

    def route(self) -> Route:
        p, n = self._state.programme, self._state.programme.variables
        moves = np.zeros(len(p.assets), bool)
        moves[p.owner[self._moved[:n]]] = True
        assets, variables = np.flatnonzero(moves), np.flatnonzero(moves[p.owner])
        column = np.searchsorted(assets, p.owner[variables])

        values = np.empty((len(self._up) + len(self._points), len(assets)))
        above, below = values[: len(self._up)][::-1], values[len(self._up) :]
        for upward, rows in ((True, above), (False, below)):
            for (_, z), row in zip(self.replay(upward), rows, strict=True):
                row[:] = z[variables] if n == len(p.assets) else np.bincount(column, z[variables])
        thetas = np.array([point[0] for point in self._up[::-1] + self._points])
        resting = p.by_asset(self._start[:n].copy())
        resting[assets] = 0.0
        return Route(thetas, Corners(resting, assets, values), self.endless)
