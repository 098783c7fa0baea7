"""bqplot axes whose ranges and ticks are exactly those that are asked for."""

import bqplot
import numpy as np

from ...frontier.axes import Range
from ...scene.notation import Ticks
from ..controls.elements import update


def new_axes() -> tuple[bqplot.Axis, bqplot.Axis]:
    """Without padding, so that the ranges map onto the plot area exactly."""
    x, y = (bqplot.LinearScale(min=0.0, max=1.0, allow_padding=False) for _ in "xy")
    return bqplot.Axis(scale=x, label_offset="38px"), bqplot.Axis(scale=y, side="left")


def new_figure(axes: list[bqplot.Axis], marks: list[bqplot.Mark]) -> bqplot.Figure:
    """Without the toolbar of bqplot 0.13, whose tools would cover the marks."""
    bare = {"display_toolbar": False} if hasattr(bqplot.Figure, "display_toolbar") else {}
    return bqplot.Figure(axes=axes, marks=marks, padding_y=0, **bare)


def set_axis(axis: bqplot.Axis, span: Range, ticks: Ticks) -> None:
    if axis.tick_format != ticks.spec:
        # bqplot draws ticks a frame late, in the format of the moment when they last changed.
        update(axis, tick_format=ticks.spec, tick_values=None)
        axis.send_state(["tick_format", "tick_values"])  # in a message of its own
    update(axis.scale, min=span[0], max=span[1])
    update(axis, tick_values=np.array(ticks.values))
