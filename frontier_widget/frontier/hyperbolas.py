"""The curve: hyperbolic segments, and the search for a point on them."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Array, Indices

Places = tuple[Indices, Array]
"""Points on the curve: a segment's index, and the share t of the way up its returns."""


@dataclass(frozen=True, eq=False)
class Hyperbolas:
    """Segments from the bottom up, each held about its own lower end.

    a0 + a1 μ + a2 μ² loses digits on a short segment. The slope of variance in return, which is
    the risk tolerance λ, is linear along a segment and loses none. It jumps at a kink, so both
    ends keep their own.
    """

    mean_lower: Array
    mean_upper: Array
    variance_lower: Array
    slope_lower: Array
    slope_upper: Array

    @classmethod
    def from_table(cls, table: Array) -> "Hyperbolas":
        upper, lower, a0, a1, a2 = table[::-1].T
        variance = a0 + lower * (a1 + a2 * lower)
        return cls(lower, upper, variance, a1 + 2 * a2 * lower, a1 + 2 * a2 * upper)

    def table(self) -> Array:
        """The paper's Table 2."""
        mean, slope = self.mean_lower, self.slope_lower
        a2 = _ratio(self.slope_upper - slope, 2 * self.rise)
        a0 = self.variance_lower - mean * (slope - a2 * mean)
        return np.column_stack([self.mean_upper, mean, a0, slope - 2 * a2 * mean, a2])[::-1].copy()

    def columns(self) -> dict[str, Array]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return len(self.mean_lower)

    @cached_property
    def rise(self) -> Array:
        return self.mean_upper - self.mean_lower

    @cached_property
    def linear(self) -> Array:
        """Variance is variance_lower + linear t + quadratic t²."""
        return self.slope_lower * self.rise

    @cached_property
    def quadratic(self) -> Array:
        return (self.slope_upper - self.slope_lower) * self.rise / 2

    @cached_property
    def joints(self) -> Places:
        """Each segment's lower end, then the top."""
        corners = np.arange(len(self) + 1)
        index = np.minimum(corners, len(self) - 1)
        return index, (corners - index).astype(float)

    def mean(self, index: Indices, t: Array) -> Array:
        return np.where(
            t == 1, self.mean_upper[index], self.mean_lower[index] + t * self.rise[index]
        )

    def variance(self, index: Indices, t: Array) -> Array:
        return self.variance_lower[index] + t * (self.linear[index] + t * self.quadratic[index])

    def std(self, index: Indices, t: Array) -> Array:
        return np.sqrt(np.maximum(self.variance(index, t), 0.0))

    def slope(self, index: Indices, t: Array) -> Array:
        return (1 - t) * self.slope_lower[index] + t * self.slope_upper[index]

    @cached_property
    def least_std(self) -> Array:
        """The least risk on or above each segment. Only in rounded tables is it not the end's."""
        vertex = _ratio(-self.linear, 2 * self.quadratic).clip(0, 1)
        return np.minimum.accumulate(self.std(np.arange(len(self)), vertex)[::-1])[::-1]

    @cached_property
    def greatest_std(self) -> float:
        index = np.arange(len(self))
        return float(max(self.std(index, np.full(len(self), t)).max() for t in (0.0, 1.0)))

    def at_mean(self, mean: Array) -> Places:
        index = self.mean_upper[:-1].searchsorted(mean)
        return index, _share(mean - self.mean_lower[index], self.rise[index])

    def at_std(self, std: Array) -> Places:
        """The greatest return at no more than this risk."""
        index = self.least_std[1:].searchsorted(std, side="right")
        b, c, variance = self.linear[index], self.quadratic[index], self.variance_lower[index]
        start = np.sqrt(np.maximum(variance, 0.0))
        extra = (std - start) * (std + start) - np.minimum(variance, 0.0)
        root = np.sqrt(np.maximum(b * b + 4 * c * extra, 0.0))
        rising = b > 0  # each form of the greater root is free of cancellation on its side
        return index, _share(
            np.where(rising, 2 * extra, root - b), np.where(rising, b + root, 2 * c)
        )

    def at_slope(self, slope: Array) -> Places:
        index = np.maximum.accumulate(self.slope_upper[:-1]).searchsorted(slope)
        lower, upper = self.slope_lower[index], self.slope_upper[index]
        return index, np.where(slope > upper, 1.0, _share(slope - lower, upper - lower))

    def part(self, first: int, end: int) -> "Hyperbolas":
        """The segments from `first` up to `end`, which is left out."""
        return Hyperbolas(*(column[first:end] for column in self.columns().values()))

    def up_to(self, index: int, mean: float, t: float) -> "Hyperbolas":
        """The curve ended at `mean`, which lies at `t` on segment `index` or its extension."""
        kept = {name: column[: index + 1].copy() for name, column in self.columns().items()}
        kept["mean_upper"][-1] = mean
        kept["slope_upper"][-1:] = self.slope(np.array([index]), np.array([t]))
        return Hyperbolas(**kept)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)


def _share(part: Array, whole: Array) -> Array:
    return np.minimum(np.maximum(_ratio(part, whole), 0.0), 1.0)
