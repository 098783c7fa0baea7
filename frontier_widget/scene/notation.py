"""How numbers are written, on the axes and in text."""

from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np
from numpy.typing import ArrayLike

from ..frontier import Frontier
from ..frontier.axes import Range

_TICK_GAP = {"x": 64, "y": 40}  # least distance between ticks, in pixels
_DIGIT_WIDTH = 7.5
_LABEL_GAP = 16  # least distance between two labels of the risk axis
_FEWEST_STEPS, _MOST_STEPS = 3, 11  # between the ticks of one axis
_ON_THE_END = 1e-9  # of a step: a tick that rounding put this far outside still counts
_PLAIN_NUMBERS = 1e-4, 1e9  # the sizes that text writes out; others take an exponent
_PLAIN_TICK_DIGITS = 7  # likewise for ticks, on either side of the decimal point
# Few markets have a safest portfolio beyond 50 %, or a boldest beyond 200 %.
_SAFEST_FRACTION, _BOLDEST_FRACTION = 0.5, 2.0


@dataclass(frozen=True)
class Ticks:
    values: tuple[float, ...]
    spec: str  # a format that Python and D3 read alike

    @property
    def labels(self) -> list[str]:
        return [_with_minus(value, self.spec) for value in self.values]

    @property
    def width(self) -> float:
        """Of the widest label, in pixels."""
        ends = self.values[:1] + self.values[-1:]
        return _DIGIT_WIDTH * max((len(format(end, self.spec)) for end in ends), default=0)


@dataclass(frozen=True)
class Notation:
    """The names of the two axes, and whether their numbers are percentages."""

    percent: bool
    active: bool
    is_yearly: bool = False
    is_net: bool = False

    @classmethod
    def of(cls, frontier: Frontier | None, axis_format: str) -> "Notation":
        if frontier is None:
            return cls(axis_format == "percent", False)
        percent = axis_format == "percent"
        if axis_format == "auto":
            bottom, top = frontier.min_variance(), frontier.max_return()
            percent = looks_like_fractions([bottom.mean, top.mean], [bottom.std, top.std])
        return cls(percent, frontier.kind == "active", frontier.is_yearly, frontier.is_net)

    @property
    def risk(self) -> str:
        return "Tracking error" if self.active else "Standard deviation"

    @property
    def reward(self) -> str:
        return "Expected active return" if self.active else "Expected return"

    @property
    def risk_title(self) -> str:
        """`risk` in full, for its axis."""
        return f"{self.risk} a year" if self.is_yearly else self.risk

    @property
    def reward_title(self) -> str:
        """`reward` in full, for its axis."""
        title = f"{self.reward} a year" if self.is_yearly else self.reward
        return f"{title}, net of costs" if self.is_net else title

    def text(self, value: float) -> str:
        """A return or a risk, to three figures or more."""
        shown, unit = (100 * value, "%") if self.percent else (value, "")
        if shown and not _PLAIN_NUMBERS[0] <= abs(shown) < _PLAIN_NUMBERS[1]:
            return _with_minus(shown, ".3g") + unit
        decimals = max(2, 2 - floor(log10(abs(shown)))) if shown else 2
        return _with_minus(shown, f",.{decimals}f") + unit

    def ticks(self, span: Range, pixels: float, axis: str) -> Ticks:
        """Round values along an axis of this length, as many as have room."""
        ticks = self._ticks(span, pixels / _TICK_GAP[axis])
        if axis == "x" and ticks.width + _LABEL_GAP > _TICK_GAP[axis]:
            return self._ticks(span, pixels / (ticks.width + _LABEL_GAP))
        return ticks

    def _ticks(self, span: Range, most: float) -> Ticks:
        low, high = span
        least_step = (high - low) / min(max(most, _FEWEST_STEPS), _MOST_STEPS)
        power = floor(log10(least_step))
        factor = next(f for f in (1, 2, 5, 10) if f * 10.0**power >= least_step)
        if factor == 10:
            factor, power = 1, power + 1
        step = factor * 10.0**power
        first, last = ceil(low / step - _ON_THE_END), floor(high / step + _ON_THE_END)
        values = tuple(i * step for i in range(first, last + 1))
        size = floor(log10(max(abs(low), abs(high))))
        if abs(size) >= _PLAIN_TICK_DIGITS:
            return Ticks(values, f".{max(size - power, 0)}e")
        if self.percent:
            return Ticks(values, f",.{max(-power - 2, 0)}%")
        return Ticks(values, f",.{max(-power, 0)}f")


def _with_minus(value: float, spec: str) -> str:
    return format(value, "z" + spec).replace("-", "−")


def looks_like_fractions(mean: ArrayLike, std: ArrayLike) -> bool:
    """Whether these portfolios' figures are fractions, and not percentages already."""
    sizes = np.maximum(np.abs(mean), std)
    return bool(sizes.min() < _SAFEST_FRACTION and sizes.max() < _BOLDEST_FRACTION)
