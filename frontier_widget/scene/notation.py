"""How numbers are written, on the axes and in text."""

from dataclasses import dataclass
from math import ceil, floor, isfinite, log10

import numpy as np

from ..frontier import Frontier
from ..frontier.axes import Range

_TICK_GAP = {"x": 64, "y": 40}  # least distance between ticks, in pixels
_DIGIT_WIDTH = 7.5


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
        percent = _looks_like_fractions(frontier) if axis_format == "auto" else None
        return cls(percent or axis_format == "percent", frontier.kind == "active")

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
        if not isfinite(shown) or abs(shown) >= 1e9 or 0 < abs(shown) < 1e-4:
            return _with_minus(shown, ".3g") + unit
        decimals = max(2, 2 - floor(log10(abs(shown)))) if shown else 2
        return _with_minus(shown, f",.{decimals}f") + unit

    def ticks(self, span: Range, pixels: float, axis: str) -> Ticks:
        """Round values along an axis of this length, as many as have room."""
        ticks = self._ticks(span, pixels / _TICK_GAP[axis])
        if axis == "x" and ticks.width + 16 > _TICK_GAP[axis]:
            return self._ticks(span, pixels / (ticks.width + 16))
        return ticks

    def _ticks(self, span: Range, most: float) -> Ticks:
        low, high = span
        least_step = (high - low) / min(max(most, 3), 11)
        power = floor(log10(least_step))
        factor = next(f for f in (1, 2, 5, 10) if f * 10.0**power >= least_step)
        step, power = factor * 10.0**power, power + (factor == 10)
        first, last = ceil(low / step - 1e-9), floor(high / step + 1e-9)
        values = tuple(i * step for i in range(first, last + 1))
        size = floor(log10(max(abs(low), abs(high))))
        if not -7 < size < 7:
            return Ticks(values, f".{max(size - power, 0)}e")
        if self.percent:
            return Ticks(values, f",.{max(-power - 2, 0)}%")
        return Ticks(values, f",.{max(-power, 0)}f")


def _with_minus(value: float, spec: str) -> str:
    return format(value, "z" + spec).replace("-", "−")


def _looks_like_fractions(frontier: Frontier) -> bool:
    """Few markets have a safest portfolio beyond 50 %, or a boldest beyond 200 %."""
    ends = frontier.dots("mean", 2)
    bottom, top = np.maximum(np.abs(ends.mean), ends.std)
    return bool(bottom < 0.5 and top < 2)
