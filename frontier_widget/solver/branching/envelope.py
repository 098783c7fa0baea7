"""Least variance as a function of required return, and exact comparisons of two such functions.

Each is a quadratic on each of a row of cells. On the cells that two of them share, their difference
is a quadratic too, so where one lies below the other is known in closed form. Most comparisons span
a handful of cells, for which plain floats are several times quicker than arrays.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import copysign, sqrt
from typing import NamedTuple

from ...frontier import Frontier

FAR = 1e100  # stands for infinity, in return and in variance, but keeps the arithmetic finite
SAME_VARIANCE = 1e-11  # relative: a frontier must be lower by more than this to count as better
_SAME_RETURN = 1e-12  # relative: a narrower cell is the rounding error of a return
_INSIDE = 1e-3  # of a cell: this far in, the weights that are 0 only at its end are not

Intervals = list[tuple[float, float]]
"""A set of returns, in order. Each interval holds its upper end and not its lower."""

Quadratic = tuple[float, float, float]
"""a + b t + c t², for t from 0 to 1 across a cell."""


class Resolution(NamedTuple):
    """The scales of a problem, below and beyond which frontiers are not told apart."""

    mean: float  # a typical return
    variance: float  # no more than rounding error
    horizon: float  # the return up to which endless frontiers are compared

    def blur(self, mean: float) -> float:
        """The rounding error of a return."""
        return _SAME_RETURN * (self.mean + abs(mean))


class Cell(NamedTuple):
    """Variance is `value` + `slope` u + `curvature` u² at u above the return `origin`.

    That is a `segment` of the frontier `owner`. A level cell stands for the segment's lower end,
    which serves every return below it.
    """

    origin: float
    value: float
    slope: float = 0.0
    curvature: float = 0.0
    owner: Frontier | None = None
    segment: int = 0


class Lead(NamedTuple):
    """Where a lower bound lies below the best frontier so far."""

    returns: Intervals
    ratio: float  # the greatest ratio of their variances
    at: float  # a return at which that is nearly reached


_OUT_OF_REACH = Cell(FAR, FAR)


@dataclass(frozen=True, eq=False)
class Envelope:
    """Cell i holds the returns above `ends[i - 1]`, up to and with `ends[i]`. The last is FAR."""

    ends: list[float]
    cells: list[Cell]

    @classmethod
    def level(cls, variance: float) -> "Envelope":
        """The same variance at every return. At FAR, no portfolio is known."""
        return cls([FAR], [Cell(FAR, variance)])

    @classmethod
    def of(
        cls, frontier: Frontier, resolution: Resolution, segments: Iterable[int] | None = None
    ) -> "Envelope":
        """That of a convex frontier, or of some of its segments."""
        curve = frontier.curve
        lower, upper = curve.mean_lower.tolist(), curve.mean_upper.tolist()
        variances = curve.variance_lower.tolist()
        slopes, last_slopes = curve.slope_lower.tolist(), curve.slope_upper.tolist()
        ends: list[float] = []
        cells = []
        for i in range(len(lower)) if segments is None else segments:
            start, end = lower[i], upper[i]
            if not ends or start > ends[-1]:
                ends.append(start)
                cells.append(Cell(start, variances[i], 0.0, 0.0, frontier, i))
            if end > start:
                curvature = (last_slopes[i] - slopes[i]) / (2 * (end - start))
                is_ray = frontier.endless and i == len(lower) - 1
                ends.append(max(end, resolution.horizon) if is_ray else end)
                cells.append(Cell(start, variances[i], slopes[i], curvature, frontier, i))
        return cls([*ends, FAR], [*cells, _OUT_OF_REACH])

    @property
    def top(self) -> float:
        """The greatest return that is within reach."""
        return self.ends[-2] if len(self.ends) > 1 else -FAR

    def cell_at(self, mean: float) -> Cell:
        """The cell that holds this return."""
        return self.cells[bisect_left(self.ends, mean)]

    def shifted(self, mean: float, variance: float) -> "Envelope":
        """The same curve, moved by these amounts."""
        cells = [Cell(cell.origin + mean, cell.value + variance, *cell[2:]) for cell in self.cells]
        return Envelope([end + mean for end in self.ends], cells)

    def lead_of(self, bound: "Envelope", returns: Intervals, resolution: Resolution) -> Lead | None:
        """Where, among `returns`, `bound` is lower than this. None if it is nowhere."""
        leads: Intervals = []
        worst, at, noise = 0.0, 0.0, resolution.variance
        for interval in returns:
            for left, right, mine, theirs in self._beside(bound, *interval):
                own, other = _across(mine, left, right), _across(theirs, left, right)
                if not _is_below(other, own, noise) or right - left <= resolution.blur(right):
                    continue
                is_joined = leads and left - leads[-1][1] <= 2 * resolution.blur(left)
                leads.append((leads.pop()[0] if is_joined else left, right))
                # Returns that nothing reaches yet are all served by what reaches the highest.
                ratio, t = (FAR, 1.0) if own[0] >= FAR else _greatest_ratio(own, other, noise)
                if ratio >= worst:
                    width = right - left if left > -FAR else 0.0
                    worst, at = ratio, right - width * min(max(1 - t, _INSIDE), 1 - _INSIDE)
        return Lead(leads, worst, at) if leads else None

    def lowered_by(self, other: "Envelope", resolution: Resolution) -> "Envelope":
        """The lower of the two at each return. This very one, if `other` is nowhere better."""
        # Below its bottom `other` is level, and can only beat the cells that rise above that.
        first = bisect_left(self.ends, other.ends[0])
        while first and self._variance_at_end(first - 1) > other.cells[0].value:
            first -= 1
        last = bisect_left(self.ends, other.top)
        ends, cells, is_lowered = self.ends[:first], self.cells[:first], False
        for left, right, mine, theirs in self._beside(
            other, ends[-1] if ends else -FAR, self.ends[last]
        ):
            for end, cell in _lower_parts(left, right, mine, theirs, resolution.variance):
                if ends and cell is cells[-1]:
                    ends[-1] = end
                elif not ends or end - ends[-1] > resolution.blur(end):
                    ends.append(end)
                    cells.append(cell)
                    is_lowered = is_lowered or cell is not mine
        if not is_lowered:
            return self
        return Envelope(ends + self.ends[last + 1 :], cells + self.cells[last + 1 :])

    def _variance_at_end(self, cell: int) -> float:
        return _across(self.cells[cell], self.ends[cell], self.ends[cell])[0]

    def _beside(
        self, other: "Envelope", left: float, end: float
    ) -> Iterator[tuple[float, float, Cell, Cell]]:
        """The stretches from `left` to `end` on which neither changes its cell."""
        i, j = bisect_right(self.ends, left), bisect_right(other.ends, left)
        while left < end:
            mine, theirs = self.ends[i], other.ends[j]
            right = min(mine, theirs, end)
            yield left, right, self.cells[i], other.cells[j]
            left = right
            if mine == right:
                i += 1
            if theirs == right:
                j += 1


def _across(cell: Cell, left: float, right: float) -> Quadratic:
    origin, value, slope, curvature, _, _ = cell
    u, width = left - origin, right - left
    bend = curvature * u
    return value + (slope + bend) * u, (slope + 2 * bend) * width, curvature * width * width


def _is_below(one: Quadratic, other: Quadratic, noise: float) -> bool:
    """Whether `one` is lower than `other` anywhere, by more than rounding error."""
    share = 1 - SAME_VARIANCE
    a, b, c = (
        share * other[0] - one[0] - noise,
        share * other[1] - one[1],
        share * other[2] - one[2],
    )
    return a > 0 or a + b + c > 0 or (0 < b < -2 * c and b * b > 4 * a * c)


def _lower_parts(
    left: float, right: float, mine: Cell, theirs: Cell, noise: float
) -> list[tuple[float, Cell]]:
    """Each end up to which one of two cells is the lower, with that cell. A tie keeps `mine`."""
    own, other = _across(mine, left, right), _across(theirs, left, right)
    if not _is_below(other, own, noise):
        return [(right, mine)]
    if not _is_below(own, other, noise):  # curves that only touch are not cut where they do
        return [(right, theirs)]
    a, b, c = own[0] - other[0], own[1] - other[1], own[2] - other[2]
    parts, start = [], 0.0
    for t in (*sorted(_roots(a, b, c)), 1.0):
        middle, start = (start + t) / 2, t
        end = left + t * (right - left) if t < 1 else right
        parts.append((end, theirs if a + middle * (b + middle * c) > 0 else mine))
    return parts


def _roots(a: float, b: float, c: float) -> list[float]:
    """The t between 0 and 1 with a + b t + c t² = 0, in the forms that are free of cancellation."""
    discriminant = b * b - 4 * a * c
    if discriminant <= 0:
        return []
    q = -0.5 * (b + copysign(sqrt(discriminant), b))
    return [t for t in (a / q, q / c if c else 0.0) if 0 < t < 1]


def _greatest_ratio(top: Quadratic, bottom: Quadratic, noise: float) -> tuple[float, float]:
    """The greatest top / bottom and its t. The ratio's derivative vanishes at two t at most."""
    (a, b, c), (d, e, f) = top, bottom
    a, d = a + noise, d + noise
    greatest, at = 0.0, 1.0
    for t in (1.0, 0.0, *_roots(b * d - a * e, 2 * (c * d - a * f), c * e - b * f)):
        ratio = (a + t * (b + t * c)) / max(d + t * (e + t * f), noise)
        if ratio > greatest:
            greatest, at = ratio, t
    return greatest, at
