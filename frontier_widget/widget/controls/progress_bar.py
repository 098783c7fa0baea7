"""Bars for solves that take more than a second, and for work on a thread."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from time import monotonic

import ipywidgets
from IPython import get_ipython
from IPython.display import display

from ...solver.progress import Progress
from ..front_ends import view_of
from ..state.jobs import Job
from .elements import box, update
from .release import release

_DELAY = 1.0
_INTERVAL = 0.1


class SolveBar:
    """The bar shows in the widget or, before that is on show, in the cell that is running."""

    def __init__(self) -> None:
        self.place: ipywidgets.Box | None = None
        self.has_place = False

    @contextmanager
    def reporting(self, also: Progress | None = None) -> Iterator[Progress]:
        """Yields the callback for a solve, and takes the bar away however that ends."""
        due, row, output = monotonic() + _DELAY, None, None

        def report(fraction: float) -> None:
            nonlocal due, row, output
            if also is not None:
                also(fraction)
            if monotonic() < due:
                return
            due = monotonic() + _INTERVAL
            if row is None:
                row = _row("Solving")
                if self.place is not None:
                    self.place.children = [row]
                if not self.has_place and hasattr(get_ipython(), "kernel"):
                    output = display(view_of(row), raw=True, display_id=True)
            row.children[0].value = fraction

        try:
            yield report
        finally:
            if output is not None:
                output.update({"text/plain": ""}, raw=True)
            if row is not None and self.place is not None:
                self.place.children = []
            release(row)


class JobBars:
    """A bar and a Stop button for each job that is running."""

    def __init__(self) -> None:
        self._rows: dict[Job, ipywidgets.Box] = {}
        self.box = box("fw-stack")

    def draw(self, progress: Mapping[Job, float]) -> None:
        before = self._rows
        self._rows = {job: before.get(job) or self._new_row(job) for job in progress}
        for job, row in self._rows.items():
            update(row.children[0], value=progress[job])
        update(self.box, children=tuple(self._rows.values()))
        release([row for job, row in before.items() if job not in progress])

    def _new_row(self, job: Job) -> ipywidgets.Box:
        stop = ipywidgets.Button(description="Stop")
        stop.on_click(lambda _: job.stop())
        return _row(job.label, stop)


def _row(label: str, *buttons: ipywidgets.Button) -> ipywidgets.Box:
    return box("fw-job", ipywidgets.FloatProgress(max=1.0, description=label), *buttons)
