"""Numbers in advice, rounded so that they work when they are typed back."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from math import isinf

_DIGITS = 6  # where the direction of rounding is enough, as it is for a strict limit
_ALL_DIGITS = 17
_GAP_DIGITS = 2
_LAST_PLACES = 1e-15  # relative: 100 times 0.07 is a little over 7


def shortest(value: float, slack: float) -> str:
    """`value` in the fewest digits that are within `slack` of it."""
    for digits in range(_DIGITS, _ALL_DIGITS):
        text = f"{value:.{digits}g}"
        if not abs(float(text) - value) > slack:
            return text
    return repr(float(value))


def rounded_down(value: float) -> str:
    """A short number that is at most `value`, but for its last binary places."""
    return _rounded(value + _LAST_PLACES * abs(value), ROUND_FLOOR)


def rounded_up(value: float) -> str:
    """A short number that is at least `value`, but for its last binary places."""
    return _rounded(value - _LAST_PLACES * abs(value), ROUND_CEILING)


def gap_percent(gap: float) -> str:
    """A finite gap, as in "0.92%". A bound is never rounded down."""
    return f"{_rounded(100 * gap * (1 - _LAST_PLACES), ROUND_CEILING, _GAP_DIGITS)}%"


def gap_in_words(gap: float) -> str:
    """What a search that stopped early has proved."""
    if isinf(gap):
        return "no bound on the gap is proved"
    return f"std is at most {gap_percent(gap)} above the least possible (proved gap)"


def _rounded(value: float, rounding: str, digits: int = _DIGITS) -> str:
    return f"{float(Context(digits, rounding).create_decimal(repr(float(value)))):g}"
