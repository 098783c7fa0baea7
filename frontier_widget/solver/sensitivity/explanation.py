"""The tables that say why a portfolio is what it is."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...checks import names, number, one_of
from ...errors import ArbitrageError, InfeasibleError, InputError, NumericalError, warn
from ...frontier import Frontier
from ..cutting import best_return
from ..limits import FEASIBLE, Limits
from ..market import Market
from ..trace import trace_frontier
from ..verification import OPTIMAL
from .loosenings import loosenings
from .prices import TOUCHING, prices_at

if TYPE_CHECKING:
    import pandas as pd

_SAME = 1e-6  # weights this near the frontier's, as from a QP solver, stand for the frontier's
_ROUNDING = 1e-12  # of a return, over the size of its terms
_NOT_EFFICIENT = (
    "Only an efficient portfolio of this problem can be explained, and this one {}. Take one from "
    "its frontier, such as problem.solve().at(std=...)."
)
_FIXED_ASSETS = (
    "The assets held are taken as fixed, so these figures leave out any gain from holding others."
)


class Relaxations:
    """A problem's frontier, and those without one of its limits. Each is traced once."""

    def __init__(self, market: Market, limits: Limits, stated: dict[str, Any]) -> None:
        self.market, self.limits, self.stated = market, limits, stated
        self._traced: dict[Hashable, Frontier] = {}

    def frontier(self, dropped: Hashable, limits: Limits, x: Array) -> Frontier:
        benchmark = self.stated["benchmark"]
        if not limits.is_convex:
            return trace_frontier(self.market, limits.holding_only(x), benchmark)
        if dropped not in self._traced:
            self._traced[dropped] = trace_frontier(self.market, limits, benchmark)
        return self._traced[dropped]


