"""Why the selected portfolio is what it is, worked out once for all the panels that say so."""

from collections.abc import Hashable, Mapping
from time import monotonic, sleep
from types import MappingProxyType
from typing import Any, NamedTuple

from ...errors import FrontierError, InputError
from ...frontier import Portfolios
from ...scene.overlays import Overlays
from ...scene.plotted import PlottedFrontier
from ...solver import Problem
from ...solver.progress import Progress
from ...solver.sensitivity import Explanation
from .. import picking
from . import bounds
from .jobs import Jobs
from .transactions import Setting

_JOB = "Pricing the limits"
PENDING = _JOB + "…"
_QUICK = 0.02  # seconds for a solve. Pricing takes several, so past this it goes on a thread
_REST = 0.2  # seconds. Changes that follow each other sooner are a drag, which pricing waits out


class Explained(NamedTuple):
    problem: Problem
    portfolio: Portfolios
    result: Explanation | str  # or why there is none
    costs: Mapping[Hashable, float] = MappingProxyType({})


class Explaining(Jobs):
    _explained = Setting()  # what a thread last found
    _asked: Explained | None = None
    _asked_at = -_REST
    _owned: tuple[Any, picking.Owner] | None = None

    def explain(self) -> Explanation:
        """Why the selected portfolio is what it is.

        Returns
        -------
        Explanation
            That of `Problem.explain`: the tables `assets` and `limits`.
        """
        return self._selections_problem().explain(self._selection())

    def _owner(self) -> picking.Owner:
        question = self._selection(), self._plotted(), self.overlays
        if self._owned is None or self._owned[0] != question:
            self._owned = question, picking.owner(*question)
        return self._owned[1]

    def _carried_over(
        self, old: PlottedFrontier | None, new: PlottedFrontier | None, overlays: Overlays
    ) -> Portfolios | None:
        carried = super()._carried_over(old, new, overlays)
        if new is not None and carried is not self.selected:  # it was just taken from `new`
            self._owned = (carried, new, overlays), picking.Owner(None, new.problem, True)
        return carried

    def _selections_problem(self) -> Problem:
        owner = self._owner()
        if owner.problem is None:
            raise InputError(
                "This portfolio's limits are not known. Select one on the frontier of a problem."
                if owner.is_efficient
                else "This portfolio is not efficient. Select one on the frontier."
            )
        return owner.problem

    def _explanation(self) -> Explanation | str:
        """For a panel: the explanation, or the words to show in its place, such as PENDING."""
        if self.selected is None:
            return "Select a portfolio to see what each limit costs."
        try:
            problem = self._selections_problem()
        except InputError as error:
            return str(error)
        if (known := self._known(problem)) is not None:
            return known.result
        asked = self._asked = Explained(problem, self.selected, PENDING)
        is_dragged = monotonic() - self._asked_at < _REST
        if self._is_pointing and (is_dragged or (self.solve_time or 0) > _QUICK):
            self._run(_JOB, lambda report: _answered(asked, report), self._take_explanation)
        else:
            self._abandon(_JOB)
            self._asked = _answered(asked)
        self._asked_at = monotonic()
        return self._asked.result

    def _known(self, problem: Problem) -> Explained | None:
        for known in self._explained, self._asked:
            if known and known.problem is problem and known.portfolio is self.selected:
                return known
        return None

    def _take_explanation(self, explained: Explained) -> None:
        self._explained = explained

    def _costs_of_limits(self) -> dict[Hashable, float] | str:
        """Those of the widget's own problem, or the words to show in their place."""
        if self.selected is not None and self._owner().overlay is not None:
            return "Select a portfolio on this frontier to see the costs."
        why, known = self._explanation(), self._known(self.problem)
        return why if isinstance(why, str) else dict(known.costs if known else {})


def _answered(asked: Explained, report: Progress | None = None) -> Explained:
    if report is not None:
        sleep(_REST)
        report(0.0)
    try:
        why = asked.problem.explain(asked.portfolio)
        return asked._replace(result=why, costs=_costs(asked.problem, why))
    except FrontierError as error:
        return asked._replace(result=str(error))


def _costs(problem: Problem, why: Explanation) -> dict[Hashable, float]:
    """What each slider's limit costs. The common bounds leave those of single assets in place.

    The keys are keywords, a constraint's position, and the asset and side of an asset's own bound.
    """
    costs = why.limits["cost"].to_dict()
    costs |= zip(range(len(problem.constraints)), why.limits["cost"].iloc[2:], strict=False)
    for side in bounds.ABSENT:
        followers = [problem.assets[i] for i in bounds.followers(problem, side)]
        if len(followers) < len(problem.assets) and costs[side]:
            costs[side] = why.cost_of_bounds(followers, side)
    if len(own := bounds.all_own(problem)) <= bounds.MOST_OWN:
        for i, side in own:
            common = bounds.common(problem, side)
            costs[i, side] = why.cost_of_bounds([problem.assets[i]], side, common)
    return costs
