"""The paper's Figure 2: the feasible set of three assets beside its image."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from scipy.spatial.distance import cdist

from ..arrays import Array
from ..checks import checks_keywords
from ..errors import InputError
from ..frontier import Frontier, fitted_ranges
from ..scene import name_placement, palette
from ..scene.naming import restrictions
from ..scene.notation import Notation
from ..solver import Problem
from ..wording import brief, listed
from .feasible_set import feasible_polygon, image_outline
from .mpl.fonts import plain_text
from .mpl.guest import plot_size, write_ticks
from .paper import POINTS_PER_PIXEL

# The budget's plane seen face on, with one asset at each corner of a triangle.
_TRIANGLE = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, np.sqrt(3) / 2]])
_SYMBOL_GAP = 14  # pixels from a point to the centre of its symbol
_ANGLES = np.radians(np.arange(0, 360, 15))
_AROUND = _SYMBOL_GAP * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_AROUND_CORNERS = 1.2  # of their largest weight: how much is shown of a set with no end
_ENDLESS = 100  # a set that reaches so many times farther than that counts as having none
_SAME_POINT = 1e-7  # of the largest weight: portfolios closer than this take one number
_REGION: dict[str, Any] = {"facecolor": palette.GREY, "alpha": 0.22, "edgecolor": "none"}
_EDGE: dict[str, Any] = {"color": palette.GREY, "linewidth": 1.0}


@checks_keywords
def plot_regions(problem: Problem, axes: Sequence[Axes] | None = None) -> tuple[Axes, Axes]:
    """Draw the feasible set S of three assets beside its image Z in risk and return.

    S shows the piecewise linear path of corner portfolios. Z shows its image, the hyperbolic
    segments, in the same colours, and the images of the edges of S.

    Parameters
    ----------
    problem : Problem
        Of three assets, with no costs, `max_assets` or `min_weight`.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    pair of matplotlib.axes.Axes

    Examples
    --------
    >>> left, right = fw.plot_regions(fw.examples.rockafellar_uryasev())
    >>> right.get_title()
    'Its image $Z$'
    """
    if not isinstance(problem, Problem):
        raise InputError(f"plot_regions needs a Problem of three assets, not {brief(problem)}.")
    if len(problem.assets) != 3:
        raise InputError(
            f"The feasible set can be drawn for three assets, and this problem has "
            f"{len(problem.assets)}. Use plot for its frontier."
        )
    if keywords := restrictions(problem):
        raise InputError(
            f"plot_regions cannot draw a problem with {listed(keywords)}: it needs a convex set "
            f"on which return is linear. Set {'it' if len(keywords) == 1 else 'them'} to None "
            "with problem.replace, or use plot for the frontier."
        )
    frontier = problem.solve()
    left, right = _pair(axes)
    corners = frontier.dots("corners").weights[::-1]
    polygon, is_whole = _shown_polygon(problem, corners)
    points = _numbered(polygon if is_whole else polygon[:0], corners)

    _draw_feasible_set(left, problem, polygon, corners)
    _draw_image(right, problem, frontier, polygon, corners)
    extent = "" if is_whole else ", in part"
    left.set_title(f"Feasible set $S${extent}", pad=24)
    right.set_title(f"Its image $Z${extent}", pad=24)
    left.figure.figure.draw_without_rendering()  # names are placed by the axes' final size
    _number(left, "x", points @ _TRIANGLE, _name_assets(left, problem, polygon))
    _number(right, "z", _image(problem, points), [])
    return left, right


def _pair(axes: Any) -> tuple[Axes, Axes]:
    if axes is None:
        import matplotlib.pyplot as plt

        _, axes = plt.subplots(1, 2, figsize=(9.5, 4.2), layout="constrained")
    pair = np.ravel(axes).tolist()
    if len(pair) != 2 or not all(isinstance(ax, Axes) for ax in pair):
        raise InputError("axes must be two matplotlib Axes, as from plt.subplots(1, 2).")
    return pair[0], pair[1]


def _shown_polygon(problem: Problem, corners: Array) -> tuple[Array, bool]:
    """All of S, or if it has no end, the part around the corners."""
    reach = _AROUND_CORNERS * max(np.abs(corners).max(), abs(problem.budget)) or 1.0
    polygon = feasible_polygon(problem, _ENDLESS * reach)
    if np.abs(polygon).max() < (_ENDLESS - 1) * reach:
        return polygon, True
    return feasible_polygon(problem, reach), False


def _numbered(polygon: Array, corners: Array) -> Array:
    """In the paper's order: the other vertices of S, then the corners from the top down."""
    slack = _SAME_POINT * np.abs(corners).max()
    others = [vertex for vertex in polygon if np.abs(corners - vertex).max(axis=1).min() > slack]
    others.sort(key=lambda vertex: tuple(-vertex.round(9)))
    is_new = np.r_[True, np.abs(np.diff(corners, axis=0)).max(axis=1) > slack]
    return np.vstack([*others, corners[is_new]])


