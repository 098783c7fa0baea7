"""The methods that change what the widget shows."""

from typing import Any, Unpack

from numpy.typing import ArrayLike

from ...errors import InputError
from ...frontier import Frontier, Portfolios
from ...scene.naming import limits_name
from ...scene.overlays import unused_name, with_comparison, with_portfolio
from ...scene.plotted import PlottedFrontier
from ...solver import FactorCovariance, Problem
from ...solver.problem import TIME_LIMIT
from ...solver.progress import Progress
from ...solver.signatures import LimitKeywords, PerAsset
from ...solver.slips import warn_unless_whole
from ...studies import Backtest, Study
from ...wording import listed
from . import screen
from .explaining import Explaining
from .searching import Searching
from .transactions import Setting

MY_PORTFOLIO = "My portfolio"


class Actions(Searching, Explaining):
    _has_my_portfolio = Setting(False)  # its overlay stands for the problem's holdings

    def solve(
        self,
        mean: PerAsset | Problem,
        cov: ArrayLike | FactorCovariance | None = None,
        *,
        cut_at: float | None = None,
        progress: Progress | None = None,
        time_limit: float | None = TIME_LIMIT,
        **options: Any,
    ) -> None:
        """Solve a problem, and show its frontier.

        Parameters
        ----------
        mean, cov
            As in `Problem`. A ready problem may stand in place of both.
        cut_at, progress, time_limit
            As in `Problem.solve`.
        **options
            The other keywords of `Problem`, such as `upper` or `max_assets`.

        Examples
        --------
        >>> w = fw.FrontierWidget()
        >>> w.solve([0.08, 0.03], [[0.04, 0.0], [0.0, 0.01]], upper=0.9)
        >>> w.corners[0]
        array([0.9, 0.1])
        """
        if isinstance(mean, Problem) and cov is None:
            problem = mean.replace(**options) if options else mean
        else:
            problem = Problem(mean, cov, **options)  # type: ignore[arg-type]
        with self.hold_trait_notifications():
            self.problem = problem
            self._solve_with(cut_at, time_limit, progress)

    def set_limits(self, **changes: Unpack[LimitKeywords]) -> None:
        """Solve again under other limits. The axes stay still, and the selection keeps its risk.

        Parameters
        ----------
        **changes
            The keywords of `Problem.replace`: `lower`, `upper`, `constraints`, `max_gross`,
            `holdings`, `max_turnover`, `buy_cost`, `sell_cost`, `short_cost`, `max_assets`,
            `min_weight`, `benchmark`, `budget`, `A_ub`, `b_ub`, `A_eq`, `b_eq` and `mean`.

        Examples
        --------
        >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev())
        >>> w.set_limits(upper={"Small Cap": 0.25})
        >>> w.corners[0]
        array([0.75, 0.  , 0.25])
        """
        if self.problem is None:
            raise InputError(
                "Limits belong to a Problem, and this widget has none. Assign problem."
            )
        with self.hold_trait_notifications():
            self._revise(self._with_limits(dict(changes)), holds_axes="benchmark" not in changes)

    def _with_limits(self, changes: dict[str, Any]) -> Problem:
        return self.problem.replace(**changes)

    def set_my_portfolio(self, weights: PerAsset | None) -> None:
        """Mark what you hold now, and make it the `holdings` that trading starts from.

        Parameters
        ----------
        weights : array, dict, Series or None
            None takes it away, and with it the limit on turnover and the costs of trading.
        """
        with self.hold_trait_notifications():
            if weights is None:
                self.set_limits(holdings=None, max_turnover=None, buy_cost=None, sell_cost=None)
                self._has_my_portfolio = False
                if MY_PORTFOLIO in self.overlays:
                    self.remove_overlay(MY_PORTFOLIO)
            else:
                self.set_limits(holdings=weights)
                problem = self.problem  # not yet on show, and it may have gained an asset
                if problem.budget:
                    warn_unless_whole(problem.holdings, problem.budget, "My portfolio's weights")
                self.add_portfolio(problem.evaluate(problem.holdings), MY_PORTFOLIO)
                self.show_portfolios, self._has_my_portfolio, self._held = True, True, None

    def reset_view(self) -> None:
        """Undo zooming and panning: fit both axes to the data."""
        with self.hold_trait_notifications():
            self.x_range = self.y_range = self._held = None

    def compare(
        self, frontier: Frontier | Problem | Portfolios | Study | Backtest, name: str | None = None
    ) -> None:
        """Lay something over the frontier.

        Parameters
        ----------
        frontier : Frontier, Problem, Portfolios, Study or Backtest
            A frontier, or that of a problem, gets dots in the present mode.
        name : str, optional
            Its name in the legend. Using a name again replaces that overlay.

        Examples
        --------
        >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev())
        >>> w.compare(w.problem.replace(upper=0.5), "Capped")
        >>> list(w.overlays)
        ['Capped']
        """
        source: Any = frontier
        if isinstance(frontier, Portfolios):
            screen.refuse_crowd(len(frontier), "The overlay")
        elif isinstance(frontier, Problem):
            with self._reporting() as report:
                solved = frontier.solve(progress=report)
            source = PlottedFrontier(solved, frontier, self._scene.plotted)
        self._lay_over_frontier(source, name)

    def _lay_over_frontier(self, source: Any, name: str | None) -> None:
        overlays = with_comparison(self.overlays, source, name, self._scene.plotted)
        self.set_trait("overlays", overlays)

    def pin(self, name: str | None = None) -> None:
        """Keep the present frontier on show, to compare later ones with it.

        Parameters
        ----------
        name : str, optional
            Its name in the legend. By default it is named by its `label` or its limits.
        """
        if name is None:
            by_limits = self.problem and (limits_name(self.problem) or "No cap")
            name = self.label or by_limits or unused_name(self.overlays, "Pinned")
            name = unused_name(self.overlays, name + ", pin") if name in self.overlays else name
        with self.hold_trait_notifications():
            self._lay_over_frontier(self._plotted(), name)
            self._held = self._scene.fixed.fitted

    def add_portfolio(self, weights: PerAsset | Portfolios, name: str | None = None) -> None:
        """Mark a portfolio of your own. It is valued again when the data change.

        Parameters
        ----------
        weights : array, dict, Series or Portfolios
            Assets that a dict or Series leaves out have a weight of 0.
        name : str, optional
            What is written beside its marker.
        """
        self.set_trait(
            "overlays", with_portfolio(self.overlays, weights, name, self._scene.plotted)
        )

    def remove_overlay(self, name: str) -> None:
        """Take away what `compare`, `pin` or `add_portfolio` added.

        Parameters
        ----------
        name : str
            One of the names in `overlays`.
        """
        if name not in self.overlays:
            raise InputError(
                f"No overlay is named {name!r}. Shown: {listed(self.overlays) or 'none'}."
            )
        if name == MY_PORTFOLIO and self._has_my_portfolio and self.problem is not None:
            self.set_my_portfolio(None)
            return
        self.set_trait(
            "overlays", {key: kept for key, kept in self.overlays.items() if key != name}
        )
