"""Many whole frontiers in a few long arrays, so that one query serves them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...arrays import Array, Indices, Mask
from ...frontier import Frontier
from ...frontier.corners import Corners
from ...frontier.hyperbolas import Hyperbolas, Places

_FEW_ASSETS = 32  # their corners are too small to be worth packing
_CLEAR = 1e-6  # relative: a tangency that is nearer to not existing needs a closer look


@dataclass(frozen=True, eq=False)
class Bundle:
    """Member i has the segments `first[i]` up to `first[i + 1]` of `curve`, from the bottom up.

    It has one more row of `corners` than segments. Places have one entry a member, and go on past
    the end of an `endless` one.
    """

    curve: Hyperbolas
    first: Indices
    endless: Mask
    corners: Array | sparse.csr_array | None

    @classmethod
    def of(cls, frontier: Frontier) -> "Bundle":
        """The bundle of one frontier, past its cut."""
        whole = frontier.uncut or frontier
        assert whole.corner_weights is not None
        corners = whole.corner_weights.table()[::-1]
        return cls(whole.curve, np.array([0, len(whole.curve)]), np.array([whole.endless]), corners)

    @classmethod
    def joined(cls, bundles: Sequence["Bundle"]) -> "Bundle":
        """The members of all these, in turn. None may be packed yet."""
        if len(bundles) == 1:
            return bundles[0]
        columns = zip(*(bundle.curve.columns().values() for bundle in bundles), strict=True)
        counts = np.concatenate([np.diff(bundle.first) for bundle in bundles])
        tables: list[Any] = [bundle.corners for bundle in bundles]
        return cls(
            Hyperbolas(*map(np.concatenate, columns)),
            np.r_[0, counts.cumsum()],
            np.concatenate([bundle.endless for bundle in bundles]),
            np.vstack(tables),
        )

    def __len__(self) -> int:
        return len(self.endless)

    def packed(self) -> "Bundle":
        """The same, without its weights of 0 if that saves memory."""
        table = self.corners
        if not isinstance(table, np.ndarray) or table.shape[1] <= _FEW_ASSETS:
            return self
        is_sparse = 2 * np.count_nonzero(table) < table.size
        return replace(self, corners=sparse.csr_array(table)) if is_sparse else self

    @property
    def corner_bytes(self) -> int:
        """The memory that the weights take."""
        if isinstance(self.corners, sparse.csr_array):
            return self.corners.data.nbytes + self.corners.indices.nbytes
        return 0 if self.corners is None else self.corners.nbytes

    @property
    def bottoms(self) -> Array:
        """Each member's return at minimum variance."""
        return self.curve.mean_lower[self.first[:-1]]

    @property
    def tops(self) -> Array:
        """Each member's greatest return, which may be infinite."""
        return np.where(self.endless, np.inf, self.curve.mean_upper[self.first[1:] - 1])

    def curve_of(self, member: int) -> Hyperbolas:
        """One member's segments."""
        return self.curve.part(self.first[member], self.first[member + 1])

    def frontier(self, member: int, like: Frontier) -> Frontier:
        """One member, uncut, with the assets and the meaning of `like`."""
        rows = np.arange(self.first[member], self.first[member + 1] + 1) + member
        return replace(
            like,
            curve=self.curve_of(member),
            corner_weights=Corners.from_table(self._rows(rows[::-1])),
            uncut=None,
            endless=bool(self.endless[member]),
        )

    def at_mean(self, means: Array) -> Places:
        """Where each member has its own entry of `means`."""
        curve = self.curve
        index = self._after(curve.mean_upper < means[self._owners])
        rise = curve.rise[index]
        t = np.divide(means - curve.mean_lower[index], rise, np.zeros(len(self)), where=rise > 0)
        return index, t

    def means_at_std(self, stds: Array) -> Array:
        """Each member's greatest return at no more than each risk, or else minus infinity."""
        curve, starts, variances = self.curve, self.first[:-1], stds[:, None] ** 2
        counts = np.add.reduceat(curve.variance_lower <= variances, starts, axis=1, dtype=np.intp)
        index = starts + np.maximum(counts - 1, 0)
        extra, b = np.maximum(variances - curve.variance_lower[index], 0.0), curve.linear[index]
        divisor = b + np.sqrt(b * b + 4 * curve.quadratic[index] * extra)
        t = np.divide(2 * extra, divisor, np.zeros(index.shape), where=divisor > 0)
        return np.where(counts > 0, np.minimum(curve.mean(index, t), self.tops), -np.inf).T

    def tangencies(self, risk_free: float) -> tuple[Places, Mask]:
        """Where the Sharpe ratio peaks, and whether that is plain; if not, ask the frontier."""
        curve = self.curve
        excess = curve.mean_lower - risk_free
        # Along a segment the ratio's derivative has the sign of gain - fade t.
        gain = curve.rise * curve.variance_lower - excess * curve.linear / 2
        fade = excess * curve.quadratic - curve.rise * curve.linear / 2
        index = self._after(gain > fade)
        gain, fade = gain[index], fade[index]
        is_open = self.endless & (index == self.first[1:] - 1)
        t = np.divide(gain, fade, np.where(gain > 0, 1.0, 0.0), where=fade > 0)
        t = t.clip(0.0, np.where(is_open, np.inf, 1.0))
        size = np.maximum(np.abs(curve.mean_upper[index]), abs(risk_free))
        is_plain = curve.mean(index, t) - risk_free > _CLEAR * size
        is_plain &= curve.variance_lower[self.first[:-1]] > _CLEAR * curve.variance(index, t)
        is_plain &= ~is_open | (fade > _CLEAR * size * curve.quadratic[index])
        return (index, t), is_plain

    def weights(self, index: Indices, t: Array) -> Array:
        """The portfolios at these places."""
        rows, t = index + self._owners[index], t[:, None]
        lower, upper = self._rows(rows), self._rows(rows + 1)
        return np.where(t == 1, upper, lower + t * (upper - lower))

    @cached_property
    def _owners(self) -> Indices:
        return np.repeat(np.arange(len(self)), np.diff(self.first))

    def _after(self, is_passed: Mask) -> Indices:
        """Each member's first segment that is not passed, or else its last."""
        counts = np.add.reduceat(is_passed, self.first[:-1], dtype=np.intp)
        return np.minimum(self.first[:-1] + counts, self.first[1:] - 1)

    def _rows(self, rows: Indices) -> Array:
        assert self.corners is not None
        found = self.corners[rows]
        return found if isinstance(found, np.ndarray) else found.toarray()
