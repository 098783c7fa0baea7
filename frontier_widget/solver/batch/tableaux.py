"""The optimality conditions of many problems, each solved for its own active set.

A problem has an index for each asset and for each row. Of an asset's weight and reduced cost, one
is fixed and the other moves; so too of a row's sum and multiplier. An index is *swept* where the
weight or the multiplier is the one that moves, and `value` then holds its negative.

A tableau is never formed. It is the KKT matrix less one outer product for each pivot so far, so
that a column of every tableau costs one batched `matmul`.
"""

import numpy as np

from ...arrays import Array, Indices, Mask

_SINGULAR = 1e-9  # a smaller pivot, where a typical variance is 1, would cost too many digits
_FIRST_ROOM = 32  # pivots; the room doubles when it runs out


class Tableaux:
    """`rates[:, 0]` is how `value` changes along the path now followed, and `[:, 1]` the next."""

    def __init__(self, kkt: Array, rates: Array) -> None:
        count, size, _ = kkt.shape
        self.members, self.rates = np.arange(count), rates
        self.swept = np.zeros((count, size), bool)
        self.is_singular = np.zeros(count, bool)
        self._kkt, self._pivots = kkt, 0
        self._columns = np.empty((count, _FIRST_ROOM, size))
        self._inverses = np.empty((count, _FIRST_ROOM))

    def pivot(self, index: Indices, is_wanted: Mask) -> None:
        """Sweep or unsweep one index of each wanted problem."""
        each, done = np.arange(len(index)), self._pivots
        if done == self._inverses.shape[1]:
            self._columns = np.concatenate([self._columns, self._columns], axis=1)
            self._inverses = np.concatenate([self._inverses, self._inverses], axis=1)
        columns = self._columns[:, :done]
        shares = columns[each, :, index] * self._inverses[:, :done]
        column = self._kkt[self.members, index] - (shares[:, None] @ columns)[:, 0]

        # Changing the pivot's own entry by 1 lets one outer product update its row and column
        # too. That leaves 2 too much on the diagonal while the index is swept.
        was_swept = self.swept[each, index]
        pivot = column[each, index] - np.where(was_swept, 2.0, 0.0)
        column[each, index] = pivot + np.where(was_swept, 1.0, -1.0)
        is_sound = np.abs(pivot) > _SINGULAR
        inverse = np.divide(1.0, pivot, out=np.zeros(len(index)), where=is_wanted & is_sound)

        self.rates -= (self.rates[each, :, index] * inverse[:, None])[..., None] * column[:, None]
        self.swept[each, index] = was_swept ^ is_wanted
        self.is_singular |= is_wanted & ~is_sound
        self._columns[:, done], self._inverses[:, done], self._pivots = column, inverse, done + 1

    def keep(self, is_kept: Mask) -> None:
        """Forget the other problems."""
        for name in ("members", "rates", "swept", "is_singular", "_columns", "_inverses"):
            setattr(self, name, getattr(self, name)[is_kept])
