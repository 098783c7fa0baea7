"""The search among few holdings, when a control starts it.

The best frontier of a first look shows at once, with its gap. The search then starts over on a
thread, with a bar that can stop it.
"""

from functools import partial
from time import perf_counter

from ...frontier import Frontier
from ...solver import Problem
from ...solver.branching import StopSearch
from ...solver.problem import TIME_LIMIT
from ...solver.progress import Progress
from .jobs import Jobs, Stopped
from .transactions import Setting

_JOB = "Searching"
_FIRST_LOOK = 0.25  # seconds


class Searching(Jobs):
    _glimpsed = Setting()  # a problem whose search has had only its first look
    _found = Setting()  # the frontier that a thread brings, and its seconds
    _searched: Problem | None = None

    def _solved(self, problem: Problem) -> tuple[Frontier, float]:
        if "_found" in self._assigned:
            return self._found
        if not self._is_pointing or problem.limits.is_convex:
            return super()._solved(problem)
        try:
            frontier, seconds = _search(problem, self._solving.get("cut_at"), _FIRST_LOOK, None)
        except Stopped:  # it has found nothing to show yet
            return super()._solved(problem)
        self._glimpsed = problem if frontier.gap else None
        return frontier, seconds

    def _show(self) -> None:
        super()._show()
        problem = self.problem
        if problem is self._searched:
            return
        self._searched = problem
        self._abandon(_JOB)
        if problem is not None and problem is self._glimpsed:
            self._glimpsed = None
            options = self._solving.get("cut_at"), self._solving.get("time_limit", TIME_LIMIT)
            self._run(_JOB, partial(_search, problem, *options), self._take_search)

    def _take_search(self, found: tuple[Frontier, float]) -> None:
        if found[0].gap < self.frontier.gap:
            with self.hold_trait_notifications():
                held = self._held
                self._revise(self.problem)
                self._found, self._held = found, held


def _search(
    problem: Problem, cut_at: float | None, seconds: float | None, report: Progress | None
) -> tuple[Frontier, float]:
    """Ended by its callback, which draws no warning: the widget shows the gap itself."""
    start = perf_counter()

    def watch(fraction: float) -> None:
        spent = (perf_counter() - start) / (seconds or float("inf"))
        try:
            if report is not None:
                report(min(max(fraction, spent), 1.0))
        except Stopped:
            raise StopSearch from None
        if spent > 1:
            raise StopSearch

    try:
        return problem.solve(cut_at, watch, time_limit=None), perf_counter() - start
    except StopSearch:
        raise Stopped from None
