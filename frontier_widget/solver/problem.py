"""A Markowitz problem: the data, the limits, and what can be asked of them."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array, Indices, Names
from ..checks import number
from ..errors import InfeasibleError, InputError
from ..frontier import Frontier, InefficientBranch, Portfolios
from ..wording import counted, listed
from .constraints import Constraint
from .covariance import DenseCovariance, FactorCovariance
from .cutting import default_cut, joined_to
from .limits import Limits, read_limits
from .market import Market
from .progress import Progress
from .trace.assembly import assemble
from .trace.conflicts import explain
from .trace.programme import Programme
from .trace.stretches import trace
from .trace.vertex import Conflict, find_vertex
from .verification import Verification, verify


class Problem:
    """Expected returns, a covariance and limits on the weights. Checked once, and immutable.

    `mean` and `cov` are arrays, lists or pandas objects, whose labels name the assets; `cov` may
    be a `FactorCovariance`. Everything labelled is aligned by label.

    - `lower`, `upper`: a number, an array, or a dict or Series by name; None for no bound.
    - `budget`: the sum of the weights.
    - `constraints`: a list of `Constraint`. `A_ub`, `b_ub`, `A_eq`, `b_eq`: as in `linprog`.
    - `max_gross`: the most that the absolute weights may sum to.
    - `max_turnover`: the most that |weights - `holdings`| may sum to.
    - `benchmark`: weights to measure against, for active return and tracking error.
    - `assets`: names for unlabelled data.
    - `repair`: use the nearest valid covariance if `cov` has negative eigenvalues.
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
    _stated: dict[str, Any]

    def __init__(
        self,
        mean: Any,
        cov: Any,
        *,
        lower: Any = 0.0,
        upper: Any = None,
        constraints: Any = (),
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        budget: float = 1.0,
        max_gross: float | None = None,
        max_turnover: float | None = None,
        holdings: Any = None,
        benchmark: Any = None,
        assets: Any = None,
        repair: bool = False,
    ) -> None:
        given = {
            "lower": lower, "upper": upper, "constraints": constraints, "budget": budget,
            "A_ub": A_ub, "b_ub": b_ub, "A_eq": A_eq, "b_eq": b_eq, "benchmark": benchmark,
            "max_gross": max_gross, "max_turnover": max_turnover, "holdings": holdings,
        }  # fmt: skip
        vars(self)["market"] = Market.read(mean, cov, assets, repair)
        self._state_limits(given, {"lower": 0.0, "upper": np.inf})

    def _state_limits(self, given: dict[str, Any], current: dict[str, Any]) -> None:
        stated = read_limits(given, current, self.market.universe)
        vars(self).update(stated, _stated=stated, limits=Limits.of(stated, self.market.universe))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A Problem is immutable. Use problem.replace({name}=...).")

    @property
    def assets(self) -> Names:
        return self.market.universe.assets

    @property
    def mean(self) -> Array:
        return self.market.mean

    @property
    def cov(self) -> Array | FactorCovariance:
        cov = self.market.cov
        return cov.matrix if isinstance(cov, DenseCovariance) else cov

    def replace(self, **changes: Any) -> "Problem":
        """This problem with other limits, or another `mean`. The covariance is not checked again.

        A dict or Series for `lower` or `upper` changes only the assets that it names.
        """
        if unknown := changes.keys() - self._stated.keys() - {"mean"}:
            raise InputError(
                f"replace cannot change {listed(sorted(unknown))}. It takes mean, "
                f"{', '.join(self._stated)}; for anything else make a new Problem."
            )
        changed = copy(self)
        if "mean" in changes:
            mean = self.market.universe.vector(changes.pop("mean"), "mean", self.mean)
            mean.flags.writeable = False
            vars(changed)["market"] = replace(self.market, mean=mean)
        changed._state_limits(changes, self._stated)
        return changed

    def solve(self, cut_at: float | None = None, progress: Progress | None = None) -> Frontier:
        """The exact efficient frontier.

        It ends at the return `cut_at` if it would go higher. One with no top is by default cut
        far enough out to show every asset. `progress` is called with the share done, 0 to 1.
        """
        return self._cut(self._trace(1.0, cut_at, progress), 1.0, cut_at)

    def solve_inefficient(
        self, cut_at: float | None = None, progress: Progress | None = None
    ) -> InefficientBranch:
        """The lower branch of the bullet, from minimum variance down to the least return."""
        mirrored = self._trace(-1.0, cut_at, progress)
        if not self.market.cov.definite:  # then a range of returns may share the least variance
            mirrored = joined_to(mirrored, self._trace(1.0, None, None).min_variance())
        return InefficientBranch(self._cut(mirrored, -1.0, cut_at))

    def _trace(self, sign: float, cut_at: Any, progress: Progress | None) -> Frontier:
        if cut_at is not None:
            number(cut_at, "cut_at")
        if progress is not None:
            if not callable(progress):
                raise InputError("progress must be a function that takes the share done, or None.")
            progress(0.0)
        programme = Programme.of(self.market, self.limits, self.benchmark, sign)
        start = find_vertex(programme)
        if isinstance(start, Conflict):
            raise InfeasibleError(explain(start, programme, self.limits))
        whole = assemble(
            trace(programme, start, progress), programme, self.limits, sign * self.mean
        )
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
        """The worst breaches of feasibility and optimality, found without the trace."""
        return verify(self.market, self.limits, self.benchmark, frontier)

    def evaluate(self, weights: Any) -> Portfolios:
        """The return and risk of any weights: one portfolio, or a table with one a row."""
        universe = self.market.universe
        several = np.ndim(weights) == 2 and (np.shape(weights)[1] > 1 or len(self.assets) == 1)
        table = (
            universe.matrix(weights, "weights")
            if several
            else universe.vector(weights, "weights")[None]
        )
        active = table if self.benchmark is None else table - self.benchmark
        variance = np.array([max(row @ self.market.cov.times(row), 0.0) for row in active])
        found = Portfolios(active @ self.mean, np.sqrt(variance), self.assets, table.__getitem__)
        return found if several else found[0]

    def single_assets(self) -> Portfolios:
        """Each asset held alone with the whole budget (or one unit of it, if the budget is 0)."""
        amount, cov = self.budget or 1.0, self.market.cov
        mean, variance = amount * self.mean, amount**2 * cov.variances
        if self.benchmark is not None:
            shared = cov.times(self.benchmark)
            mean = mean - self.benchmark @ self.mean
            variance = np.maximum(variance - 2 * amount * shared + self.benchmark @ shared, 0.0)

        def weigh(rows: Indices) -> Array:
            return amount * (rows[:, None] == np.arange(len(mean)))

        return Portfolios(mean, np.sqrt(variance), self.assets, weigh)

    def exposure(self, constraint: Constraint, weights: Any) -> Any:
        """The sum that `constraint` limits, for one array of weights or for one a row."""
        return np.asarray(weights) @ constraint.row(self.market.universe)

    def binding(self, weights: Any) -> list[str]:
        """The limits that one portfolio touches, in words."""
        universe = self.market.universe
        return self.limits.binding(universe.vector(weights, "weights"), universe)

    def __repr__(self) -> str:
        parts = [counted(len(self.assets), "asset")]
        parts.append(f"weights {self.lower.min():g} to {self.upper.max():g}")
        if len(self.limits.rows) > 1:
            parts.append(counted(len(self.limits.rows) - 1, "constraint"))
        parts += [f"{distance.name} {distance.most:g}" for distance in self.limits.distances]
        parts += [f"budget {self.budget:g}"] * (self.budget != 1)
        parts += ["against a benchmark"] * (self.benchmark is not None)
        return f"<Problem: {', '.join(parts)}>"


def solve(
    mean: Any,
    cov: Any,
    *,
    cut_at: float | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Frontier:
    """The frontier of `Problem(mean, cov, **options)`."""
    return Problem(mean, cov, **options).solve(cut_at, progress)
