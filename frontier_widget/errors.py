"""The error and warning classes."""

import sys
import warnings


class FrontierError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(FrontierError, ValueError):
    """An argument or a file cannot be used; the message names the cause and the remedy."""


class UnknownKeyword(InputError, TypeError):
    """An `InputError` that code which expects Python's own `TypeError` catches too."""


class ArbitrageError(InputError):
    """A trade earns return without risk, and no limit stops it."""


class InfeasibleError(FrontierError, ValueError):
    """No portfolio meets all the limits; the message names a set of them that conflicts."""


class NumericalError(FrontierError, ArithmeticError):
    """Rounding error grew too large to vouch for a result, so none is returned."""


class FrontierWarning(UserWarning):
    """A result is usable, but rests on something that the caller should know."""


def warn(message: str) -> None:
    """Issue a `FrontierWarning` at the line from which the user called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FrontierWarning, stacklevel=level)
