"""A layer of the scene as a bqplot mark."""

from math import pi
from typing import Any

import bqplot
import numpy as np

from ...scene import palette
from ...scene.layers import Layer
from ..controls.markup import themed

# Each shape's bqplot name, and its area as a share of the square on its diameter.
_MARKERS = {
    "circle": ("circle", pi / 4),
    "ring": ("circle", pi / 4),
    "square": ("square", 0.9),
    "diamond": ("diamond", 0.65),
    "triangle": ("triangle-up", 0.6),
}


def new_mark(layer: Layer, scales: dict[str, bqplot.Scale]) -> bqplot.Mark:
    if layer.is_line:
        return bqplot.Lines(scales=scales, line_style=layer.style, **mark_state(layer))
    is_ring = layer.style == "ring"
    return bqplot.Scatter(
        scales=scales,
        marker=_MARKERS[layer.style][0],
        fill=not is_ring,
        stroke=None if is_ring else themed(palette.PAPER),
        tooltip_style={"opacity": 1},
        **mark_state(layer),
    )


def _colors(colors: tuple[str, ...]) -> list[str]:
    """bqplot repeats the list, so one colour serves for all."""
    return [themed(colors[0])] if len(colors) == 1 else list(colors)


def mark_state(layer: Layer) -> dict[str, Any]:
    """All that can differ between two layers of one key."""
    x, y = layer.points
    state = {"x": x, "y": y, "colors": _colors(layer.colors)}
    if layer.is_line:
        return {**state, "stroke_width": layer.size}
    area = round(_MARKERS[layer.style][1] * layer.size**2)
    state["stroke_width"] = 1.8 if layer.style == "ring" else 0.8 * layer.has_rim
    return {**state, "default_size": area, "opacities": np.array([layer.opacity])}
