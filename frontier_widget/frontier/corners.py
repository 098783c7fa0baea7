"""The corner portfolios, without the columns that never change."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Corners:
    """Table 3. Most assets of a large problem never leave their bound, and take no room here.

    `values` has one row a corner, top down, for the assets in `moving`; the rest stay at `base`.
    """

    base: Array
    moving: Indices
    values: Array

    @classmethod
    def from_table(cls, table: Array) -> "Corners":
        moving = np.flatnonzero((table != table[0]).any(axis=0))
        return cls(table[0].copy(), moving, table[:, moving])

    def table(self) -> Array:
        return self._with_base(self.values)

    def weights(self, index: Indices, t: Array) -> Array:
        """Whole portfolios the share `t` of the way from corners, counted from the bottom, up."""
        return self._with_base(self._between(index, t))

    def up_to(self, index: int, t: float) -> "Corners":
        top = self._between(np.array([index]), np.array([t]))
        return Corners(self.base, self.moving, np.vstack([top, self.values[-1 - index :]]))

    def part(self, first: int, last: int) -> "Corners":
        """The corners from `first` to `last`, counted from the bottom."""
        return Corners(self.base, self.moving, self.values[::-1][first : last + 1][::-1])

    def _between(self, index: Indices, t: Array) -> Array:
        lower, upper, t = self.values[-1 - index], self.values[-2 - index], t[:, None]
        return np.where(t == 1, upper, lower + t * (upper - lower))

    def _with_base(self, values: Array) -> Array:
        whole = np.zeros((len(values), len(self.base)))  # untouched zeros cost no memory
        held = np.flatnonzero(self.base)
        whole[:, held] = self.base[held]
        whole[:, self.moving] = values
        return whole
