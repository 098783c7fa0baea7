"""What a figure is about: a frontier, the problem behind it, and what follows from the two."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..errors import FrontierError, InputError
from ..frontier import Frontier, Portfolios
from ..frontier.tangency import NO_RATE_IF_ACTIVE
from ..solver import Problem
from ..solver.progress import Progress
from . import palette
from .curves import Curve
from .naming import restrictions

MOST_ASSETS = 5_000  # more markers than this would stall a browser
_LEAST_HELD = 1e-12  # a smaller mean weight is rounding noise
_LEAST_SHARE = 1e-9  # lets the corners of a frontier of no length count too


class SingleAssets(NamedTuple):
    """Assets held alone, with their names and their positions in the problem."""

    portfolios: Portfolios
    names: tuple[str, ...]
    positions: list[int]


class PlottedFrontier:
    """A frontier with its landmarks, each worked out once and only when it is asked for."""

    def __init__(
        self,
        frontier: Frontier,
        problem: Problem | None = None,
        earlier: "PlottedFrontier | None" = None,
    ) -> None:
        """Assets keep the colours that they had in `earlier`, by name."""
        self.frontier, self.problem = frontier, problem
        # Each asset takes the next colour when it first needs one, and keeps it from then on.
        self._color_by_name: dict[str, str] = {}
        if earlier is not None and _share_assets(earlier.frontier, frontier):
            self._color_by_name = earlier._color_by_name
        self._tangencies: dict[float, Portfolios | str] = {}
        self._inefficient: Curve | str | None = None

    @cached_property
    def curve(self) -> Curve:
        return Curve(self.frontier)

    @cached_property
    def ends(self) -> tuple[Portfolios, Portfolios]:
        """The bottom and the top."""
        return self.frontier.min_variance(), self.frontier.max_return()

    @cached_property
    def joints(self) -> Portfolios:
        return self.frontier.dots("corners")

    @cached_property
    def single_assets(self) -> SingleAssets | None:
        """Of a huge market, an even sample."""
        if self.problem is None:
            return None
        count = len(self.problem.assets)
        sample = np.linspace(0, count - 1, min(count, MOST_ASSETS)).round()
        return _alone(self.problem, sample.astype(int).tolist())

    @cached_property
    def leading_assets(self) -> SingleAssets | None:
        """The few that the frontier holds most."""
        return _alone(self.problem, list(self.colors)) if self.problem else None

    @cached_property
    def unrestricted(self) -> Curve | str | None:
        """The frontier without costs or limits on the holdings, or the reason why there is none."""
        if self.problem is None or not restrictions(self.problem):
            return None
        lifted: dict[str, Any] = dict.fromkeys(restrictions(self.problem))
        try:
            return Curve(self.problem.replace(**lifted).solve())
        except FrontierError as error:
            return f"The unrestricted frontier cannot be drawn. {error}"

    def inefficient(self, progress: Progress | None = None) -> Curve | str | None:
        """The lower branch, or the reason why there is none."""
        if self._inefficient is None and self.problem is not None:
            if cause := self.problem.limits.why_no_lower_branch():
                return f"No inefficient branch can be drawn for this frontier. {cause}"
            try:
                self._inefficient = Curve(self.problem.solve_inefficient(progress=progress))
            except FrontierError as error:
                self._inefficient = f"No inefficient branch can be drawn. {error}"
        return self._inefficient

    def tangency(self, rate: float) -> Portfolios | str:
        """The tangency portfolio for this riskless rate, or the reason why there is none."""
        if rate and self.frontier.kind == "active":
            return NO_RATE_IF_ACTIVE
        if rate not in self._tangencies:
            if len(self._tangencies) > 2:  # a figure has two rates, and a slider passes many
                self._tangencies.clear()
            try:
                self._tangencies[rate] = self.frontier.max_sharpe(rate)
            except InputError as error:
                self._tangencies[rate] = str(error)
        return self._tangencies[rate]

    @cached_property
    def colors(self) -> dict[int, str]:
        """The colours of the most held assets, by position. A chart pools the other assets."""
        return {i: self._color(i) for i in self._leading()}

    def color_of(self, asset: int) -> str:
        """The colour of the asset at this position, which no change of limits alters."""
        given = self._color_by_name.get(self.frontier.assets[asset])
        return given or self.colors.get(asset) or self._color(asset)

    def _color(self, asset: int) -> str:
        name, given = self.frontier.assets[asset], self._color_by_name
        if name not in given:
            given[name] = palette.asset_color(len(given))
        return given[name]

    def _leading(self) -> list[int]:
        corner_weights, count = self.frontier.corner_weights, palette.MOST_LEADING
        if corner_weights is None:
            return []
        if len(corner_weights.base) <= count:
            return list(range(len(corner_weights.base)))
        # Each corner counts for the length of curve around it, as the eye would weigh it.
        sides = [np.diff(v) / (np.ptp(v) or 1) for v in (self.joints.std, self.joints.mean)]
        share = np.convolve(np.hypot(*sides)[::-1], [1, 1]) + _LEAST_SHARE
        held = np.abs(corner_weights.base)
        held[corner_weights.moving] = share @ np.abs(corner_weights.values) / share.sum()
        return [int(i) for i in np.argsort(-held, kind="stable")[:count] if held[i] > _LEAST_HELD]


def _share_assets(one: Frontier, other: Frontier) -> bool:
    return one.assets == other.assets or not set(one.assets).isdisjoint(other.assets)


def _alone(problem: Problem, positions: list[int]) -> SingleAssets:
    names = tuple(problem.assets[i] for i in positions)
    return SingleAssets(problem.single_assets()[positions], names, positions)
