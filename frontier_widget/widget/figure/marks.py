"""A layer of the scene as a bqplot mark."""

from math import pi
from typing import Any

import bqplot
import numpy as np

from ...scene import palette
from ...scene.layers import Layer

# Each shape's bqplot name, and its area as a share of the square on its diameter.
_MARKERS = {
    "circle": ("circle", pi / 4),
    "square": ("square", 0.9),
    "diamond": ("diamond", 0.65),
    "triangle": ("triangle-up", 0.6),
    "triangle_down": ("triangle-down", 0.6),
    "cross": ("cross", 0.6),
}
_NEAREST_DASH = {"long_dashed": "dashed", "dash_dot_dotted": "dash_dotted"}  # bqplot has four
_OUTLINE, _RIM = 1.8, 0.8  # widths in pixels


def mark_key(layer: Layer) -> tuple[str, str, bool]:
    """Layers with the same one can share a mark."""
    return layer.key, layer.style, layer.is_hollow


def drawn_style(style: str) -> str:
    """The style of line that the screen shows for this one."""
    return _NEAREST_DASH.get(style, style)


def new_mark(layer: Layer, scales: dict[str, bqplot.Scale]) -> bqplot.Mark:
    state = mark_state(layer)
    if layer.is_line:
        return bqplot.Lines(scales=scales, line_style=drawn_style(layer.style), **state)
    if layer.is_band:
        return bqplot.Lines(scales=scales, fill="inside", stroke_width=0, **state)
    return bqplot.Scatter(
        scales=scales,
        marker=_MARKERS[layer.style][0],
        fill=not layer.is_hollow,
        stroke=None if layer.is_hollow else palette.PAPER,
        tooltip_style={"opacity": 1},
        **state,
    )


def mark_state(layer: Layer) -> dict[str, Any]:
    """All that can differ between two layers of one mark."""
    x, y = layer.points
    colors = list(layer.colors)  # bqplot repeats the list, so one colour serves for all
    state = {"x": x, "y": y, "colors": colors}
    if layer.is_line:
        return {**state, "stroke_width": layer.size, "opacities": [layer.opacity]}
    if layer.is_band:
        return {**state, "fill_colors": colors, "fill_opacities": [layer.opacity]}
    rim = _RIM if layer.has_rim else 0.0
    return {
        **state,
        "default_size": round(_MARKERS[layer.style][1] * layer.size**2),
        "stroke_width": _OUTLINE if layer.is_hollow else rim,
        "opacities": np.array([layer.opacity]),
    }
