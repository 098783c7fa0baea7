"""Sets up matplotlib axes for a scene, and leaves alone whatever their owner has chosen."""

from collections.abc import Collection, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PathCollection
from matplotlib.ticker import AutoLocator, ScalarFormatter

from ...arrays import Array
from ...scene import palette
from ...scene.name_placement import Box, traced
from ...scene.notation import Notation
from ...scene.scene import PIXELS_PER_INCH, Scene, Size

_MOST_DECIMALS = 12
_TICK_NOISE = 1e-6  # of the distance between ticks


class PercentTicks(ScalarFormatter):
    """Writes fractions as percentages. `ticklabel_format` works as on any other axis."""

    _decimals = 0

    def set_locs(self, locs: Any) -> None:
        super().set_locs(locs)
        percents = 100 * np.asarray(locs, float)
        noise = _TICK_NOISE * (
            np.abs(np.diff(percents)).min(initial=np.inf) if len(locs) > 1 else 1
        )
        is_exact = (
            np.allclose(percents.round(n), percents, 0, noise) for n in range(_MOST_DECIMALS)
        )
        self._decimals = next((n for n, found in enumerate(is_exact) if found), _MOST_DECIMALS)

    def __call__(self, x: float, pos: int | None = None) -> str:
        if self.get_offset():  # a power of ten or an offset stands by the axis
            return super().__call__(x, pos)
        number = f"{100 * x:z.{self._decimals}f}"
        return rf"${number}\%$" if mpl.rcParams["text.usetex"] else self.fix_minus(number) + "%"


def dress(ax: Axes, scene: Scene, earlier: Sequence[Scene]) -> None:
    """Give the axes titles and ticks where they have none of the user's, and empty ones a grid."""
    is_empty = not ax.has_data()
    if scene.display.aspect_ratio is not None:
        ax.set_box_aspect(1 / scene.display.aspect_ratio)
    if not ax.get_xlabel():
        ax.set_xlabel(scene.notation.risk_title)
    is_ours = any(ax.get_ylabel() == other.notation.reward_title for other in earlier)
    if not ax.get_ylabel() or (is_ours and scene.notation.is_net):
        ax.set_ylabel(scene.notation.reward_title)
    for axis in ax.xaxis, ax.yaxis:
        write_ticks(axis, scene.notation, is_empty)
    if is_empty:
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(True, color=palette.GREY, alpha=0.25, linewidth=0.6)
        ax.set_axisbelow(True)


def make_room(ax: Axes, scene: Scene, holder: Artist) -> None:
    """Widen the axes to hold the scene, as any plot would. A range that was asked for is set."""
    x_range, y_range = scene.fixed.fitted
    ax.update_datalim(np.transpose([x_range, y_range]))
    # These ranges have their margins already, and autoscaling adds none past a sticky edge.
    holder.sticky_edges.x[:], holder.sticky_edges.y[:] = x_range, y_range
    if scene.display.x_range:
        ax.set_xlim(scene.display.x_range)
    if scene.display.y_range:
        ax.set_ylim(scene.display.y_range)
    ax.autoscale_view()


def plot_size(ax: Axes) -> Size:
    scale = PIXELS_PER_INCH / ax.figure.dpi
    return ax.bbox.width * scale, ax.bbox.height * scale


def box_of(ax: Axes, artist: Artist) -> Box:
    """In pixels from the bottom left of the plot area."""
    corners = artist.get_window_extent().transformed(ax.transAxes.inverted()).get_points()
    return tuple((corners * plot_size(ax)).ravel().tolist())


def ink_on(ax: Axes, but: Collection[Artist] = ()) -> Array:
    """Pixels on the lines, markers and shapes that the axes hold."""
    parts, to_axes = [np.empty((0, 2))], ax.transAxes.inverted()
    artists: list[Any] = [*ax.lines, *ax.collections, *ax.patches]
    for artist in artists:
        if artist in but or not artist.get_visible():
            continue
        if isinstance(artist, PathCollection):
            offsets = np.ma.filled(artist.get_offsets(), np.nan)
            parts.append((artist.get_offset_transform() + to_axes).transform(offsets))
            continue
        is_joined = getattr(artist, "get_linestyle", str)() != "None"
        for path in artist.get_paths() if hasattr(artist, "get_paths") else [artist.get_path()]:
            points = (artist.get_transform() + to_axes).transform(path.vertices)
            parts.append(traced(points) if is_joined and len(points) else points)
    return np.vstack(parts) * plot_size(ax)


def write_ticks(axis: Axis, notation: Notation, is_empty: bool) -> None:
    locator, formatter = axis.get_major_locator(), axis.get_major_formatter()
    if is_empty and axis.isDefault_majloc and isinstance(locator, AutoLocator):
        locator.set_params(steps=[1, 2, 5, 10])  # steps of 2.5 would crowd a narrow figure
    if notation.percent and axis.isDefault_majfmt and type(formatter) is ScalarFormatter:
        percent = PercentTicks()
        vars(percent).update(vars(formatter))  # with whatever ticklabel_format has set
        axis.set_major_formatter(percent)
