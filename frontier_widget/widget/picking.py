"""Finds the portfolio that a click, a key or a typed figure means, and whose a portfolio is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..scene.overlays import Overlays
from ..scene.plotted import PlottedFrontier
from ..scene.promises import PlottedStudy
from ..scene.scene import Scene
from ..solver import Problem

_SAME = 1e-7  # figures this close, for their size, are one portfolio's: a risk has half the digits
_STEPS_WITHOUT_DOTS = 30
_ROUNDED = 0.005  # of its size: a typed figure that overshoots an end by less was read off it


class Owner(NamedTuple):
    """Where a portfolio comes from."""

    overlay: str | None  # its name, or None for the frontier itself and for strangers
    problem: Problem | None  # whose limits it obeys, if that is known
    is_efficient: bool


def owner(portfolio: Portfolios, plotted: PlottedFrontier, overlays: Overlays) -> Owner:
    if _lies_on(portfolio, plotted.frontier):
        return Owner(None, plotted.problem, True)
    for name, overlay in overlays.items():
        source = overlay.source
        if isinstance(source, Frontier) and _lies_on(portfolio, source):
            return Owner(name, overlay.problem, True)
        if isinstance(source, Portfolios) and _coincides(portfolio, source):
            return Owner(name, None, False)
        content = overlay.content
        if isinstance(content, PlottedStudy) and _coincides(portfolio, content.averaged):
            return Owner(f"{name}: averaged portfolios", None, False)
    return Owner(None, None, False)


def _lies_on(portfolio: Portfolios, frontier: Frontier) -> bool:
    if frontier.is_cut and portfolio.mean > frontier.max_return().mean:
        frontier = frontier.cut(float(portfolio.mean))  # a tangency may lie past the cut
    return _coincides(portfolio, at_mean(frontier, float(portfolio.mean)))


def _coincides(portfolio: Portfolios, others: Portfolios) -> bool:
    apart = np.abs(others.mean - portfolio.mean) + np.abs(others.std - portfolio.std)
    return bool(np.any(apart <= _SAME * (abs(portfolio.mean) + portfolio.std)))


def at_mean(frontier: Frontier, mean: float) -> Portfolios:
    """The portfolio with this return, or the nearer end."""
    low, high = frontier.min_variance().mean, frontier.max_return().mean
    return frontier.at(mean=min(max(mean, low), high))


def at_target(scene: Scene, frontier: Frontier, measure: str, target: float) -> Portfolios:
    """The portfolio with a typed "mean" or "std". One out of reach is refused with the range."""
    low, high = (getattr(end, measure) for end in (frontier.min_variance(), frontier.max_return()))
    if not low - _ROUNDED * abs(low) <= target <= high + _ROUNDED * abs(high):
        text, noun = scene.notation.text, "return" if measure == "mean" else "risk"
        raise InputError(
            f"No efficient portfolio has a {noun} of {text(target)}. "
            f"Type one from {text(low)} to {text(high)}."
        )
    return frontier.at(**{measure: min(max(target, low), high)})


def next_dot(scene: Scene, by: int, overlay: str | None) -> Portfolios:
    """The dot above the selection, or below it; with none selected, the first from that side.

    It stays on the curve of the `overlay` that the selection belongs to, if that has one.
    """
    content = next((shown.content for n, shown in scene.overlays.items() if n == overlay), None)
    plotted = content if isinstance(content, PlottedFrontier) else scene.plotted
    assert plotted is not None
    dots, selected = scene.dots_on(plotted), scene.display.selected
    if not len(dots):
        dots = plotted.frontier.dots("arc_length", _STEPS_WITHOUT_DOTS, scene.magnification)
    order = np.argsort(by * dots.mean, kind="stable")
    if selected is None:
        return dots[order[0]]
    beyond = order[by * (dots.mean[order] - selected.mean) > _SAME * np.ptp(dots.mean)]
    return dots[beyond[0] if len(beyond) else order[-1]]


def on_curves(scene: Scene, place: Sequence[float], reach: float) -> Portfolios | None:
    """The nearest efficient portfolio within `reach` pixels of `place`, in the area's fractions."""
    best, found = reach, None
    for plotted in _selectable(scene):
        points = plotted.curve.seen_in(*scene.ranges)
        line = (scene.fixed.fractions(points) - place) * scene.size
        start, step = line[:-1], np.diff(line, axis=0)
        length = np.maximum((step**2).sum(axis=1), np.finfo(float).tiny)
        along = np.clip(-(start * step).sum(axis=1) / length, 0, 1)
        distances = np.nan_to_num(np.hypot(*(start + along[:, None] * step).T), nan=np.inf)
        if len(distances) and distances.min() < best:
            i, means = int(distances.argmin()), points[1]
            best = distances[i] - 1  # where curves meet, the earlier one wins
            found = at_mean(plotted.frontier, means[i] + along[i] * (means[i + 1] - means[i]))
    return found


def _selectable(scene: Scene) -> Iterator[PlottedFrontier]:
    if (plotted := scene.plotted) is not None:
        yield plotted
        for overlay in scene.overlays.values():
            other = overlay.content
            if (
                isinstance(other, PlottedFrontier)
                and other.frontier.assets == plotted.frontier.assets
            ):
                yield other
