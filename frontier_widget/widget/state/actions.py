"""The methods that change what the widget shows."""

from collections.abc import Callable
from typing import Any

from ...errors import InputError
from ...frontier import Frontier, Portfolios
from ...scene.plotted import unused_name, with_comparison, with_portfolio
from ...solver import Problem
from ...wording import listed
from .. import summary
from . import screen
from .jobs import Jobs


class Actions(Jobs):
    def solve(
        self,
        mean: Any,
        cov: Any = None,
        *,
        cut_at: float | None = None,
        progress: Callable[[float], Any] | None = None,
        **options: Any,
    ) -> None:
        """Solve and show `Problem(mean, cov, **options)`, or a ready problem in place of `mean`."""
        if isinstance(mean, Problem) and cov is None:
            problem = mean.replace(**options) if options else mean
        else:
            problem = Problem(mean, cov, **options)
        with self.hold_trait_notifications():
            self.problem = problem
            self._solving = {"cut_at": cut_at, "progress": progress}

    def set_limits(self, **changes: Any) -> None:
        """Solve again with the `changes` of `Problem.replace`, keeping the axes still."""
        if self.problem is None:
            raise InputError(
                "Limits belong to a Problem, and this widget has none. Assign problem."
            )
        self._revise(self._with_limits(changes), holds_axes="benchmark" not in changes)

    def _with_limits(self, changes: dict[str, Any]) -> Problem:
        return self.problem.replace(**changes)

    def reset_view(self) -> None:
        """Undo zooming and panning: fit both axes to the data."""
        with self.hold_trait_notifications():
            self.x_range = self.y_range = self._held = None

    def compare(self, frontier: Frontier | Problem | Portfolios, name: str | None = None) -> None:
        """Lay a frontier, a problem's frontier or some portfolios over this one."""
        if isinstance(frontier, Portfolios):
            screen.refuse_crowd(len(frontier), "The overlay")
        elif isinstance(frontier, Problem):
            with self._reporting() as report:
                frontier = frontier.solve(progress=report)
        overlays = with_comparison(self.overlays, frontier, name, self._scene.plotted)
        self.set_trait("overlays", overlays)

    def pin(self, name: str | None = None) -> None:
        """Keep the present frontier on show, to compare later ones with it."""
        if name is None:
            name = summary.limits(self.problem) or unused_name(self.overlays, "Pinned")
            name = unused_name(self.overlays, name + ", pin") if name in self.overlays else name
        with self.hold_trait_notifications():
            self.compare(self._plotted().frontier, name)
            self._held = self._scene.fixed.fitted

    def add_portfolio(self, weights: Any, name: str | None = None) -> None:
        """Mark a portfolio of your own. `weights` is an array, or a dict or Series by asset."""
        self.set_trait(
            "overlays", with_portfolio(self.overlays, weights, name, self._scene.plotted)
        )

    def remove_overlay(self, name: str) -> None:
        """Take away what `compare`, `pin` or `add_portfolio` added under this name."""
        if name not in self.overlays:
            raise InputError(
                f"No overlay is named {name!r}. Shown: {listed(self.overlays) or 'none'}."
            )
        self.set_trait(
            "overlays", {key: kept for key, kept in self.overlays.items() if key != name}
        )
