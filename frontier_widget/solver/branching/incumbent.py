"""The best frontier found so far, and the rounding of relaxed portfolios that improves it."""

from contextlib import suppress

import numpy as np

from ...arrays import Array, Indices
from ...errors import InfeasibleError, NumericalError
from .decisions import Decisions
from .envelope import FAR, Envelope
from .faults import sound_segments
from .subproblems import Bound, Subproblems
from .warm_start import Hint

# Rounding costs a trace, so it goes on only while it pays: a failure uses up a credit, and a
# success earns one. A trickle keeps it from stopping for good.
_FIRST_CREDIT, _CREDIT_A_NODE = 10.0, 0.03
_REPEAT = 0.1  # the credit that it takes to find that the same assets have been tried


class Incumbent:
    """`envelope` is the lowest of all the frontiers that were offered."""

    def __init__(self, subproblems: Subproblems) -> None:
        self._subproblems = subproblems
        self.envelope = Envelope.level(FAR)
        self._rounded: set[bytes] = set()
        self._credit = _FIRST_CREDIT

    @property
    def is_empty(self) -> bool:
        return self.envelope.top == -FAR

    def offer(self, bound: Bound, decisions: Decisions) -> bool:
        """Take in the segments of a bound that meet all limits. True if any was better."""
        offered, resolution = bound.envelope, self._subproblems.resolution
        if not bound.is_exact:
            return False
        if decisions.undecided.any() and (frontier := offered.cells[0].owner):
            if not (sound := sound_segments(frontier, decisions)):
                return False
            offered = Envelope.of(frontier, resolution, sound)
        earlier, self.envelope = self.envelope, self.envelope.lowered_by(offered, resolution)
        return self.envelope is not earlier

    def round(self, hint: Hint, decisions: Decisions, is_urgent: bool) -> bool:
        """Offer the frontier of the assets that the hint holds most. True if it was better."""
        self._credit += _CREDIT_A_NODE
        if self._credit < 1 and not is_urgent:
            return False
        rounded = decisions.holding(self._largest(hint.weights, decisions), hint.weights)
        if (key := rounded.key) in self._rounded:
            self._credit -= _REPEAT
            return False
        self._rounded.add(key)
        is_better = False
        with suppress(InfeasibleError, NumericalError):
            is_better = self.offer(self._subproblems.bound(rounded, hint), rounded)
        self._credit = max(self._credit + (1 if is_better else -1), 0.0)
        return is_better

    def _largest(self, weights: Array, decisions: Decisions) -> Indices:
        """The free assets worth keeping: enough to fill the budget, and no more than it can pay."""
        free = np.flatnonzero(decisions.free)
        free = free[np.argsort(-np.abs(weights[free]), kind="stable")[: decisions.room]]
        count = np.count_nonzero(np.abs(weights[free]) > decisions.least[free] / 2 + decisions.dust)
        budget, taken = self._subproblems.limits.row_lower[0], decisions.taken
        floors = np.where(decisions.lower[free] < 0, decisions.lower[free], decisions.least[free])
        lowest = decisions.lower[taken].sum() + np.append(0.0, floors).cumsum()
        highest = decisions.upper[taken].sum() + np.append(0.0, decisions.upper[free]).cumsum()
        fits = np.flatnonzero(np.maximum(lowest - budget, budget - highest) <= decisions.dust)
        return free[: fits[np.abs(fits - count).argmin()] if len(fits) else count]
