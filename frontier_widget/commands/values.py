"""The types of the flags' values. argparse turns their `ValueError` into a usage error."""

from fractions import Fraction

from ..errors import InputError

_SHORTEST_YEAR = 4  # digits: a sheet called 2024 is chosen by its name


class UsageError(InputError):
    """The command line itself is wrong."""


class FileToRead(str):
    """The type of a flag that names an input, which is then safe from being written over."""


class FileToWrite(str):
    """The type of a flag that names an output."""


def number(text: str) -> float:
    """A decimal, a ratio such as the paper's 5/4, or a percentage."""
    if text.endswith("%"):
        return float(Fraction(text[:-1]) / 100)
    try:
        return float(Fraction(text)) if "/" in text else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def bound(text: str) -> float | None:
    """A number, or none."""
    return None if text.strip().lower() == "none" else number(text)


def number_or_name(text: str) -> int | str:
    """A position or a name."""
    return int(text) if text.isdecimal() and len(text) < _SHORTEST_YEAR else text


def name_list(text: str) -> list[str]:
    """Names with commas between them."""
    return [name.strip() for name in text.split(",")]


def size(text: str) -> float | tuple[float, float] | str:
    """A width, a width and a height as in 6x4, or the name of a width."""
    if text.isalpha():
        return text
    width, is_pair, height = text.lower().replace(",", "x").partition("x")
    return (number(width), number(height)) if is_pair else number(width)
