"""A Markowitz problem: the data, the limits, and what can be asked of them."""

from collections.abc import Hashable, Iterable
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Indices, Names, frozen
from ..checks import checks_keywords, floats, number, positive, refuse_unknown, switch
from ..dataframes import labelled
from ..errors import InputError, UnknownKeyword
from ..frontier import Frontier, InefficientBranch, Portfolios
from ..wording import counted, listed
from .branching import require_possible, search, verify_pieces
from .constraints import Constraint
from .covariance import DenseCovariance, FactorCovariance
from .cutting import default_cut, joined_to
from .limits import Limits
from .market import Market
from .progress import Progress
from .sensitivity import Explanation, Relaxations
from .signatures import Bound, LimitKeywords, PerAsset, Rows
from .statement import DEFAULTS, by_name, read_limits
from .trace import trace_frontier
from .verification import Verification, verify

if TYPE_CHECKING:
    import pandas as pd

TIME_LIMIT = 30.0  # seconds for the search among few holdings
# Kept beside each problem, not in it, so that its copies and pickles do not carry them.
_RELAXATIONS: "WeakKeyDictionary[Problem, Relaxations]" = WeakKeyDictionary()


class Problem:
    """Expected returns, a covariance and limits on the weights. Checked once, and immutable.

    Everything labelled is aligned by label. A value for each asset is an array in their order, or
    a dict or Series by name, which may leave some out. Each keyword is also an attribute.

    Parameters
    ----------
    mean : array, dict or Series
        Expected returns. Results are in these units.
    cov : array, DataFrame or FactorCovariance
        Their covariance, for the same period. It may be singular.
    lower, upper : float, one for each asset, or None
        The least and the greatest weight. None is no bound, so `lower=None` allows any short sale.
    constraints : list of Constraint
        Limits on groups of assets, or on any weighted sum.
    A_ub, b_ub, A_eq, b_eq : arrays, optional
        Further rows, as in `scipy.optimize.linprog`.
    budget : float
        The sum of the weights.
    max_gross : float, optional
        The most that the absolute weights may sum to: 1.6 for a 130/30 fund.
    max_turnover : float, optional
        The most that purchases and sales from `holdings` may sum to.
    holdings : one for each asset, optional
        The weights that trading starts from.
    benchmark : one for each asset, optional
        Weights to measure against. Return and risk become active return and tracking error.
    buy_cost, sell_cost : float or one for each asset, optional
        The return lost for each unit of weight bought or sold, starting from `holdings`.
    short_cost : float or one for each asset, optional
        The return lost for each unit of weight held short.
    max_assets : int, optional
        At most this many weights are not 0.
    min_weight : float or one for each asset, optional
        A weight is 0, or at least this in size.
    assets : list of names, optional
        Names for unlabelled data.
    repair : bool
        Use the nearest valid covariance if `cov` has negative eigenvalues.
    yearly : bool
        Whether the figures are for a year, which the axes then say.

    Examples
    --------
    >>> cov = [[0.04, 0.0], [0.0, 0.01]]
    >>> problem = fw.Problem([0.08, 0.03], cov, assets=["Shares", "Bonds"], upper=0.9)
    >>> problem.solve().min_variance().weights
    array([0.2, 0.8])
    """

    market: Market
    limits: Limits
    lower: Array
    upper: Array
    budget: float
    constraints: tuple[Constraint, ...]
    A_ub: Array | None
    b_ub: Array | None
    A_eq: Array | None
    b_eq: Array | None
    max_gross: float | None
    max_turnover: float | None
    holdings: Array | None
    benchmark: Array | None
    # A pickle of release 0.1 has none of these.
    buy_cost: Array | None = None
    sell_cost: Array | None = None
    short_cost: Array | None = None
    max_assets: int | None = None
    min_weight: Array | None = None
    _stated: dict[str, Any]

    @checks_keywords
    def __init__(
        self,
        mean: PerAsset,
        cov: ArrayLike | FactorCovariance,
        *,
        lower: Bound = 0.0,
        upper: Bound = None,
        constraints: Iterable[Constraint] | Constraint | None = (),
        A_ub: Rows | None = None,
        b_ub: ArrayLike | None = None,
        A_eq: Rows | None = None,
        b_eq: ArrayLike | None = None,
        budget: float = 1.0,
        max_gross: float | None = None,
        max_turnover: float | None = None,
        holdings: PerAsset | None = None,
        benchmark: PerAsset | None = None,
        buy_cost: PerAsset | None = None,
        sell_cost: PerAsset | None = None,
        short_cost: PerAsset | None = None,
        max_assets: int | None = None,
        min_weight: PerAsset | None = None,
        assets: Iterable[Hashable] | None = None,
        repair: bool = False,
        yearly: bool = False,
    ) -> None:
        arguments = locals()
        vars(self)["market"] = Market.read(mean, cov, assets, repair, switch(yearly, "yearly"))
        self._state_limits({name: arguments[name] for name in DEFAULTS}, {})

    def _state_limits(self, given: dict[str, Any], current: dict[str, Any]) -> None:
        universe = self.market.universe
        stated = read_limits(given, current, universe)
        limits = Limits.of(stated, universe)
        if not limits.is_convex:
            require_possible(limits, universe)
        vars(self).update(stated, _stated=stated, limits=limits)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A Problem is immutable. Use problem.replace({name}=...).")

    @property
    def assets(self) -> Names:
        """The assets' names, as strings, in the order of every array."""
        return self.market.universe.assets

    @property
    def mean(self) -> Array:
        """The expected returns, before any costs."""
        return self.market.mean

    @property
    def cov(self) -> Array | FactorCovariance:
        """The covariance, in the form in which it was given."""
        cov = self.market.cov
        return cov.matrix if isinstance(cov, DenseCovariance) else cov

    @property
    def yearly(self) -> bool:
        """Whether the figures are known to be for a year."""
        return self.market.yearly

    def stated(self) -> dict[str, Any]:
        """The limits and costs as keywords, in plain values that name the assets.

        Returns
        -------
        dict
            Those that differ from their defaults, to state the same limits on other data.

        Examples
        --------
        >>> fw.examples.rockafellar_uryasev().replace(upper={"Gov Bond": 0.5}).stated()
        {'upper': {'Gov Bond': 0.5}}
        """
        return by_name(self._stated, self.assets)

    def replace(
        self,
        *,
        mean: PerAsset | None = None,
        yearly: bool | None = None,
        **changes: Unpack[LimitKeywords],
    ) -> "Problem":
        """This problem with other limits or returns. The covariance is not checked again.

        Parameters
        ----------
        mean, yearly
            As in `Problem`.
        **changes
            Any of its keywords from `lower` to `min_weight`. A dict or Series of returns, bounds,
            costs or least weights changes only the assets that it names.

        Returns
        -------
        Problem

        Examples
        --------
        >>> fw.examples.rockafellar_uryasev().replace(upper=0.5)
        <Problem: 3 assets, weights 0 to 0.5>
        """
        if unknown := changes.keys() - DEFAULTS.keys():
            _refuse_changes(sorted(unknown))
        changed, market = copy(self), self.market
        if mean is not None:
            market = replace(market, mean=frozen(market.universe.vector(mean, "mean", self.mean)))
        if yearly is not None:
            market = replace(market, yearly=switch(yearly, "yearly"))
        vars(changed)["market"] = market
        changed._state_limits(dict(changes), self._stated)
        return changed

    def with_moments(self, mean: ArrayLike, cov: ArrayLike | FactorCovariance) -> "Problem":
        """The same assets and limits under another estimate.

        Parameters
        ----------
        mean, cov
            As in `Problem`. Without labels, they are in the order of `assets`.

        Returns
        -------
        Problem
        """
        changed = copy(self)
        vars(changed)["market"] = self.market.with_moments(mean, cov)
        return changed

    @checks_keywords
    def solve(
        self,
        cut_at: float | None = None,
        progress: Progress | None = None,
        time_limit: float | None = TIME_LIMIT,
    ) -> Frontier:
        """The exact efficient frontier.

        Parameters
        ----------
        cut_at : float, optional
            The return at which to end it. By default, one with no top is cut far enough out to
            show every asset.
        progress : callable, optional
            Called with the share done, from 0 to 1. It may raise to stop the work.
        time_limit : float or None
            Seconds for the search that `max_assets` and `min_weight` need. After that it warns,
            and returns the best frontier found, with its `gap`.

        Returns
        -------
        Frontier

        Examples
        --------
        >>> fw.examples.rockafellar_uryasev().solve().corners.round(3)
        array([[0.   , 0.   , 1.   ],
               [0.502, 0.   , 0.498],
               [0.124, 0.876, 0.   ],
               [0.082, 0.918, 0.   ]])
        """
        _check_solving(cut_at, progress)
        is_endless = time_limit is None or time_limit == np.inf
        seconds = np.inf if is_endless else positive(time_limit, "time_limit")
        if self.limits.is_convex:
            return self._cut(self._whole(1.0, progress), 1.0, cut_at)
        whole = search(self.market, self.limits, self.benchmark, seconds, progress)
        return self._cut(whole, 1.0, cut_at)

    @checks_keywords
    def solve_inefficient(
        self, cut_at: float | None = None, progress: Progress | None = None
    ) -> InefficientBranch:
        """The lower branch of the bullet, from minimum variance down to the least return.

        Parameters
        ----------
        cut_at, progress
            As in `solve`.

        Returns
        -------
        InefficientBranch
        """
        _check_solving(cut_at, progress)
        if cause := self.limits.why_no_lower_branch():
            raise InputError(
                f"{cause} To trace it, set any of buy_cost, sell_cost, short_cost, max_assets and "
                "min_weight to None."
            )
        mirrored = self._whole(-1.0, progress)
        if not self.market.cov.definite:  # then a range of returns may share the least variance
            mirrored = joined_to(mirrored, self._whole(1.0, None).min_variance())
        return InefficientBranch(self._cut(mirrored, -1.0, cut_at))

    def _whole(self, sign: float, progress: Progress | None) -> Frontier:
        if progress is not None:
            progress(0.0)
        whole = trace_frontier(self.market, self.limits, self.benchmark, sign, progress)
        if progress is not None:
            progress(1.0)
        return whole

    def _cut(self, whole: Frontier, sign: float, cut_at: float | None) -> Frontier:
        if cut_at is not None:
            return whole.cut(sign * cut_at)
        if not whole.endless:
            return whole
        alone = self.single_assets()
        return whole.cut(default_cut(whole.curve, sign * alone.mean, alone.std))

    def verify(self, frontier: Frontier) -> Verification:
        """Check a frontier against this problem, by means that share no step with the solver.

        Parameters
        ----------
        frontier : Frontier
            With its corners. It may come from a file, or from another program.

        Returns
        -------
        Verification
            The worst breaches of feasibility and of optimality.

        Examples
        --------
        >>> problem = fw.examples.rockafellar_uryasev()
        >>> problem.verify(problem.solve()).ok
        True
        """
        if not isinstance(frontier, Frontier):
            raise InputError(f"verify takes a Frontier, not a {type(frontier).__name__}.")
        check = verify if self.limits.is_convex and len(frontier.pieces) == 1 else verify_pieces
        return check(self.market, self.limits, self.benchmark, frontier)

    def explain(self, portfolio: Portfolios | PerAsset) -> Explanation:
        """Why an efficient portfolio is what it is: its risks, and the prices of its limits.

        Parameters
        ----------
        portfolio : Portfolios, or its weights
            One efficient portfolio of this problem. Any other is an `InputError`.

        Returns
        -------
        Explanation
            `.assets` has each asset's weight, risk_share, price and hurdle. `.limits` has each
            limit's value, price and cost.

        Examples
        --------
        >>> problem = fw.Problem([0.08, 0.03], [[0.04, 0.0], [0.0, 0.01]], upper=0.9)
        >>> why = problem.explain(problem.solve().at(mean=0.055))
        >>> why.assets["risk_share"].round(2).tolist()
        [0.8, 0.2]
        """
        if self not in _RELAXATIONS:
            _RELAXATIONS[self] = Relaxations(self.market, self.limits, self._stated)
        return Explanation(_RELAXATIONS[self], self._one(portfolio))

    def evaluate(self, weights: Rows) -> Portfolios:
        """The return and risk of any weights, whether or not they meet the limits.

        Parameters
        ----------
        weights : array, dict, Series or DataFrame
            One portfolio, or a table with one a row.

        Returns
        -------
        Portfolios
            Net of any costs, and against any benchmark.

        Examples
        --------
        >>> problem = fw.examples.rockafellar_uryasev()
        >>> problem.evaluate({"S&P 500": 1}).mean
        0.010111
        """
        universe, given = self.market.universe, labelled(weights)
        several = np.ndim(given) == 2 and (np.shape(given)[1] > 1 or len(self.assets) == 1)
        table = (
            universe.matrix(given, "weights")
            if several
            else universe.vector(given, "weights")[None]
        )
        mean = self.limits.net_return(self.mean, table, self.benchmark)
        active = table if self.benchmark is None else table - self.benchmark
        std = np.sqrt(np.maximum(self.market.cov.variance_of(active), 0.0))
        found = Portfolios(mean, std, self.assets, table.__getitem__, self.market.labels)
        return found if several else found[0]

    def single_assets(self) -> Portfolios:
        """Each asset held alone with the whole budget, or with one unit if the budget is 0.

        Returns
        -------
        Portfolios
            One an asset, valued as by `evaluate`.
        """
        amount, cov, costs = self.budget or 1.0, self.market.cov, self.limits.costs
        mean, variance = amount * self.mean, amount**2 * cov.variances
        if costs is not None:
            unheld, held = (costs.by_asset(np.full(len(mean), weight)) for weight in (0.0, amount))
            mean = mean - (unheld.sum() - unheld + held)
        if self.benchmark is not None:
            shared = cov.times(self.benchmark)
            mean = mean - self.benchmark @ self.mean
            variance = np.maximum(variance - 2 * amount * shared + self.benchmark @ shared, 0.0)

        def weigh(rows: Indices) -> Array:
            return amount * (rows[:, None] == np.arange(len(mean)))

        return Portfolios(mean, np.sqrt(variance), self.assets, weigh, self.market.labels)

    def trades(self, weights: PerAsset | Portfolios) -> "pd.DataFrame":
        """What must be bought and sold to get from `holdings` to one portfolio, and at what cost.

        Parameters
        ----------
        weights : Portfolios, array, dict or Series
            The portfolio.

        Returns
        -------
        DataFrame
            By asset: `holding`, `weight`, `trade` (positive to buy) and `cost`, which includes
            that of a short position. Without `holdings`, trading starts from nothing.

        Examples
        --------
        >>> problem = fw.examples.rockafellar_uryasev()
        >>> problem = problem.replace(holdings={"Gov Bond": 1}, buy_cost=0.002)
        >>> problem.trades({"Gov Bond": 0.5, "Small Cap": 0.5})
                   holding  weight  trade   cost
        S&P 500        0.0     0.0    0.0  0.000
        Gov Bond       1.0     0.5   -0.5  0.000
        Small Cap      0.0     0.5    0.5  0.001
        """
        import pandas as pd

        x, costs = self._one(weights), self.limits.costs
        start = np.zeros(len(x)) if self.holdings is None else self.holdings
        paid = np.zeros(len(x)) if costs is None else costs.by_asset(x) + 0.0
        columns = {"holding": start, "weight": x, "trade": x - start, "cost": paid}
        return pd.DataFrame(columns, list(self.assets))

    def exposure(self, constraint: Constraint, weights: ArrayLike) -> float | Array:
        """The sum that a constraint limits.

        Parameters
        ----------
        constraint : Constraint
        weights : array
            One portfolio in the order of `assets`, or a table with one a row.

        Returns
        -------
        float or array
        """
        return floats(weights, "weights") @ constraint.row(self.market.universe)

    def binding(self, weights: PerAsset | Portfolios) -> list[str]:
        """The limits that one portfolio touches.

        Parameters
        ----------
        weights : Portfolios, array, dict or Series

        Returns
        -------
        list of str
            A few words on each.
        """
        return self.limits.binding(self._one(weights), self.market.universe)

    def _one(self, weights: Any) -> Array:
        """One portfolio's weights, in the order of the assets."""
        if isinstance(weights, Portfolios):
            if len(weights) != 1:
                raise InputError(f"Give one portfolio, such as dots[3], not {len(weights)}.")
            one = weights[0]
            is_aligned = one.assets == self.assets
            weights = one.weights if is_aligned else dict(zip(one.assets, one.weights, strict=True))
        return self.market.universe.vector(weights, "weights")

    def __repr__(self) -> str:
        limits = self.limits
        parts = [counted(len(self.assets), "asset")]
        parts.append(f"weights {self.lower.min():g} to {self.upper.max():g}")
        if len(limits.rows) > 1:
            parts.append(counted(len(limits.rows) - 1, "constraint"))
        parts += [f"{distance.name} {distance.most:g}" for distance in limits.distances]
        if limits.max_assets is not None:
            parts.append(f"max_assets {limits.max_assets}")
        if limits.min_weight is not None:
            parts.append(f"min_weight {limits.min_weight.max():g}")
        if self.budget != 1:
            parts.append(f"budget {self.budget:g}")
        if limits.costs is not None:
            parts.append("with costs")
        if self.benchmark is not None:
            parts.append("against a benchmark")
        return f"<Problem: {', '.join(parts)}>"


