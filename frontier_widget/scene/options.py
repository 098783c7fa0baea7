"""The display parameters that the widget and `plot` share, and the check of each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Check, number, one_of, optional, refuse_unknown, switch, whole_number
from ..errors import InputError
from ..frontier import MAX_DOTS, Portfolios, checked_range, dot_mode
from ..frontier.axes import Range
from ..frontier.placement import fractions
from ..wording import brief

AXIS_FORMATS = ("auto", "percent", "number")
NARROWEST_RANGE = 1e-12  # of its ends' size: below that, ticks cannot be told apart


@dataclass(frozen=True)
class Display:
    """How a frontier is shown. `FrontierWidget` describes each parameter."""

    dot_mode: str = "arc_length"
    num_dots: int = 30
    dot_pattern: tuple[float, ...] | None = None
    x_range: Range | None = None
    y_range: Range | None = None
    aspect_ratio: float | None = None
    axis_format: str = "auto"
    selected: Portfolios | None = None
    risk_free: float | None = None
    show_assets: bool = False
    show_min_variance: bool = False
    show_tangency: bool = True
    show_inefficient: bool = False
    show_segments: bool = False
    show_portfolios: bool = True

    @classmethod
    def checked(cls, **options: Any) -> "Display":
        refuse_unknown(options, CHECKS)
        return cls(**{name: CHECKS[name](value, name) for name, value in options.items()})


def _axis_range(value: Any, name: str) -> Range:
    low, high = checked_range(value, name)
    size = max(abs(low), abs(high))
    if high - low < NARROWEST_RANGE * size or not 1e-100 < size < 1e100:
        raise InputError(f"{name} = ({low!r}, {high!r}) is too narrow or too wide to draw.")
    return low, high


def _aspect_ratio(value: Any, name: str) -> float:
    ratio = number(value, name)
    if not 0.1 <= ratio <= 10:
        raise InputError(f"{name} is width over height, from 0.1 to 10, not {ratio:g}.")
    return ratio


def _one_portfolio(value: Any, name: str) -> Portfolios:
    if not isinstance(value, Portfolios) or len(value) != 1:
        raise InputError(
            f"{name} must be one portfolio, such as dots[3] or frontier.at(mean=...), or None; "
            f"not {brief(value)}."
        )
    return value[0] if np.ndim(value.mean) else value


CHECKS: dict[str, Check] = {
    "dot_mode": lambda value, _: dot_mode(value),
    "num_dots": lambda value, name: whole_number(value, name, 2, MAX_DOTS),
    "dot_pattern": optional(lambda value, _: tuple(fractions(None, value).tolist())),
    "x_range": optional(_axis_range),
    "y_range": optional(_axis_range),
    "aspect_ratio": optional(_aspect_ratio),
    "axis_format": one_of(*AXIS_FORMATS),
    "selected": optional(_one_portfolio),
    "risk_free": optional(number),
    "show_assets": switch,
    "show_min_variance": switch,
    "show_tangency": switch,
    "show_inefficient": switch,
    "show_segments": switch,
    "show_portfolios": switch,
}
