"""What a figure is about: a frontier, the problem behind it, and what is laid over it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import FrontierError, InputError
from ..frontier import Frontier, Portfolios
from ..frontier.tangency import NO_RATE_IF_ACTIVE
from ..solver import Problem
from ..solver.limits import warn_unless_whole
from ..solver.progress import Progress
from ..wording import brief
from . import palette
from .curves import Curve

MOST_ASSETS = 5_000  # more markers than this would stall a browser
NO_ASSETS = None, (), (palette.GREY,)


class PlottedFrontier:
    """A frontier with its landmarks, each worked out once and only when it is asked for."""

    def __init__(
        self,
        frontier: Frontier,
        problem: Problem | None = None,
        earlier: "PlottedFrontier | None" = None,
    ) -> None:
        """Assets keep the colours that they had in `earlier`."""
        self.frontier, self.problem = frontier, problem
        self._earlier_colors: dict[int, str] = {}
        if earlier is not None and earlier.frontier.assets == frontier.assets:
            self._earlier_colors = vars(earlier).get("colors", earlier._earlier_colors)
        self._tangency: tuple[float, Portfolios | str] | None = None
        self._inefficient: Curve | str | None = None

    @cached_property
    def curve(self) -> Curve:
        return Curve(self.frontier)

    @cached_property
    def joints(self) -> Portfolios:
        return self.frontier.dots("corners")

    @cached_property
    def single_assets(self) -> tuple[Portfolios | None, tuple[str, ...], tuple[str, ...]]:
        """Each asset held alone, its name and its colour. Of a huge market, an even sample."""
        if self.problem is None:
            return NO_ASSETS
        assets = self.problem.assets
        sample = np.linspace(0, len(assets) - 1, min(len(assets), MOST_ASSETS)).round()
        chosen = np.union1d(sample, list(self.colors)).astype(int).tolist()
        names = tuple(assets[i] for i in chosen)
        return self.problem.single_assets()[chosen], names, tuple(map(self.color_of, chosen))

    def inefficient(self, progress: Progress | None = None) -> Curve | str | None:
        """The lower branch, or the reason why there is none."""
        if self._inefficient is None and self.problem is not None:
            try:
                self._inefficient = Curve(self.problem.solve_inefficient(progress=progress))
            except FrontierError as error:
                self._inefficient = f"No inefficient branch can be drawn. {error}"
        return self._inefficient

    def tangency(self, risk_free: float) -> Portfolios | str:
        """The tangency portfolio, or the reason why there is none."""
        if risk_free and self.frontier.kind == "active":
            return NO_RATE_IF_ACTIVE
        if self._tangency is None or self._tangency[0] != risk_free:
            try:
                self._tangency = risk_free, self.frontier.max_sharpe(risk_free)
            except InputError as error:
                self._tangency = risk_free, str(error)
        return self._tangency[1]

    @cached_property
    def colors(self) -> dict[int, str]:
        """A colour for each of the most held assets, by position. The others are all grey."""
        corner_weights, count = self.frontier.corner_weights, len(palette.SERIES)
        if corner_weights is None:
            return {}
        if len(corner_weights.base) <= count:
            return dict(enumerate(palette.SERIES[: len(corner_weights.base)]))
        # Each corner counts for the length of curve around it, as the eye would weigh it.
        sides = [np.diff(v) / (np.ptp(v) or 1) for v in (self.joints.std, self.joints.mean)]
        share = np.convolve(np.hypot(*sides)[::-1], [1, 1]) + 1e-9
        held = np.abs(corner_weights.base)
        held[corner_weights.moving] = share @ np.abs(corner_weights.values) / share.sum()
        leading = [int(i) for i in np.argsort(-held, kind="stable")[:count] if held[i] > 1e-12]
        kept = {i: self._earlier_colors[i] for i in leading if i in self._earlier_colors}
        free = (color for color in palette.SERIES if color not in kept.values())
        return {i: kept.get(i) or next(free) for i in leading}

    def color_of(self, asset: int) -> str:
        return self.colors.get(asset, palette.GREY)


@dataclass(frozen=True, eq=False)
class Overlay:
    """Another frontier, a set of portfolios, or one of the user's own."""

    content: PlottedFrontier | Portfolios
    color: str
    is_own: bool = False  # named beside its marker, not in the legend

    @property
    def problem(self) -> Problem | None:
        """The problem whose limits its portfolios obey, where that is known."""
        return self.content.problem if isinstance(self.content, PlottedFrontier) else None

    @property
    def source(self) -> Frontier | Portfolios:
        return self.content.frontier if isinstance(self.content, PlottedFrontier) else self.content


Overlays = Mapping[str, Overlay]


def with_comparison(
    overlays: Overlays, source: Any, name: Any, under: PlottedFrontier | None
) -> Overlays:
    """`overlays` and a frontier, a problem's frontier or some portfolios."""
    if isinstance(source, Problem):
        source = PlottedFrontier(source.solve(), source, under)
    elif isinstance(source, Frontier):
        source = PlottedFrontier(source, None, under)
    if not isinstance(source, PlottedFrontier | Portfolios):
        raise InputError(f"Compare with a Frontier, a Problem or Portfolios, not {brief(source)}.")
    if isinstance(source, Portfolios):
        return _with(overlays, source, name, "Portfolios")
    if under is not None and source.frontier.kind != under.frontier.kind:
        raise InputError(
            "A frontier of active return cannot share axes with one of total return. "
            "Give both problems a benchmark, or neither."
        )
    return _with(overlays, source, name, "Frontier")


def with_portfolio(
    overlays: Overlays, weights: Any, name: Any, under: PlottedFrontier | None
) -> Overlays:
    """`overlays` and one portfolio, given by its weights or ready made."""
    if not isinstance(weights, Portfolios):
        if under is None or under.problem is None:
            raise InputError(
                "Placing a portfolio by its weights needs the means and covariances. "
                "Give the Problem, not only its frontier."
            )
        weights = under.problem.evaluate(weights)
        if under.problem.budget and len(weights) == 1:
            warn_unless_whole(weights.weights, under.problem.budget, "The portfolio's weights")
    if len(weights) != 1:
        raise InputError(f"Give one portfolio, not {len(weights)}; compare takes several.")
    return _with(overlays, weights[0], name, "Portfolio", is_own=True)


def unused_name(overlays: Overlays, stem: str) -> str:
    return next(
        name for i in range(len(overlays) + 1) if (name := f"{stem} {i + 1}") not in overlays
    )


def _with(
    overlays: Overlays,
    content: PlottedFrontier | Portfolios,
    name: Any,
    stem: str,
    is_own: bool = False,
) -> Overlays:
    name = unused_name(overlays, stem) if name is None else str(name)
    taken = [overlay.color for other, overlay in overlays.items() if other != name]
    color = palette.next_color([palette.BLUE, *taken])
    return {**overlays, name: Overlay(content, color, is_own)}
