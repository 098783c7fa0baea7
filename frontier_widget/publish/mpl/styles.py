"""A layer's look, in matplotlib's words. Its size is in points."""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...scene import palette
from ...scene.layers import DASHES, Layer
from ..paper import POINTS_PER_PIXEL

# Each shape's symbol, and the size at which it looks as large as a circle.
_MARKERS = {
    "circle": ("o", 1.0),
    "square": ("s", 0.9),
    "diamond": ("D", 0.8),
    "triangle": ("^", 1.0),
    "triangle_down": ("v", 1.05),
    "cross": ("P", 1.15),
}
_ICON_DOT = 5.0
_MIDLINE = 1.1


def color_on(ax: Axes, color: str) -> str:
    """Ink and paper follow the user's matplotlib style."""
    style = {palette.INK: mpl.rcParams["text.color"], palette.PAPER: ax.get_facecolor()}
    return to_hex(style.get(color, color))


def line_style(ax: Axes, layer: Layer) -> dict[str, Any]:
    return _line(color_on(ax, layer.color), layer.style, layer.size) | {"alpha": layer.opacity}


def marker_style(ax: Axes, layer: Layer) -> dict[str, Any]:
    color, (symbol, share) = color_on(ax, layer.color), _MARKERS[layer.style]
    rim = 0.5 if layer.has_rim else 0.0
    return {
        "marker": symbol,
        "markersize": layer.size * share,
        "markerfacecolor": "none" if layer.is_hollow else color,
        "markeredgecolor": color if layer.is_hollow else color_on(ax, palette.PAPER),
        "markeredgewidth": 1.0 if layer.is_hollow else rim,
    }


def band_style(layer: Layer) -> dict[str, Any]:
    return {"facecolor": layer.color, "edgecolor": "none", "alpha": layer.opacity}


def icon(ax: Axes, layer: Layer) -> Any:
    """What stands for the layer in a legend."""
    if layer.is_markers:
        return Line2D([], [], linestyle="none", **marker_style(ax, layer))
    if layer.is_band:
        midline = _line(layer.color, layer.midline or "solid", _MIDLINE)
        return Patch(**band_style(layer)), Line2D([], [], **midline)
    line = Line2D([], [], **line_style(ax, layer))
    if layer.marker:
        symbol, share = _MARKERS[layer.marker]
        line.set(marker=symbol, markersize=_ICON_DOT * share, markeredgewidth=0)
    return line


def _line(color: str, style: str, width: float) -> dict[str, Any]:
    unit = POINTS_PER_PIXEL / (width if mpl.rcParams["lines.scale_dashes"] else 1.0)
    dashes = tuple(length * unit for length in DASHES[style])
    linestyle = (0, dashes) if dashes else "solid"
    return {"color": color, "linewidth": width, "linestyle": linestyle, "marker": ""}
