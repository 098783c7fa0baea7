"""A bar for solves that take more than a second."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

import ipywidgets
from IPython import get_ipython
from IPython.display import display

from .release import release

_DELAY = 1.0
_INTERVAL = 0.1


class SolveBar:
    """The bar shows in the widget or, before that is on show, in the cell that is running."""

    def __init__(self) -> None:
        self.place: ipywidgets.Box | None = None
        self.has_place = False

    @contextmanager
    def reporting(
        self, also: Callable[[float], Any] | None = None
    ) -> Iterator[Callable[[float], None]]:
        """Yields the callback for a solve, and takes the bar away however that ends."""
        due, bar, output = monotonic() + _DELAY, None, None

        def report(fraction: float) -> None:
            nonlocal due, bar, output
            if also is not None:
                also(fraction)
            if monotonic() < due:
                return
            due = monotonic() + _INTERVAL
            if bar is None:
                bar = ipywidgets.FloatProgress(max=1.0, description="Solving")
                if self.place is not None:
                    self.place.children = [bar]
                if not self.has_place and hasattr(get_ipython(), "kernel"):
                    output = display(bar, display_id=True)
            bar.value = fraction

        try:
            yield report
        finally:
            if output is not None:
                output.update({"text/plain": ""}, raw=True)
            if bar is not None and self.place is not None:
                self.place.children = []
            release(bar)