def _draw_feasible_set(ax: Axes, problem: Problem, polygon: Array, corners: Array) -> None:
    long_only = problem.budget * _TRIANGLE
    ax.fill(*long_only.T, fill=False, linestyle=":", gid="long only", **_EDGE)
    ax.fill(*(polygon @ _TRIANGLE).T, gid="S", **_REGION)
    ax.plot(*(np.vstack([polygon, polygon[:1]]) @ _TRIANGLE).T, **_EDGE)
    for number in range(len(corners) - 1):
        _draw_segment(ax, corners[number : number + 2] @ _TRIANGLE, number)
    ax.margins(0.14, 0.2)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _draw_image(
    ax: Axes, problem: Problem, frontier: Frontier, polygon: Array, corners: Array
) -> None:
    std, mean = image_outline(problem, polygon, frontier.outline().mean)
    ax.fill(std, mean, gid="Z", **_REGION)
    ax.plot(std, mean, **_EDGE)
    along = np.linspace(0, 1, 120)[:, None]
    for start, end in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        ax.plot(*_image(problem, start + along * (end - start)).T, **_EDGE)
    for number in range(len(corners) - 1):
        start, end = corners[number : number + 2]
        _draw_segment(ax, _image(problem, start + along * (end - start)), number)
    notation = Notation.of(frontier, "auto")
    x_range, y_range = fitted_ranges(std, mean)
    ax.set(xlim=x_range, ylim=y_range, xlabel=notation.risk_title, ylabel=notation.reward_title)
    for axis in ax.xaxis, ax.yaxis:
        write_ticks(axis, notation, is_empty=True)
    ax.spines[["top", "right"]].set_visible(False)


def _image(problem: Problem, weights: Array) -> Array:
    portfolios = problem.evaluate(weights)
    return np.column_stack([portfolios.std, portfolios.mean])


def _draw_segment(ax: Axes, points: Array, number: int) -> None:
    color = palette.LOOKS[number % len(palette.LOOKS)].color  # dark and light in turn, in grey
    ax.plot(*points.T, color=color, linewidth=2.6, gid=f"segment {number + 1}")


def _name_assets(ax: Axes, problem: Problem, polygon: Array) -> list[Array]:
    """Name each asset where it is held alone, and return pixels that the names cover."""
    # With no budget none can be held alone, so the names only show the directions.
    alone = problem.budget * np.eye(3) if problem.budget else polygon[polygon.argmax(axis=0)]
    anchors, covered = alone @ _TRIANGLE, []
    for asset, anchor, pixel in zip(problem.assets, anchors, _pixels(ax, anchors), strict=True):
        name = name_placement.shortened(asset if problem.budget else f"Most {asset}")
        offset = np.array([0, 26 if anchor[1] > anchors[:, 1].mean() else -26])
        _write(ax, name, anchor, offset, is_math=False)
        half = np.array([name_placement.text_width(name) / 2, 0])
        covered.append(pixel + offset + np.linspace(-half, half, 20))
    return covered


def _number(ax: Axes, letter: str, points: Array, covered: list[Array]) -> None:
    """Mark the points. Each symbol goes where there is room, and nearest to its own point."""
    along = np.linspace(0, 1, 60)[:, None, None]
    for line in (np.asarray(line.get_xydata()) for line in ax.lines):
        dense = line if len(line) > 20 else line[:-1] + along * np.diff(line, axis=0)
        covered = [*covered, _pixels(ax, dense.reshape(-1, 2))]
    ax.plot(*points.T, "o", color=mpl.rcParams["text.color"], markersize=3.5, gid="points")
    pixels = _pixels(ax, points)
    for number, pixel in enumerate(pixels):
        places = pixel + _AROUND
        room = cdist(places, np.vstack(covered)).min(axis=1)
        lead = cdist(places, pixels).min(axis=1) - _SYMBOL_GAP  # negative if another is nearer
        is_inside = name_placement.inside(places, (8, 8, *plot_size(ax)))
        best = np.argmax(room + 3 * lead + 100 * is_inside)
        symbol = rf"$\mathbf{{{letter}}}^{{{number + 1}}}$"
        _write(ax, symbol, points[number], _AROUND[best], is_math=True)
        covered.append(places[best] + _AROUND / 2)


def _write(ax: Axes, text: str, anchor: Array, offset: Array, is_math: bool) -> None:
    note = ax.annotate(
        text,
        tuple(anchor),
        tuple(offset * POINTS_PER_PIXEL),
        textcoords="offset points",
        ha="center",
        va="center",
        size=name_placement.FONT_SIZE * POINTS_PER_PIXEL,
        usetex=False,
        in_layout=False,
    )
    if not is_math:
        note.set(**plain_text(text))


def _pixels(ax: Axes, points: Array) -> Array:
    return (ax.transData + ax.transAxes.inverted()).transform(points) * plot_size(ax)
