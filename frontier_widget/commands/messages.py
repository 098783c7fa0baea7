"""Notes, warnings and errors on standard error, with advice for Python respelt as flags."""

import re
import shlex
import sys
import warnings
from ast import literal_eval
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper

from ..errors import FrontierWarning
from .flags import FLAG_OF

_FLAGS = FLAG_OF | {"corners_path": "--corners", "size": "--size"}
_VALUE = r""""[^"]*"|'[^']*'|\{[^{}]*\}|\[[^][]*]|(?:True|False|None)\b|-?\.?\d(?:[\w/:+-]|\.\d)*"""
# A keyword with its = and perhaps a value, or one that its underscore tells from a plain word.
_KEYWORD = re.compile(
    rf"""(?<![\w./\\"'-])(?:(\w+)(?: = (?=-?\.?\d)|=)({_VALUE})?|(\w+_\w+)(?![\w/\\"'-]|\.\w))"""
)
# Advice that names a function or a class, which the command line does not have.
_REWORDED = {
    r"use cov = fw\.covariance\(std, correlation\)": "give the volatilities beside the returns",
    r"Plot the Problem, not only its frontier": "Plot the data, not a saved frontier",
    r"(a file from|again with) write_frontier": r"\1 frontier-widget solve",
    r"Leave size out": "Leave --size out",
    r"^size( must .*)\(width, height\)": r"--size\1WIDTHxHEIGHT",
}


def tell(level: str, message: str) -> None:
    """Write one line to standard error."""
    print(f"frontier-widget: {level}: {' '.join(respelt(message).split())}", file=sys.stderr)


def respelt(message: str) -> str:
    """The message, with each keyword in it written as its flag."""
    for python, words in _REWORDED.items():
        message = re.sub(python, words, message)
    return _KEYWORD.sub(_as_flag, message)


@contextmanager
def reported() -> Iterator[list[str]]:
    """Tell the notes and warnings once the work has succeeded, so that an error stands alone."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FrontierWarning)
        yield notes
    warned = [str(warning.message) for warning in caught]
    for sentence in dict.fromkeys(notes + warned):
        tell("warning" if sentence in warned else "note", sentence)


def escape_unprintable() -> None:
    """Let a console that has no Ł show an escape for it, as Python's standard error does."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")


def _as_flag(match: re.Match[str]) -> str:
    flag, written = _FLAGS.get(match[1] or match[3]), match[2]
    if flag is None or written is None:
        return flag or match[0]
    try:
        value = literal_eval(written)
    except (ValueError, SyntaxError):  # a date, or a list that trails off
        return f"{flag} {written}"
    if isinstance(value, bool):
        return flag if value else f"--no-{flag[2:]}"
    if isinstance(value, dict):
        value = [f"{name}={'none' if x is None else x}" for name, x in value.items()]
    if isinstance(value, list):
        value = ",".join(map(str, value))
    if isinstance(value, str):
        return f"{flag} {shlex.quote(value)}"
    return f"{flag} {written.lower()}"