def solve(
    mean: PerAsset,
    cov: ArrayLike | FactorCovariance,
    *,
    cut_at: float | None = None,
    progress: Progress | None = None,
    time_limit: float | None = TIME_LIMIT,
    assets: Iterable[Hashable] | None = None,
    repair: bool = False,
    yearly: bool = False,
    **options: Unpack[LimitKeywords],
) -> Frontier:
    """The exact efficient frontier of `Problem(mean, cov, ...)`, in one call.

    Parameters
    ----------
    mean, cov
        Expected returns and their covariance: arrays, or pandas objects that name the assets.
    cut_at, progress, time_limit
        As in `Problem.solve`.
    assets, repair, yearly
        As in `Problem`.
    **options
        The limits and costs of `Problem`:

        - weights: `lower=0`, `upper`, `budget=1`, `max_gross`
        - groups and rows: `constraints`, `A_ub`, `b_ub`, `A_eq`, `b_eq`
        - trading: `holdings`, `max_turnover`, `buy_cost`, `sell_cost`, `short_cost`
        - a few holdings: `max_assets`, `min_weight`
        - active return: `benchmark`

    Returns
    -------
    Frontier

    Examples
    --------
    >>> frontier = fw.solve([0.08, 0.03], [[0.04, 0.0], [0.0, 0.01]])
    >>> frontier.at(mean=0.055).weights
    array([0.5, 0.5])
    """
    refuse_unknown(options, _SOLVING)
    problem = Problem(mean, cov, assets=assets, repair=repair, yearly=yearly, **options)
    return problem.solve(cut_at, progress, time_limit)


_SOLVING = (*DEFAULTS, "cut_at", "progress", "time_limit", "assets", "repair", "yearly")


def _check_solving(cut_at: object, progress: object) -> None:
    if cut_at is not None:
        number(cut_at, "cut_at")
    if progress is not None and not callable(progress):
        raise InputError("progress must be a function that takes the share done, or None.")


def _refuse_changes(unknown: list[str]) -> None:
    try:
        refuse_unknown(unknown, ["mean", "yearly", *DEFAULTS])
    except UnknownKeyword as error:
        is_data = {"cov", "assets", "repair"} & set(unknown)
        remedy = "Make a new Problem." if is_data else str(error).partition(". ")[2]
        raise UnknownKeyword(f"replace cannot change {listed(unknown)}. {remedy}") from None
