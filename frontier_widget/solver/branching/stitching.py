"""From the cells of the final envelope to the pieces of a frontier."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Mask
from ...frontier import Frontier
from ...frontier.corners import Corners
from ...frontier.hyperbolas import Hyperbolas
from .decisions import Decisions
from .envelope import FAR, SAME_VARIANCE, Envelope, Resolution

_SAME_WEIGHTS = 1e-10  # of a portfolio's size: two traces agree on a shared corner to this
_SAME_SLOPE = 1e-8  # relative, likewise


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part of one segment of one frontier, or a single point. Pairs hold the lower end first."""

    owner: Frontier
    means: tuple[float, float]
    variance: float  # at the lower end
    slopes: tuple[float, float]
    weights: Array

    @property
    def rise(self) -> float:
        return self.means[1] - self.means[0]


def stitched(
    envelope: Envelope,
    decisions: Decisions,
    resolution: Resolution,
    gap: float,
) -> Frontier:
    """The frontier that `envelope` describes. No piece holds more assets than `decisions` allow."""
    runs: list[list[Stretch]] = []
    held: Mask = np.zeros(len(decisions.lower), bool)  # by the last run
    for stretch in _efficient(list(_stretches(envelope, resolution)), resolution):
        _clean(stretch.weights, decisions)
        holds = (stretch.weights[0] != 0) | (stretch.weights[1] != 0)
        if runs and np.count_nonzero(held | holds) <= decisions.most:
            last = runs[-1][-1]
            # Only a finished search shows that two owners' stretches are efficient together.
            if _meet(last, stretch) and (gap == 0 or last.owner is stretch.owner):
                runs[-1][-1:] = _joined(last, stretch)
                held |= holds
                continue
        runs.append([stretch])
        held = holds
    top = runs[-1][-1].owner
    pieces = [_piece(run, top) for run in runs]
    is_endless = top.endless and envelope.top >= resolution.horizon
    pieces[-1] = replace(pieces[-1], endless=bool(is_endless))
    return Frontier.from_pieces(pieces[::-1], gap)


def _stretches(envelope: Envelope, resolution: Resolution) -> Iterator[Stretch]:
    left = reached = -FAR
    for right, cell in zip(envelope.ends[:-1], envelope.cells[:-1], strict=True):
        origin, variance, slope, curvature, frontier, index = cell
        assert frontier is not None and frontier.corner_weights is not None
        top, rise = frontier.curve.mean_upper[index], frontier.curve.rise[index]
        blur = 2 * resolution.blur(origin)
        start = end = origin
        if slope or curvature:
            start = left if left > origin + blur else origin
            end = right if abs(right - top) > blur else top
            if frontier.endless and right >= resolution.horizon:
                end = start + rise
        u = np.array([start, end]) - origin
        weights = frontier.corner_weights.weights(np.full(2, index), u / (rise or np.inf))
        low, high = slope + 2 * curvature * u
        variance += u[0] * (slope + curvature * u[0])
        means = max(start, reached), max(end, reached)
        yield Stretch(frontier, means, variance, (low, high), weights)
        left, reached = right, min(means[1], right + blur)


def _efficient(stretches: list[Stretch], resolution: Resolution) -> list[Stretch]:
    """Without the points that are only the start of the next stretch, or that tie with it."""
    above = [stretch.variance for stretch in stretches[1:]] + [np.inf]
    return [
        stretch
        for stretch, variance in zip(stretches, above, strict=True)
        if stretch.rise
        or variance * (1 - 2 * SAME_VARIANCE) > stretch.variance + resolution.variance
    ]


def _clean(weights: Array, decisions: Decisions) -> None:
    """Put weights that miss 0, a bound or their least size by rounding error on it."""
    for edge in (decisions.lower, decisions.upper, 0.0):
        np.copyto(weights, edge, where=np.abs(weights - edge) <= decisions.dust)
    np.copyto(weights, np.sign(weights) * decisions.least, where=np.abs(weights) < decisions.least)


def _is_near(weights: Array, other: Array) -> bool:
    return bool(np.abs(weights - other).max() <= _SAME_WEIGHTS * np.abs(weights).sum())


def _meet(lower: Stretch, upper: Stretch) -> bool:
    return lower.rise > 0 and upper.rise > 0 and _is_near(lower.weights[1], upper.weights[0])


def _joined(lower: Stretch, upper: Stretch) -> list[Stretch]:
    """Two stretches with a corner in common, or one if there is no bend between them."""
    start, end = lower.weights[0], upper.weights[1]
    on_the_chord = start + (end - start) * lower.rise / (lower.rise + upper.rise)
    is_smooth = abs(upper.slopes[0] - lower.slopes[1]) <= _SAME_SLOPE * upper.slopes[0]
    if is_smooth and _is_near(upper.weights[0], on_the_chord):
        means, slopes = (lower.means[0], upper.means[1]), (lower.slopes[0], upper.slopes[1])
        return [Stretch(upper.owner, means, lower.variance, slopes, np.array([start, end]))]
    return [lower, replace(upper, means=(lower.means[1], upper.means[1]))]


def _piece(run: list[Stretch], like: Frontier) -> Frontier:
    table = np.array([(*stretch.means, stretch.variance, *stretch.slopes) for stretch in run])
    corners = np.array([run[0].weights[0], *(stretch.weights[1] for stretch in run)])
    return replace(
        like,
        curve=Hyperbolas(*table.T),
        corner_weights=Corners.from_table(corners[::-1]),
        endless=False,
    )
