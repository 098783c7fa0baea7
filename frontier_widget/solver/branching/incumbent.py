"""The best frontier found so far, and the rounding of relaxed portfolios that improves it."""

from contextlib import suppress

import numpy as np

from ...arrays import Array, Indices, Mask
from ...errors import InfeasibleError, NumericalError
from ...frontier import Frontier
from .choices import Choices
from .envelope import FAR, OWNER, Envelope
from .relaxations import Bound, Relaxations, faults


class Incumbent:
    """`envelope` is the lowest of all that was offered, and `owners` are its cells' frontiers."""

    def __init__(self, relaxations: Relaxations) -> None:
        self._relaxations = relaxations
        self.envelope = Envelope.level(FAR)
        self.owners: dict[int, Frontier] = {}
        self._offers = 0
        self._rounded: set[bytes] = set()

    def offer(self, bound: Bound, choices: Choices) -> bool:
        """Take in the segments of a relaxation that meet all limits. True if any was better."""
        frontier, resolution = bound.frontier, self._relaxations.resolution
        assert frontier is not None
        kept: Mask | None = None
        if choices.free.any():
            is_crowded, is_small = faults(frontier, choices)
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

    def round(self, weights: Array, choices: Choices) -> bool:
        """Offer the frontier of the assets that `weights` holds most. True if it was better."""
        rounded = choices.holding(self._largest(weights, choices), weights)
        if (key := rounded.key) not in self._rounded:
            self._rounded.add(key)
            with suppress(InfeasibleError, NumericalError):
                return self.offer(self._relaxations.plain(rounded), rounded)
        return False

    def _largest(self, weights: Array, choices: Choices) -> Indices:
        """The free assets worth keeping: enough to fill the budget, and no more than it can pay."""
        free = np.flatnonzero(choices.free)
        free = free[np.argsort(-np.abs(weights[free]), kind="stable")[: choices.room]]
        count = np.count_nonzero(np.abs(weights[free]) > choices.least[free] / 2 + choices.dust)
        budget, taken = self._relaxations.limits.row_lower[0], choices.taken
        floors = np.where(choices.lower[free] < 0, choices.lower[free], choices.least[free])
        lowest = choices.lower[taken].sum() + np.append(0.0, floors).cumsum()
        highest = choices.upper[taken].sum() + np.append(0.0, choices.upper[free]).cumsum()
        fits = np.flatnonzero(np.maximum(lowest - budget, budget - highest) <= choices.dust)
        return free[: fits[np.abs(fits - count).argmin()] if len(fits) else count]
