"""Long work that a control starts. It runs on a thread, so that the widget stays usable."""

from collections.abc import Callable
from threading import Thread
from time import monotonic
from typing import Any

from ...errors import FrontierError
from ...solver.progress import Progress
from .core import CoreState

_FIRST_REPORT = 0.3  # seconds; quicker work shows no bar
_REPORT_EVERY = 0.15


class Stopped(KeyboardInterrupt):
    """Raised inside a job by its progress callback, so that it ends as on an interrupt."""


class Job:
    def __init__(self, label: str) -> None:
        self.label = label
        self.is_stopped = False
        self.thread: Thread | None = None

    def stop(self) -> None:
        self.is_stopped = True


class Jobs(CoreState):
    def setup_instance(self, *args: Any, **kwargs: Any) -> None:
        self._jobs: dict[str, Job] = {}
        super().setup_instance(*args, **kwargs)

    def _run(
        self, label: str, work: Callable[[Progress | None], Any], publish: Callable[[Any], Any]
    ) -> None:
        """`publish(work(progress))`: at once from code, and on a thread from a control.

        `work` must not touch the widget. A later job with the same label replaces this one.
        """
        self._abandon(label)
        if self._is_pointing:
            job = self._jobs[label] = Job(label)
            job.thread = Thread(target=self._carry_out, args=(job, work, publish), daemon=True)
            job.thread.start()
            return
        with self._reporting() as report:
            result = work(report)
        publish(result)

    def _abandon(self, *labels: str) -> None:
        """Stop these jobs, and drop whatever they have found."""
        with self._lock:
            for label in labels:
                if (job := self._jobs.pop(label, None)) is not None:
                    job.stop()
                    self._report(job, None)

    def _carry_out(
        self, job: Job, work: Callable[[Progress], Any], publish: Callable[[Any], Any]
    ) -> None:
        due = monotonic() + _FIRST_REPORT

        def report(fraction: float) -> None:
            nonlocal due
            if job.is_stopped:
                raise Stopped
            if monotonic() >= due:
                due = monotonic() + _REPORT_EVERY
                with self._lock:
                    if self._jobs.get(job.label) is job:
                        self._report(job, fraction)

        is_wanted = False
        try:
            result = work(report)
            with self._pointing():
                if is_wanted := self._finish(job):
                    publish(result)
        except (Exception, Stopped) as error:
            with self._lock:
                if is_wanted or self._finish(job):
                    self.set_trait("message", explained(error))

    def _finish(self, job: Job) -> bool:
        """Whether its result is still wanted."""
        if self._jobs.get(job.label) is not job:
            return False
        del self._jobs[job.label]
        self._report(job, None)
        return True

    def _report(self, job: Job, fraction: float | None) -> None:
        others = {other: done for other, done in self._progress.items() if other is not job}
        if fraction is not None or job in self._progress:
            self._progress = others if fraction is None else {**others, job: fraction}


def explained(error: BaseException) -> str:
    """An error of a control, as the widget shows it."""
    if isinstance(error, KeyboardInterrupt):
        return "Stopped. Nothing was changed."
    return str(error) if isinstance(error, FrontierError) else f"{type(error).__name__}: {error}"
