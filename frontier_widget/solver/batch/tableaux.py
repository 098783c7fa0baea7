"""The optimality conditions of many problems, each solved for its own active set.

A problem has an index for each asset and for each row. Of an asset's weight and reduced cost, one
is fixed and the other moves; so too of a row's sum and multiplier. An index is *swept* where the
weight or the multiplier is the one that moves, and `value` then holds its negative.

A pivot takes one outer product from a tableau, which starts as the KKT matrix. These are held back
and taken several at a time; until then a column of every tableau costs one batched `matmul`.
"""

import numpy as np

from ...arrays import Array, Indices, Mask

_SINGULAR = 1e-9  # a smaller pivot, where a typical variance is 1, would cost too many digits
_HELD_BACK = 12  # pivots; more would fall out of the cache


class Tableaux:
    """`rates[:, 0]` is how `value` changes along the path now followed, and `[:, 1]` the next."""

    def __init__(self, kkt: Array, rates: Array) -> None:
        count, size, _ = kkt.shape
        self.members, self.rates = np.arange(count), rates
        self.swept = np.zeros((count, size), bool)
        self.is_singular = np.zeros(count, bool)
        self._tableaux, self._pivots = kkt, 0
        self._columns = np.empty((count, _HELD_BACK, size))
        self._inverses = np.empty((count, _HELD_BACK))

    def pivot(self, index: Indices, is_wanted: Mask) -> None:
        """Sweep or unsweep one index of each wanted problem."""
        if self._pivots == _HELD_BACK:
            scaled = self._columns * self._inverses[..., None]
            self._tableaux -= scaled.swapaxes(1, 2) @ self._columns
            self._pivots = 0
        each, done = np.arange(len(index)), self._pivots
        columns = self._columns[:, :done]
        shares = columns[each, :, index] * self._inverses[:, :done]
        column = self._tableaux[each, index] - (shares[:, None] @ columns)[:, 0]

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
        for name in (
            "members",
            "rates",
            "swept",
            "is_singular",
            "_tableaux",
            "_columns",
            "_inverses",
        ):
            setattr(self, name, getattr(self, name)[is_kept])