class Explanation:
    """Why one efficient portfolio is what it is. `Problem.explain` makes it.

    Attributes
    ----------
    notes : tuple of str
        What the figures take for granted, if anything.
    """

    def __init__(self, relaxations: Relaxations, weights: Array) -> None:
        self._relaxations = relaxations
        market, limits = relaxations.market, relaxations.limits
        size = max(limits.unit, float(np.abs(weights).max()))
        x = weights if limits.is_convex else np.where(np.abs(weights) > TOUCHING * size, weights, 0)
        self._x, is_bottom = self._on_frontier(x, size)
        self._loosenings = loosenings(limits, relaxations.stated, self._x)
        in_force = limits if limits.is_convex else limits.holding_only(self._x)
        gradient = market.cov.times(self._active(self._x)) if self._variance else np.zeros(len(x))
        loosened = list(self._loosenings.values())
        prices = prices_at(self._x, gradient, is_bottom, market, in_force, loosened)
        if prices is None and self._x is not x:  # the frontier's own, so it is efficient
            raise NumericalError(
                "Rounding error hides this portfolio's prices, as some of its assets nearly "
                "replicate each other. Choose a riskier portfolio, or shrink the covariance."
            )
        if prices is None:
            raise InputError(_NOT_EFFICIENT.format("can be bettered"))
        self._prices, self._gradient = prices, gradient
        self._touching = TOUCHING * size
        self._at_floor = self._x <= in_force.lower + self._touching
        self.notes = () if limits.is_convex else (_FIXED_ASSETS,)

    @cached_property
    def assets(self) -> "pd.DataFrame":
        """A table by asset.

        - `weight`
        - `risk_share`: its part of the variance. The shares sum to 1, or are NaN without risk.
        - `price`: the return gained, at no more risk, per unit by which the bound that it rests on
          is loosened.
        - `hurdle`: how much more it would have to return to be bought, if it is at its floor or not
          held; 0 for the others.
        """
        import pandas as pd

        x, prices = self._x, self._prices
        parts = self._active(x) * self._gradient
        can_move = self._relaxations.limits.is_convex | (x != 0)
        columns = {
            "weight": x,
            "risk_share": parts / parts.sum() + 0.0 if self._variance else np.nan,
            "price": np.where(can_move, prices.of_assets, 0.0),
            "hurdle": np.where(self._at_floor | (x == 0), prices.hurdles, 0.0),
        }
        return self._noted(pd.DataFrame(columns, list(self._relaxations.market.universe.assets)))

    @cached_property
    def limits(self) -> "pd.DataFrame":
        """A table by limit: "upper", "lower", each constraint, and the others by their keywords.

        - `value`: the portfolio's own value of what is limited, such as its largest capped weight.
        - `price`: the return gained, at no more risk, per unit by which the limit is loosened.
        - `cost`: the return gained, at no more risk, by dropping the limit altogether.

        When first read, this solves the problem once more for each limit that has a price.
        """
        import pandas as pd

        rows = {
            name: (limit.value, price, self._cost_of(name, limit.without) if price else 0.0)
            for (name, limit), price in zip(
                self._loosenings.items(), self._prices.of_limits, strict=True
            )
        }
        table = pd.DataFrame(list(rows.values()), list(rows), ["value", "price", "cost"])
        return self._noted(table)

    def cost_of_bounds(
        self, assets: Iterable[Hashable], side: str, eased_to: float | None = None
    ) -> float:
        """The return gained, at no more risk, by dropping or easing the bounds of some assets.

        Parameters
        ----------
        assets : list
            Their names.
        side : {"upper", "lower"}
            Their caps or their floors.
        eased_to : float, optional
            The bound that takes the place of any tighter one. By default there is none.

        Returns
        -------
        float
        """
        market, limits = self._relaxations.market, self._relaxations.limits
        sign = 1.0 if one_of("upper", "lower")(side, "side") == "upper" else -1.0
        is_dropped = eased_to is None or eased_to == sign * np.inf
        bound = sign * np.inf if is_dropped else number(eased_to, "eased_to")
        chosen = market.universe.positions(names(assets, "assets"), "assets")
        eased = getattr(limits, side).copy()
        chosen = chosen[sign * eased[chosen] < sign * bound]
        if not (np.abs(self._x - eased)[chosen] <= self._touching).any():
            return 0.0
        eased[chosen] = bound
        changes: dict[str, Any] = {side: eased}
        return self._cost_of(f"those {side} bounds", replace(limits, **changes), eased.tobytes())

    def __repr__(self) -> str:
        return "\n\n".join([repr(self.assets), repr(self.limits), *self.notes])

    def _repr_html_(self) -> str:
        tables = (table.to_html(max_rows=30) for table in (self.assets, self.limits))
        notes = "".join(f"<p>{note}</p>" for note in self.notes)
        # The classes keep MathJax away from names with dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(tables)}{notes}</div>'

    def _noted(self, table: "pd.DataFrame") -> "pd.DataFrame":
        table.attrs["notes"] = self.notes
        return table

    def _active(self, x: Array) -> Array:
        benchmark = self._relaxations.stated["benchmark"]
        return x if benchmark is None else x - benchmark

    def _on_frontier(self, x: Array, size: float) -> tuple[Array, bool]:
        """The efficient portfolio that `x` stands for, and whether it has the least variance."""
        market, limits = self._relaxations.market, self._relaxations.limits
        if limits.breach(x) > FEASIBLE * size:
            raise InputError(_NOT_EFFICIENT.format("breaks a limit"))
        try:
            whole = self._relaxations.frontier(None, limits, x)
        except InfeasibleError:
            raise InputError(_NOT_EFFICIENT.format("breaks a limit")) from None
        mean = limits.net_return(market.mean, x, self._relaxations.stated["benchmark"])
        bottom, top = whole.min_variance().mean, whole.max_return().mean
        if whole.endless and mean > top:
            whole, top = whole.cut(mean), mean
        blur = _ROUNDING * size * float(np.abs(market.mean).max())
        twin = whole.at(mean=bottom if mean <= bottom + blur else min(mean, top))
        self._mean, self._variance = float(twin.mean), float(twin.variance)
        if np.abs(twin.weights - x).max() <= _SAME * size:
            return twin.weights, twin.mean == bottom
        # Where assets can replicate each other, other weights than the trace's are efficient too.
        active = self._active(x)
        excess = active @ market.cov.times(active) - twin.variance
        if mean < bottom - blur or excess > OPTIMAL * (active**2 @ market.cov.variances):
            raise InputError(_NOT_EFFICIENT.format("lies off the frontier"))
        return x, twin.mean == bottom

    def _cost_of(self, name: str, without: Limits, detail: bytes = b"") -> float:
        try:
            freer = self._relaxations.frontier((name, detail), without, self._x)
        except ArbitrageError:
            return np.inf
        except NumericalError:
            warn(f"The cost of {name} is NaN: without it, rounding error overwhelms the trace.")
            return np.nan
        return max(best_return(freer.curve, self._variance**0.5, freer.endless) - self._mean, 0.0)
