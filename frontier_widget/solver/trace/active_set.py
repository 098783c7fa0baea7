"""A point on the path with its active set, and the exchange of one item at a corner."""

import numpy as np
from scipy.linalg.blas import daxpy

from ...arrays import Array, Indices
from ...errors import NumericalError
from .. import blas
from .basis import Basis, drift, largest
from .programme import Programme
from .vertex import Vertex

OVERWHELMED = (
    "Rounding error overwhelmed the trace, so no frontier is returned. Look for limits that nearly "
    "coincide, or for a nearly riskless arbitrage among unbounded weights, and bound those."
)
_AUDIT = 1e-7  # a residual this large, relative to its terms, is no rounding error
_PRIMAL_AUDIT = 0.1 * _AUDIT  # weights are held to the limits more tightly than costs to zero
BLUR_GROWTH = 100  # how much the covariance's own rounding error may grow in a solve
_CORRECTION = 1e-12  # of the portfolio: how far a correction may take it past a limit
_LEFT_OVER = 1e-3  # of the usual terms: what earlier, larger steps leave behind as error


class ActiveSet:
    """Every item has a primal value (a weight, a row's sum) and a dual one (a reduced cost, a
    multiplier). One of the two is `held` fixed. The other is `watched`: it moves at its `slope`
    and must stay between `floor` and `ceiling`. At a corner one item's two exchange roles.

    The basis holds the free variables and the rows at a limit. Their watched values are the
    unknowns of the KKT system, which move at the rates `velocity`, the largest of them `speed`.
    """

    def __init__(self, programme: Programme, vertex: Vertex) -> None:
        self.programme = programme
        self.is_variable = np.arange(len(programme.low)) < programme.variables
        self.basis = Basis(programme, vertex.basis)
        self.position = np.full(len(programme.low), -1)
        self.position[vertex.basis] = np.arange(len(vertex.basis))
        primal = self.watches_primal
        self.watched = np.where(primal, vertex.values, 0.0)
        self.held = np.where(primal, 0.0, vertex.values)
        self._open_windows()
        self.linear_rate = self.slope = np.zeros(len(primal))
        self._velocity_room = np.zeros(len(primal))
        self.velocity, self.speed = self._velocity_room[: len(vertex.basis)], 0.0
        self.residual = np.zeros(len(vertex.basis))
        self.blur = 0.0  # the covariance's own, once a direction without risk has made it matter

    @property
    def items(self) -> Indices:
        return self.basis.columns.items

    @property
    def watches_primal(self) -> np.ndarray:
        return (self.position >= 0) == self.is_variable

    @property
    def unknowns(self) -> Array:
        """The variables, then the rows' multipliers."""
        return np.where(self.position >= 0, self.watched, self.held)

    def _open_windows(self) -> None:
        p, primal = self.programme, self.watches_primal
        rises, falls = self.held < p.high, self.held > p.low
        no_less = np.where(self.is_variable, rises, falls)
        no_more = np.where(self.is_variable, falls, rises)
        self.floor = np.where(primal, p.low, np.where(no_less, 0.0, -np.inf))
        self.ceiling = np.where(primal, p.high, np.where(no_more, 0.0, np.inf))

    def vertex(self) -> Vertex:
        return Vertex(np.where(self.watches_primal, self.watched, self.held), self.items.copy())

    def save(self) -> tuple[Indices, Array, Array]:
        return self.items.copy(), self.watched.copy(), self.held.copy()

    def restore(self, saved: tuple[Indices, Array, Array]) -> None:
        items, self.watched, self.held = saved
        self.rebase(items)

    def rebase(self, items: Indices) -> None:
        """Factorise afresh for these items, whose values are already in their roles."""
        if not np.array_equal(items, self.items):
            self.basis.reset(items)
        self.position[:] = -1
        self.position[items] = np.arange(len(items))
        self._open_windows()

    def exchange(self, item: int, reached: float) -> None:
        """Hold the item's watched value at `reached`, and watch the other."""
        self.watched[item], self.held[item] = self.held[item], reached
        low, high = self.programme.low.item(item), self.programme.high.item(item)
        variable = item < self.programme.variables
        if (self.position.item(item) >= 0) == variable:
            rises, falls = reached < high, reached > low
            no_less, no_more = (rises, falls) if variable else (falls, rises)
            low, high = 0.0 if no_less else -np.inf, 0.0 if no_more else np.inf
        self.floor[item], self.ceiling[item] = low, high

    def pivot(self, item: int, reached: float, solved: Array, pivot: float) -> None:
        """Move the item into or out of the basis, given what `pivoting.examine` found."""
        self.exchange(item, reached)
        position, rate = self.position.item(item), self.slope.item(item) / pivot
        size, room = len(solved), self._velocity_room
        if position < 0:
            if size:
                daxpy(solved, room, size, rate)
            room[size], self.position[item] = -rate, size
            self.basis.add(item, solved, pivot)
            velocity = room[: size + 1]
        else:
            daxpy(solved, room, size, -rate)
            room[position] = room[size - 1]
            self.position[self.items[-1]], self.position[item] = position, -1
            self.basis.remove(position, solved)
            velocity = room[: size - 1]
        columns, speed = self.basis.columns, largest(velocity)
        items, slope = columns.items, columns.times(velocity, self.linear_rate)
        if largest(slope[items]) <= drift(len(items)) * speed:  # the solve's residual, for free
            slope[items] = velocity
            self.velocity, self.speed, self.slope = velocity, speed, slope
        else:
            self.aim(self.linear_rate)

    def aim(self, linear_rate: Array) -> None:
        """Find the slopes when the objective's linear term changes at the rate `linear_rate`."""
        self.linear_rate = linear_rate
        self.velocity = self._velocity_room[: len(self.items)]
        self.velocity[:], product = self.basis.solve_exactly(linear_rate[self.items])
        self.speed, self.slope = largest(self.velocity), product - linear_rate
        self.slope[self.items] = self.velocity

    def refresh(self, linear: Array) -> None:
        """Recompute every watched value from the data, which clears the drift of many steps."""
        p, items, n = self.programme, self.items, self.programme.variables
        z = self.unknowns
        gradient = p.risk_gradient(z[:n]) + blas.combine_rows(z[n:], p.rows) - linear[:n]
        values = np.concatenate([gradient, blas.times(p.rows, z[:n])])
        self.residual = self.held[items] - values[items]
        values[items] = z[items]
        self.watched = values
        # An ill-conditioned basis turns rounding error into a large move, which may cross a bound.
        # Then only the rows are put right, or nothing is.
        allowed = self._breach(values)[self.watches_primal].max(
            initial=0.0
        ) + _CORRECTION * self.size(z)
        for part in (self.residual, self.residual * (items >= n)):
            correction, change = self.basis.solve_exactly(part)
            corrected = values + change
            corrected[items] = z[items] + correction
            if self._breach(corrected)[self.watches_primal].max(initial=0.0) <= allowed:
                self.watched, self.residual = corrected, self.residual - part
                return

    def _breach(self, values: Array) -> Array:
        return np.maximum(self.floor - values, values - self.ceiling)

    def audit(self, linear: Array) -> None:
        """Refresh, and raise unless the optimality conditions hold."""
        self.refresh(linear)
        primal, dual = self.magnitudes(self.unknowns, linear)
        watches_primal = self.watches_primal
        breach = self._breach(self.watched)
        allowed = _AUDIT + BLUR_GROWTH * self.blur
        sound = (breach <= np.where(watches_primal, _PRIMAL_AUDIT * primal, allowed * dual)).all()
        limit = np.where(watches_primal, allowed * dual, _PRIMAL_AUDIT * primal)[self.items]
        if not (sound and (np.abs(self.residual) <= limit).all()):
            raise NumericalError(OVERWHELMED)

    def size(self, z: Array) -> float:
        return max(float(np.abs(z[: self.programme.variables]).sum()), self.programme.unit)

    def magnitudes(self, z: Array, linear: Array, moving: bool = False) -> tuple[float, Array]:
        """The size of the terms behind any primal value and behind each dual one.

        Rounding error is proportional to these. With `moving`, z and `linear` are rates.
        """
        p, n = self.programme, self.programme.variables
        primal = largest(z[:n]) if moving else self.size(z)
        involved = (z[:n] != 0) | (self.position[:n] >= 0)
        riskiest = p.std.max(initial=0.0, where=involved | (p.benchmark is not None))
        terms = p.std * (riskiest * primal) + np.abs(linear[:n])
        # Multipliers are solved from the free variables' terms, and pass their error to all.
        shared = max(terms.max(initial=0.0, where=involved), largest(z[n:]))
        if not moving:  # and a little error is left from before, even where all terms are zero
            shared += _LEFT_OVER * p.balance
        return primal, np.concatenate([terms + shared, np.full(len(p.rows), shared)])

    def unexplained(self, rhs: Array, solution: Array) -> float:
        """How much of `rhs`, on the free variables, is no combination of the rows at a limit."""
        p, items = self.programme, self.items
        free, multipliers = items < p.variables, np.zeros(len(p.rows))
        multipliers[items[~free] - p.variables] = solution[~free]
        rest = rhs[free] - multipliers @ p.rows[:, items[free]]
        return largest(rest) / max(1.0, largest(multipliers))
