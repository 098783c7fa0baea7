"""A progress bar for terminals and notebooks."""

import sys
from collections.abc import Callable
from time import monotonic

Progress = Callable[[float], object]
"""Called with the share of the work done, from 0 to 1. It may raise to stop the work."""

_WIDTH = 30
_REDRAW = 0.1  # seconds


class TextBar:
    """A progress callback that draws on standard error once `delay` seconds have passed.

    Use it in a `with` block, which erases the bar at the end.
    """

    def __init__(self, label: str = "Solving", delay: float = 1.0) -> None:
        self._label, self._due, self._drawn = label, monotonic() + delay, 0

    def __call__(self, fraction: float) -> None:
        if monotonic() >= self._due:
            line = f"{self._label} [{'#' * round(_WIDTH * fraction):{_WIDTH}}] {fraction:4.0%}"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._due, self._drawn = monotonic() + _REDRAW, len(line)

    def __enter__(self) -> "TextBar":
        return self

    def __exit__(self, *error: object) -> None:
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
