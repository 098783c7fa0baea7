"""The control loop: find the next event, step to it, turn the corner."""

import numpy as np
from scipy.linalg.blas import daxpy

from ...arrays import Array
from ...errors import NumericalError
from .active_set import ActiveSet
from .events import CLEAR, first_event, first_real_event
from .path import Path
from .pivoting import Outcome, turn
from .programme import TIE
from .route import Report

LEG = 1e3  # θ or the weights shrink by at most this between refreshes, which costs three digits
_AUDIT_EVERY = 256  # corners
_PATIENCE = 30  # pivots on one spot before the rule that cannot cycle takes over
_STUCK = 1000, 100  # pivots on one spot, and more for each item, after which rounding has won
_STANDSTILL = 1e-13  # a move of this share of the portfolio is no move


class Walk:
    def __init__(self, state: ActiveSet, report: Report | None) -> None:
        self.state, self._report = state, report

    def follow(
        self, base: Array | float, linear_rate: Array, theta: float, stop: float, path: Path | None
    ) -> None:
        """Keep the point optimal for the linear term base + θ linear_rate, up to θ = `stop`."""
        state, sign = self.state, 1.0 if stop > theta else -1.0
        horizon, rising = abs(stop - theta), sign > 0 or path is None
        turns = stalled = 0
        size = self._restart(base + theta * linear_rate, sign * linear_rate, horizon)
        while True:
            event = first_event(state, horizon, size) if stalled < _PATIENCE else None
            if event is None:
                event = first_real_event(
                    state, horizon, base + theta * linear_rate, stalled >= _PATIENCE
                )
            if event is CLEAR:
                break
            item, step = event
            daxpy(state.slope, state.watched, len(linear_rate), step)
            horizon -= step
            theta = stop + horizon if sign < 0 else theta + step
            travel = step * state.speed
            stalled = stalled + 1 if travel <= _STANDSTILL * size else 0
            if stalled > _STUCK[0] + _STUCK[1] * len(state.watched):
                raise NumericalError("The trace is stuck among ties. Look for repeated limits.")

            if path:
                path.record_basis(theta)
            outcome = turn(state, item, horizon, rising)
            if outcome is Outcome.IGNORED:
                if path:
                    path.forget_last()
                continue
            turns += 1
            if outcome is Outcome.SLID or travel > LEG * state.programme.unit:
                size = self._restart(base + theta * linear_rate, state.linear_rate, horizon)
                if path:
                    if outcome is Outcome.PIVOTED:  # the long way here cost digits, now restored
                        path.forget_last()
                    path.record(theta)
            elif turns % _AUDIT_EVERY == 0 or horizon == np.inf:
                size = self._restart(base + theta * linear_rate, state.linear_rate, horizon)
            if self._report:
                self._report(np.inf if rising else theta)
        if horizon < np.inf:
            state.watched += horizon * state.slope
        elif path:
            path.record_ray(theta)

    def finish(self, theta: float, path: Path) -> None:
        """Check the point where the walk has stopped, and record it."""
        self.state.audit(theta * self.state.programme.linear_rate)
        path.record(theta)

    def _restart(self, linear: Array, linear_rate: Array, horizon: float) -> float:
        """Check and refresh the state. Returns the size of the portfolio."""
        self.state.audit(linear)
        self.state.aim(linear_rate)
        if horizon == np.inf:
            _stand_still_on_ties(self.state)
        return self.state.size(self.state.unknowns)


def _stand_still_on_ties(state: ActiveSet) -> None:
    """Where the free variables' returns tie, their velocity is rounding error. On the way to
    infinity that would carry them anywhere."""
    items = state.items
    if state.unexplained(state.linear_rate[items], state.velocity) <= TIE:
        state.velocity[state.is_variable[items]] = 0.0
        state.slope = state.basis.columns.times(state.velocity, state.linear_rate)
        state.slope[items] = state.velocity
