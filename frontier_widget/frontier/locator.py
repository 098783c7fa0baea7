"""Finds places on a curve by each measure, across the dents and jumps between its pieces."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from ..arrays import Array, Indices, Mask
from .arc_length import Ruler
from .hyperbolas import Hyperbolas, Places

_AT_THE_EDGE = 1e-13  # relative: a query so little past a piece's end is rounding, not a jump


class Locator:
    """The measures of a curve in one piece. `breaks` are the segments that start further ones."""

    def __init__(self, curve: Hyperbolas, breaks: tuple[int, ...] = ()) -> None:
        self.curve = curve
        self.spans = list(pairwise((0, *breaks, len(curve))))
        self.bottom: Places = np.array([0]), np.array([0.0])
        self.top: Places = np.array([len(curve) - 1]), np.array([1.0])

    @cached_property
    def ends(self) -> dict[str, tuple[float, float]]:
        """Each measure's value at the bottom and at the top."""
        curve = self.curve
        left, right = curve.std(np.array([0, len(curve) - 1]), np.arange(2.0)).tolist()
        return {
            "mean": (float(curve.mean_lower[0]), float(curve.mean_upper[-1])),
            "std": (left, right),
            "risk_tolerance": (0.0, self._top_slope),
            "arc_length": (0.0, 1.0),
        }

    @cached_property
    def joints(self) -> Places:
        """One place a corner, from the bottom up."""
        return self.curve.joints

    @cached_property
    def lone_points(self) -> Places:
        """The pieces that are single points."""
        first, end = np.array(self.spans).T
        index = first[self.curve.mean_lower[first] == self.curve.mean_upper[end - 1]]
        return index, np.zeros(len(index))

    def piece_of(self, index: Indices) -> Indices:
        """The piece of each segment, both counted from the bottom."""
        return np.zeros_like(index)

    def corner_below(self, index: Indices) -> Indices:
        """The corner at the lower end of each segment, both counted from the bottom."""
        return index

    def at(self, measure: str, values: Array) -> Places:
        """The places at these values of "mean", "std" or "risk_tolerance"."""
        curve = self.curve
        find = {"mean": curve.at_mean, "std": curve.at_std, "risk_tolerance": curve.at_slope}
        return find[measure](values)

    def along(self, fractions: Array, magnification: float) -> Places:
        """The places at these fractions of the displayed length."""
        return self._ruler.places(fractions, magnification)

    def last_up_to(self, mean: float) -> int:
        """The last segment that a cut at this return keeps, or -1 if it keeps none."""
        return int(self.curve.mean_lower.searchsorted(mean)) - 1

    def pinned(self, places: Places, fractions: Array) -> Places:
        """`places`, with those for the fractions 0 and 1 exactly on the ends."""
        (index, t), bottom, top = places, fractions == 0, fractions == 1
        index[bottom], t[bottom], index[top], t[top] = 0, 0.0, len(self.curve) - 1, 1.0
        return index, t

    @cached_property
    def _top_slope(self) -> float:
        """The least risk tolerance that chooses the top."""
        return max(float(self.curve.slope_upper[-1]), 0.0)

    @cached_property
    def _ruler(self) -> Ruler:
        return Ruler(self.curve)


class PiecewiseLocator(Locator):
    """The same for several pieces. Return and risk both rise from each piece to the next."""

    def __init__(self, curve: Hyperbolas, breaks: tuple[int, ...]) -> None:
        super().__init__(curve, breaks)
        self._breaks = np.array(breaks, np.intp)

    @cached_property
    def joints(self) -> Places:
        """One place a corner, from the bottom up."""
        index, t = self.curve.joints
        return np.insert(index, self._breaks, self._breaks - 1), np.insert(t, self._breaks, 1.0)

    def piece_of(self, index: Indices) -> Indices:
        """The piece of each segment, both counted from the bottom."""
        return self._breaks.searchsorted(index, side="right")

    def corner_below(self, index: Indices) -> Indices:
        """The corner at the lower end of each segment, both counted from the bottom."""
        return index + self.piece_of(index)

    def at(self, measure: str, values: Array) -> Places:
        """The places at these values of "mean", "std" or "risk_tolerance"."""
        if measure == "risk_tolerance":
            index, t = self._minimisers(values)
            at_top = values >= self._top_slope
            return np.where(at_top, self.top[0], index), np.where(at_top, 1.0, t)
        slack = _AT_THE_EDGE * max(map(abs, self.ends[measure]))
        if measure == "mean":
            tops = self.curve.mean_upper[self._breaks - 1]
            return self.curve.at_mean(_snapped(values, tops, 0.0, slack))
        bottoms = self.curve.least_std[self._breaks]
        return self.curve.at_std(_snapped(values, bottoms, slack, 0.0))

    def along(self, fractions: Array, magnification: float) -> Places:
        """The places at these fractions of the pieces' length, or of their number if it is 0."""
        points, t = self.lone_points
        if len(points) < len(self.spans):
            return self.pinned(super().along(fractions, magnification), fractions)
        chosen = np.minimum((fractions * len(points)).astype(np.intp), len(points) - 1)
        return points[chosen], t[chosen]

    def last_up_to(self, mean: float) -> int:
        """The last segment that a cut at this return keeps, or -1 if it keeps none."""
        curve, index = self.curve, super().last_up_to(mean)
        starts_here = index + 1 < len(curve) and curve.mean_lower[index + 1] == mean
        is_after_a_jump = index < 0 or curve.mean_upper[index] < mean
        return index + 1 if starts_here and is_after_a_jump else index

    def _minimisers(self, slopes: Array) -> Places:
        """For each λ, the best of the pieces' own minimisers of variance less λ times return."""
        curve, least = self.curve, np.full(len(slopes), np.inf)
        best, best_t = np.zeros(len(slopes), np.intp), np.zeros(len(slopes))
        for first, end in self.spans:
            index, t = curve.part(first, end).at_slope(slopes)
            index += first
            shortfall = curve.mean_upper[-1] - curve.mean(index, t)
            cost = curve.variance(index, t) + slopes * shortfall
            better: Mask = cost < least
            least[better], best[better], best_t[better] = cost[better], index[better], t[better]
        return best, best_t

    @cached_property
    def _top_slope(self) -> float:
        """The steepest chord to the top, by Dinkelbach's iteration."""
        curve, slope = self.curve, max(float(self.curve.slope_upper[-1]), 0.0)
        while True:
            rival = self._minimisers(np.array([slope]))
            rise = (curve.mean(*self.top) - curve.mean(*rival)).item()
            gain = (curve.variance(*self.top) - curve.variance(*rival)).item()
            if rise <= 0 or gain / rise <= slope:
                return slope
            slope = gain / rise


def _snapped(values: Array, edges: Array, below: float, above: float) -> Array:
    """`values`, with those at most `below` under one of `edges`, or `above` over it, put on it."""
    nearest = edges[np.minimum(edges.searchsorted(values - above), len(edges) - 1)]
    return np.where((nearest >= values - above) & (nearest <= values + below), nearest, values)
