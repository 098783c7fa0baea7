"""A scene as pgfplots source, which takes the fonts of the paper that includes it."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..scene import palette
from ..scene.layers import Layer
from ..scene.name_placement import inside
from ..scene.scene import Scene
from .latex import escape
from .page import POINTS_PER_PIXEL, legend_corner

_MARKS = {
    "circle": ("*", 0.5),
    "ring": ("o", 0.5),
    "square": ("square*", 0.45),
    "diamond": ("diamond*", 0.65),
    "triangle": ("triangle*", 0.6),
}
_DASHES = {"solid": "solid", "dashed": "dashed", "dotted": "densely dotted"}
_CORNERS = {"lower": "south", "upper": "north", "left": "west", "right": "east"}


def tikz_picture(scene: Scene) -> str:
    """A tikzpicture to \\input into a document that loads pgfplots."""
    layers = [layer for layer in scene.layers if len(layer) or layer.in_legend]
    colors = dict.fromkeys([palette.GREY, *(color for layer in layers for color in layer.colors)])
    corner, room = legend_corner(scene)
    lines = [
        r"% Needs \usepackage{pgfplots} and \pgfplotsset{compat=1.16} or later.",
        "% The dots are spaced for this shape: change width and height by the same factor.",
        r"\begin{tikzpicture}",
        *(rf"\definecolor{{{_name(color)}}}{{HTML}}{{{color[1:].upper()}}}" for color in colors),
        r"\begin{axis}[",
        *(f"  {option}," for option in _axis_options(scene, corner)),
        "]",
        *(line for layer in layers for line in _plots(scene, layer)),
    ]
    for layer in scene.fixed.legend:
        look = _look(layer, layer.color)
        lines += [rf"\addlegendimage{{{look}}}", rf"\addlegendentry{{{escape(layer.title)}}}"]
    for text, std, mean in scene.labels([room] if scene.fixed.legend else []):
        lines.append(
            rf"\node[font=\footnotesize] at (axis cs:{std:.15g},{mean:.15g}) {{{escape(text)}}};"
        )
    return "\n".join([*lines, r"\end{axis}", r"\end{tikzpicture}", ""])


def _axis_options(scene: Scene, corner: str) -> Iterator[str]:
    width, height = (side * POINTS_PER_PIXEL for side in scene.size)
    yield f"scale only axis, width={width:.3f}bp, height={height:.3f}bp"
    titles = scene.notation.risk, scene.notation.reward
    for axis, (low, high), ticks, title in zip(
        "xy", scene.ranges, scene.ticks, titles, strict=True
    ):
        yield f"{axis}label={{{title}}}, {axis}min={low:.15g}, {axis}max={high:.15g}"
        yield f"{axis}tick={_listed(f'{value:.15g}' for value in ticks.values)}"
        yield f"{axis}ticklabels={_listed('{' + escape(label) + '}' for label in ticks.labels)}"
    yield "scaled ticks=false, axis lines*=left, tick align=outside"
    yield f"grid=major, grid style={{{_name(palette.GREY)}!25}}"
    yield "unbounded coords=jump, clip mode=individual"
    yield f"legend pos={' '.join(_CORNERS[word] for word in corner.split())}"
    yield r"legend cell align=left, legend style={draw=none, font=\footnotesize}"


def _plots(scene: Scene, layer: Layer) -> Iterator[str]:
    # TeX's arithmetic overflows on points that lie far outside a zoomed view.
    out = 4 if layer.is_line else 1e-9
    near = inside(scene.fixed.fractions(layer.points), (-out, -out, 1 + out, 1 + out))
    colors = np.resize(layer.colors, len(layer))
    points = np.where(near[:, None], np.column_stack(layer.points), np.nan)
    for color in dict.fromkeys(colors[near]):
        kept = near | np.r_[False, near[:-1]] if layer.is_line else near & (colors == color)
        yield f"% {escape(layer.key)}"
        yield rf"\addplot[{_look(layer, color)}, forget plot] coordinates {{"
        yield from (f"  ({std:.15g},{mean:.15g})" for std, mean in points[kept])
        yield "};"


def _look(layer: Layer, color: str) -> str:
    size = layer.size * POINTS_PER_PIXEL
    if layer.is_line:
        return f"{_name(color)}, {_DASHES[layer.style]}, line width={size:.2f}bp, mark=none"
    mark, radius = _MARKS[layer.style]
    rim = "draw=white, line width=0.6bp" if layer.has_rim else "line width=0bp"
    edge = "line width=1.2bp" if layer.style == "ring" else rim
    return (
        f"{_name(color)}, only marks, mark={mark}, mark size={size * radius:.2f}bp, "
        f"mark options={{fill={_name(color)}, {edge}}}"
    )


def _name(color: str) -> str:
    return "frontier" + color[1:]


def _listed(items: Iterable[str]) -> str:
    return "{" + ",".join(items) + "}"
