"""The numbers behind the panels, as labelled tables."""

import numpy as np
import pandas as pd

from ..arrays import Array, Indices
from ..checks import one_of
from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..frontier.portfolios import NO_CORNERS
from ..scene.plotted import PlottedFrontier
from ..wording import counted

Bar = tuple[int | None, str, float]  # the asset's position unless pooled, a name and a weight

TABLES = ("dots", "segments", "corners")
_MOST_BARS = 12
NOISE = 1e-10  # of the largest weight


def table(name: str, frontier: Frontier, dots: Portfolios) -> pd.DataFrame:
    if one_of(*TABLES)(name, "The table") == "dots":
        return dots.to_frame().set_axis(pd.RangeIndex(1, len(dots) + 1, name="dot"))
    return frontier.segments_frame() if name == "segments" else frontier.corners_frame()


def largest(weights: Array, most: int) -> tuple[Indices, Indices]:
    """The positions of the `most` largest holdings, long or short, and of the smaller ones."""
    size = np.abs(weights)
    held = np.flatnonzero(size > NOISE * size.max())
    held = held[np.argsort(-size[held], kind="stable")]
    return held[:most], held[most:]


def bars(portfolio: Portfolios) -> list[Bar]:
    """From long to short. Small longs and shorts are pooled apart."""
    weights = portfolio.weights
    large, small = largest(weights, _MOST_BARS)
    rows: list[Bar] = [
        (int(i), portfolio.assets[i], weights[i]) for i in large[np.argsort(-weights[large])]
    ]
    pools: list[Bar] = []
    for noun, pool in (
        ("other", small[weights[small] > 0]),
        ("other short", small[weights[small] < 0]),
    ):
        if len(pool) == 1:
            pools.append((int(pool[0]), portfolio.assets[pool[0]], weights[pool[0]]))
        elif len(pool):
            pools.append((None, counted(len(pool), noun), weights[pool].sum()))
    longs = np.count_nonzero(weights[large] > 0)
    return [*rows[:longs], *pools, *rows[longs:]]


def holdings(portfolio: Portfolios) -> pd.Series:
    rows = bars(portfolio)
    return pd.Series([row[2] for row in rows], [row[1] for row in rows], float, name="weight")


def composition(plotted: PlottedFrontier) -> pd.DataFrame:
    """From minimum variance up, in the order of `plotted.colors`, and then the others, net."""
    frontier, leading = plotted.frontier, list(plotted.colors)
    if (corner_weights := frontier.corner_weights) is None:
        raise InputError(NO_CORNERS)
    weights = np.tile(corner_weights.base[leading], (len(corner_weights.values), 1))
    _, columns, sources = np.intersect1d(leading, corner_weights.moving, return_indices=True)
    weights[:, columns] = corner_weights.values[:, sources]
    names = [frontier.assets[i] for i in leading]
    pooled = np.ones(len(corner_weights.base), bool)
    pooled[leading] = False
    moving, base = (
        corner_weights.values[:, pooled[corner_weights.moving]],
        np.where(pooled, corner_weights.base, 0.0),
    )
    base[corner_weights.moving] = 0.0
    if count := np.count_nonzero(base) + np.count_nonzero(moving.any(axis=0)):
        is_net = min(base.min(), moving.min(initial=0)) < -NOISE
        names.append(counted(int(count), "other") + (", net" if is_net else ""))
        weights = np.column_stack([weights, base.sum() + moving.sum(axis=1)])
    return pd.DataFrame(weights[::-1], pd.Index(plotted.joints.mean, name="mean"), names)
