"""The legend under the plot, as HTML that wraps."""

from collections.abc import Iterable
from dataclasses import replace
from html import escape

from ...scene.layers import DASHES, Layer
from ..controls.markup import key, themed
from .marks import drawn_style

_OUTLINES = {  # about the centre of an icon of 24 by 14 pixels
    "circle": "M8 7a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "square": "M8.5 3.5h7v7h-7z",
    "diamond": "M12 1.5l3.5 5.5l-3.5 5.5l-3.5-5.5z",
    "triangle": "M12 2.5l4.5 8h-9z",
    "triangle_down": "M12 11.5l4.5-8h-9z",
    "cross": "M10.5 2.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z",
}


def markup(layers: Iterable[Layer], has_dots: bool) -> str:
    return key(
        f'<svg width="24" height="14">{_icon(layer, has_dots)}</svg>{escape(layer.title)}'
        for layer in layers
    )


def _icon(layer: Layer, has_dots: bool) -> str:
    if layer.is_markers:
        return _path(_OUTLINES[layer.style], layer, is_filled=not layer.is_hollow)
    if layer.is_band:
        band = _path("M0 1h24v12h-24z", layer, is_filled=True)
        return band + (_line(replace(layer, opacity=1.0), layer.midline) if layer.midline else "")
    dot = _path(_OUTLINES[layer.marker], layer, is_filled=True) if layer.marker and has_dots else ""
    return _line(layer, layer.style) + dot


def _line(layer: Layer, style: str) -> str:
    dashes = " ".join(map(str, DASHES[drawn_style(style)])) or "none"
    return _path("M0 7H24", layer, is_filled=False, dashes=dashes)


def _path(outline: str, layer: Layer, is_filled: bool, dashes: str = "none") -> str:
    color = themed(layer.color)
    paint = f"fill:{color}" if is_filled else f"fill:none;stroke:{color};stroke-width:1.8"
    style = f"{paint};stroke-dasharray:{dashes};opacity:{layer.opacity}"
    return f'<path d="{outline}" style="{style}"/>'
