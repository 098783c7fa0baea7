"""What is laid over a frontier: other frontiers, portfolios, studies and backtests."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..data.sample import Sample
from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..solver import Problem
from ..solver.slips import warn_unless_whole
from ..studies import Backtest, Study
from ..wording import brief
from . import palette
from .palette import Look
from .plotted import PlottedFrontier
from .promises import PlottedBacktest, PlottedStudy

Content = PlottedFrontier | PlottedStudy | PlottedBacktest | Portfolios


@dataclass(frozen=True, eq=False)
class Overlay:
    """One thing that `compare`, `pin` or `add_portfolio` added."""

    content: Content
    looks: tuple[Look, ...]  # one; or for a study or a backtest, those of promise and delivery
    is_own: bool = False  # one of the user's portfolios: named beside its marker, not in the legend

    @property
    def color(self) -> str:
        return self.looks[0].color

    @property
    def source(self) -> Frontier | Study | Backtest | Portfolios:
        """The object that it shows."""
        content = self.content
        if isinstance(content, PlottedFrontier):
            return content.frontier
        return content if isinstance(content, Portfolios) else content.source

    @property
    def is_net(self) -> bool:
        """Whether it shows returns net of costs."""
        source = self.source
        if isinstance(source, Backtest):
            return source.cost > 0
        frontier = source.frontier if isinstance(source, Study) else source
        return isinstance(frontier, Frontier) and frontier.is_net

    @property
    def problem(self) -> Problem | None:
        """The problem whose limits its portfolios obey, where that is known."""
        return None if isinstance(self.content, Portfolios) else self.content.problem


Overlays = Mapping[str, Overlay]


def with_comparison(
    overlays: Overlays,
    source: Any,
    name: Any,
    under: PlottedFrontier | None,
    taken: Iterable[Look] = palette.LOOKS[:1],
) -> Overlays:
    """`overlays` and one more, which lies over `under` and looks like no curve in `taken`."""
    content = _content(source, under)
    if isinstance(content, Portfolios):
        return _with(overlays, content, name, "Portfolios", taken)
    shown = content.frontier if isinstance(content, PlottedFrontier) else content.source
    if under is not None and shown.kind != under.frontier.kind:
        raise InputError(
            "A frontier of active return cannot share axes with one of total return. "
            "Give both problems a benchmark, or neither."
        )
    return _with(overlays, content, name, type(shown).__name__, taken)


def with_portfolio(
    overlays: Overlays,
    weights: Any,
    name: Any,
    under: PlottedFrontier | None,
    taken: Iterable[Look] = palette.LOOKS[:1],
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
    return _with(overlays, weights[0], name, "Portfolio", taken, is_own=True)


def unused_name(overlays: Overlays, stem: str) -> str:
    return next(
        name for i in range(len(overlays) + 1) if (name := f"{stem} {i + 1}") not in overlays
    )


def _content(source: Any, under: PlottedFrontier | None) -> Content:
    if isinstance(source, Sample):
        source = source.problem()
    if isinstance(source, Problem):
        return PlottedFrontier(source.solve(), source, under)
    if isinstance(source, Frontier):
        return PlottedFrontier(source, None, under)
    if isinstance(source, Study):
        return PlottedStudy(source)
    if isinstance(source, Backtest):
        return PlottedBacktest(source)
    if isinstance(source, Content):
        return source
    raise InputError(
        "Compare with a Frontier, a Problem, a Sample, Portfolios, a Study or a Backtest, "
        f"not {brief(source)}."
    )


def _with(
    overlays: Overlays,
    content: Content,
    name: Any,
    stem: str,
    taken: Iterable[Look],
    is_own: bool = False,
) -> Overlays:
    name = unused_name(overlays, stem) if name is None else str(name)
    count = 2 if isinstance(content, PlottedStudy | PlottedBacktest) else 1
    looks = list(overlays[name].looks[:count]) if name in overlays else []  # a replacement's stay
    others = [*taken, *(look for overlay in overlays.values() for look in overlay.looks)]
    while len(looks) < count:
        looks.append(palette.next_look([*others, *looks]))
    return {**overlays, name: Overlay(content, tuple(looks), is_own)}
