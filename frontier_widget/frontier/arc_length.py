"""Length along the curve as displayed, in units of the risk axis."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Indices
from .hyperbolas import Hyperbolas, Places

_STEPS_PER_E_FOLD = 48
_FINEST = 2.0**-22  # of a segment: what happens closer to a vertex cannot move a dot by 1e-6
_FAR = 1e3  # in segments: a vertex further away than this might as well be there
_TINY = 1e-300  # keeps a step of no length from dividing by zero


@dataclass(frozen=True, eq=False)
class Schedule:
    """Accumulated displayed length from minimum variance upward.

    Attributes
    ----------
    mean, std : ndarray
        Return and risk at each step.
    length : ndarray
        The length up to there, in units of the risk axis.
    """

    mean: Array
    std: Array
    length: Array


def trapezoidal_schedule(
    curve: Hyperbolas, magnification: float, steps: int, breaks: tuple[int, ...] = ()
) -> Schedule:
    """Section 4 of the paper: `steps` trapezoids on each segment. `breaks` start further pieces."""
    index, t = np.arange(len(curve))[:, None], np.linspace(0.0, 1.0, steps + 1)[None, :]
    mean, std, rise = curve.mean(index, t), curve.std(index, t), curve.rise[index]
    # At a riskless end dσ/dt is 0/0, and the hyperbola is a straight line with this slope.
    across = np.broadcast_to(np.sqrt(np.abs(curve.quadratic))[index], std.shape).copy()
    np.divide(curve.slope(index, t) * rise, 2 * std, out=across, where=std > 0)
    speed = np.hypot(across, magnification * rise)
    gained = np.zeros(std.shape)
    gained[:, 1:] = (speed[:, 1:] + speed[:, :-1]) / (2 * steps)
    listed = np.ones(std.shape, bool)  # a segment's lower end is the last one's upper, or a jump
    listed[:, 0] = np.isin(index[:, 0], (0, *breaks))
    return Schedule(mean[listed], std[listed], gained[listed].cumsum())


class Ruler:
    """The schedule refined: it finds places by length to better than 1e-6 of the whole.

    Whatever the magnification, a hyperbola bends fast only near its vertex. So the steps shrink
    geometrically toward each vertex, are cut once, and serve every magnification. A step's
    length is extrapolated from its chord and the chords of its halves, which needs no derivative
    and so holds at a riskless end.
    """

    def __init__(self, curve: Hyperbolas) -> None:
        self._index, self._start, end = _steps(curve)
        index, start, middle = self._index, self._start, (self._start + end) / 2
        self._width = end - start
        first, second = _widening(curve, index, start, middle), _widening(curve, index, middle, end)
        self._across_squared = np.array([first, second, (first + second) / 2]) ** 2
        self._up_squared = (curve.rise[index] * self._width / 2) ** 2
        self._latest: tuple[float, tuple[Array, Array, Array, Array]] | None = None

    def _lengths(self, magnification: float) -> tuple[Array, Array, Array, Array]:
        """Of each step's two halves, of the step, and up to its end. A redraw asks again."""
        latest = self._latest
        if latest is None or latest[0] != magnification:
            squares = self._across_squared + magnification**2 * self._up_squared
            first, second, half_chord = np.sqrt(squares, out=squares)
            length = (4 * (first + second) - 2 * half_chord) / 3
            latest = self._latest = magnification, (first, second, length, length.cumsum())
        return latest[1]

    def places(self, fractions: Array, magnification: float) -> Places:
        """The places at these fractions of the whole length."""
        first, second, length, reached = self._lengths(magnification)
        if reached[-1] == 0:
            return np.zeros(len(fractions), np.intp), fractions.copy()
        target = fractions * reached[-1]
        step = reached[:-1].searchsorted(target)
        length = np.maximum(length[step], _TINY)
        share = np.maximum(1 - (reached[step] - target) / length, 0.0)
        # Within a step, length is the parabola in t through its ends and its middle.
        skew = 2 * (first[step] - second[step]) / length
        root = np.sqrt(np.maximum((1 + skew) ** 2 - 4 * skew * share, 0.0))
        t = self._start[step] + self._width[step] * 2 * share / np.maximum(1 + skew + root, _TINY)
        return self._index[step], np.where(fractions == 0, 0.0, np.where(fractions == 1, 1.0, t))


def _steps(curve: Hyperbolas) -> tuple[Indices, Array, Array]:
    """Each step's segment, and its first and last t."""
    v, b, c = curve.variance_lower, curve.linear, curve.quadratic
    # A rounded table's variance can cross zero, and then bends there instead of at the vertex.
    root = np.sqrt(np.maximum(b * b - 4 * v * c, 0.0))
    with np.errstate(divide="ignore", invalid="ignore"):
        bend = np.where(c > 0, (root - b) / (2 * c), -v / b)
    bend = np.minimum(np.fmax(bend, -_FAR), _FAR)
    low, high = np.arcsinh(-bend / _FINEST), np.arcsinh((1 - bend) / _FINEST)
    count = np.ceil((high - low) * _STEPS_PER_E_FOLD).astype(np.intp)
    index, last = np.repeat(np.arange(len(curve)), count), count.cumsum() - 1
    rank = np.arange(len(index)) - (last + 1 - count)[index]
    start = bend[index] + _FINEST * np.sinh(low[index] + rank * ((high - low) / count)[index])
    start[rank == 0] = 0.0
    end = np.empty(len(start))
    end[:-1], end[last] = start[1:], 1.0
    return index, start, end


def _widening(curve: Hyperbolas, index: Indices, start: Array, end: Array) -> Array:
    """std(end) - std(start), without the cancellation."""
    low, high = curve.std(index, start), curve.std(index, end)
    gain = (end - start) * (curve.linear[index] + (start + end) * curve.quadratic[index])
    return np.divide(gain, low + high, out=high - low, where=low * high > 0)
