"""The best frontier found so far, and the rounding of relaxed portfolios that improves it."""

from contextlib import suppress

import numpy as np

from ...arrays import Array, Indices, Mask
from ...errors import InfeasibleError, NumericalError
from ...frontier import Frontier
from .decisions import Decisions
from .envelope import FAR, OWNER, Envelope
from .subproblems import Bound, Subproblems, faults


class Incumbent:
    """`envelope` is the lowest of all that was offered, and `owners` are its cells' frontiers."""

    def __init__(self, subproblems: Subproblems) -> None:
        self._subproblems = subproblems
        self.envelope = Envelope.level(FAR)
        self.owners: dict[int, Frontier] = {}
        self._offers = 0
        self._rounded: set[bytes] = set()

    def offer(self, bound: Bound, decisions: Decisions) -> bool:
        """Take in the segments of a relaxation that meet all limits. True if any was better."""
        frontier, resolution = bound.frontier, self._subproblems.resolution
        assert frontier is not None
        kept: Mask | None = None
        if decisions.free.any():
            is_crowded, is_small = faults(frontier, decisions)
            kept = ~(is_crowded | is_small.any(axis=1))
            if not kept.any():
                return False
        self._offers += 1
        offered = Envelope.of(frontier, resolution, self._offers, kept)
        lowered = self.envelope.lowered_by(offered, resolution)
        if lowered is self.envelope:
            return False
        self.envelope, self.owners[self._offers] = lowered, frontier
        in_use = set(lowered.cells[OWNER].tolist())
        self.owners = {key: owner for key, owner in self.owners.items() if key in in_use}
        return True

    def round(self, weights: Array, decisions: Decisions) -> bool:
        """Offer the frontier of the assets that `weights` holds most. True if it was better."""
        rounded = decisions.holding(self._largest(weights, decisions), weights)
        if (key := rounded.key) not in self._rounded:
            self._rounded.add(key)
            with suppress(InfeasibleError, NumericalError):
                return self.offer(self._subproblems.plain(rounded), rounded)
        return False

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
