"""The display options that the widget, `plot` and `to_html` share.

Each is one field of `Display`, with its default, its check and its help.
"""

# ruff: noqa: RUF009 (`_option` makes a dataclass field)

from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ..checks import Check, number, one_of, optional, refuse_unknown, switch, whole_number
from ..errors import InputError
from ..frontier import MAX_DOTS, Portfolios, checked_range, dot_mode
from ..frontier.axes import Range
from ..frontier.placement import fractions
from ..wording import brief

AxisFormat = Literal["auto", "percent", "number"]

AXIS_FORMATS: tuple[str, ...] = get_args(AxisFormat)
NARROWEST_RANGE = 1e-12  # of its ends' size: below that, ticks cannot be told apart
_LARGEST_END = 1e100  # beyond this or its inverse, the squares in an arc length could overflow
_MOST_OBLONG = 10  # the longer side of a plot area over the shorter


def _axis_range(value: Any, name: str) -> Range:
    low, high = checked_range(value, name)
    size = max(abs(low), abs(high))
    if high - low < NARROWEST_RANGE * size or not 1 / _LARGEST_END < size < _LARGEST_END:
        raise InputError(f"{name} = ({low!r}, {high!r}) is too narrow or too wide to draw.")
    return low, high


def _aspect_ratio(value: Any, name: str) -> float:
    ratio, least = number(value, name), 1 / _MOST_OBLONG
    if not least <= ratio <= _MOST_OBLONG:
        raise InputError(
            f"{name} is width over height, from {least:g} to {_MOST_OBLONG}, not {ratio:g}."
        )
    return ratio


def _one_portfolio(value: Any, name: str) -> Portfolios:
    if not isinstance(value, Portfolios) or len(value) != 1:
        raise InputError(
            f"{name} must be one portfolio, such as dots[3] or frontier.at(mean=...), or None; "
            f"not {brief(value)}."
        )
    return value[0] if np.ndim(value.mean) else value


def _option(default: Any, check: Check, help: str) -> Any:
    """A field of `Display`. One whose default is None may always be set back to None."""
    check = optional(check) if default is None else check
    return field(default=default, metadata={"check": check, "help": help})


@dataclass(frozen=True)
class Display:
    """How a frontier is shown."""

    dot_mode: str = _option(
        "arc_length",
        lambda value, _: dot_mode(value),
        'Space the dots evenly in "arc_length", "mean", "std" or "risk_tolerance", put them on '
        'the "corners", or draw the "curve" alone.',
    )
    num_dots: int = _option(
        30, lambda value, name: whole_number(value, name, 2, MAX_DOTS), "The number of dots."
    )
    dot_pattern: tuple[float, ...] | None = _option(
        None,
        lambda value, _: tuple(fractions(0, value).tolist()),
        "Fractions from 0 to 1 at which to put the dots, in place of even spacing.",
    )
    x_range: Range | None = _option(
        None, _axis_range, "The ends of the risk axis. None fits the data."
    )
    y_range: Range | None = _option(
        None, _axis_range, "The ends of the return axis. None fits the data."
    )
    aspect_ratio: float | None = _option(
        None, _aspect_ratio, "The plot area's width over its height. None fills the room there is."
    )
    axis_format: AxisFormat = _option(
        "auto",
        one_of(*AXIS_FORMATS),
        'How numbers are written. "auto" is percent where the data look like fractions.',
    )
    label: str | None = _option(
        None,
        lambda value, _: str(value),
        "The frontier's name in the legend. None names it by its limits.",
    )
    selected: Portfolios | None = _option(
        None, _one_portfolio, "The portfolio to mark with a ring, such as frontier.at(std=0.15)."
    )
    risk_free: float | None = _option(
        None, number, "The riskless rate, in the units of the returns."
    )
    borrow_rate: float | None = _option(
        None,
        number,
        "The rate for borrowing, where it is above risk_free. It gives a second tangency.",
    )
    show_assets: bool = _option(False, switch, "Mark each asset held alone. It needs a problem.")
    show_min_variance: bool = _option(False, switch, "Mark the portfolio of least risk.")
    show_tangency: bool = _option(
        True, switch, "Mark the tangency portfolio and draw its line, once risk_free is set."
    )
    show_inefficient: bool = _option(
        False, switch, "Draw the lower branch of the bullet. It needs a problem."
    )
    show_segments: bool = _option(False, switch, "Colour the hyperbolic segments in turn.")
    show_portfolios: bool = _option(True, switch, "Mark your own portfolios.")
    show_unrestricted: bool = _option(
        True, switch, "With costs or few holdings, draw the frontier without them faintly behind."
    )

    @classmethod
    def checked(cls, **options: Any) -> "Display":
        refuse_unknown(options, OPTIONS)
        display = cls(**{name: OPTIONS[name].check(value, name) for name, value in options.items()})
        if display.rates_conflict:
            raise InputError(display.rates_conflict)
        return display

    @property
    def rates_conflict(self) -> str | None:
        """Why `borrow_rate` cannot be used, if it cannot."""
        lend, borrow = self.risk_free, self.borrow_rate
        if lend is None or borrow is None or borrow >= lend:
            return None
        return (
            f"borrow_rate = {borrow:g} is below risk_free = {lend:g}, so borrowing to lend would "
            "gain without end. Raise borrow_rate, or set it to None."
        )


class Option(NamedTuple):
    default: Any
    check: Check
    help: str
    annotation: Any


OPTIONS = {
    option.name: Option(option.default, annotation=option.type, **option.metadata)
    for option in fields(Display)
}
