"""A scene as pgfplots source, which takes the fonts of the paper that includes it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...scene import palette
from ...scene.layers import DASHES, Layer, leader_lines
from ...scene.name_placement import Box, inside
from ...scene.scene import PIXELS_PER_INCH, Scene, size_of_shape
from ..clipping import line_in_unit_square, polygon_in_unit_square
from ..legend_room import ICON_WIDTH, best_place, columns_in, legend_size, scene_ink
from ..paper import (
    POINTS_PER_PIXEL,
    SMALL_PIXELS,
    SMALL_TEXT,
    TITLE_TEXT,
    FigureSize,
    Paper,
    legend_entries,
    scaled,
    wrapped,
)
from .escaping import escape

# Each shape's mark, and the radius at which it looks as large as a circle of diameter 1.
_MARKS = {
    "circle": ("*", 0.5, ""),
    "square": ("square*", 0.45, ""),
    "diamond": ("square*", 0.4, ", rotate=45"),
    "triangle": ("triangle*", 0.62, ""),
    "triangle_down": ("triangle*", 0.62, ", rotate=180"),
    "cross": ("+", 0.55, ""),
}
_ANCHORS = {"left": "west", "center": "center", "right": "east"}
_TICK_DENSITY = 1.4  # beside the screen's, whose text is larger
_ICON_DOT, _MIDLINE = 5.0, 1.1  # points
_USUAL_WIDTH = 4.5  # inches: it fits LaTeX's article, even after the indent of a paragraph
_USUAL_MARGINS = 0.9  # inches, beside a plot area so tall that it needs less than that width
_ON_THE_AXIS = 1e-9  # of the plot area: a marker that rounding put this far out is still drawn
# The room that text takes, in pixels, with some to spare for a wide typeface.
_LETTER = 6.9  # of a tick label
_TICKS = 14.0  # the tick marks, and the space around their labels
_TITLE_LINE = 15.0
_TITLE_GAP = 9.0


class _Layout(NamedTuple):
    scene: Scene  # with the size of the plot area
    titles: tuple[str, str]
    entries: list[Layer]
    legend_box: Box | None  # in the plot area; None if the legend is below it
    columns: int
    margins: Box


def tikz_picture(scene: Scene, size: FigureSize | None = None) -> str:
    """A tikzpicture to \\input into a document that loads pgfplots. It is no larger than `size`."""
    usual = size_of_shape(scene.size[0] / scene.size[1])[0] / PIXELS_PER_INCH + _USUAL_MARGINS
    paper = Paper.of(min(usual, _USUAL_WIDTH) if size is None else size)
    layout = _laid_out(replace(scene, on_paper=True), paper)
    scene = layout.scene
    labels = scene.labels([layout.legend_box] if layout.legend_box else [], SMALL_PIXELS)
    layers = [layer for layer in (leader_lines(labels), *scene.layers) if len(layer)]
    colors = dict.fromkeys([palette.GREY, *(layer.color for layer in layers + layout.entries)])
    lines = [
        r"% Needs \usepackage{pgfplots} and \pgfplotsset{compat=1.16} or later.",
        "% The dots and the names are placed for this size: for another, save the figure again.",
        r"\begin{tikzpicture}",
        *(rf"\definecolor{{{_name(color)}}}{{HTML}}{{{color[1:].upper()}}}" for color in colors),
        r"\begin{axis}[",
        *(f"  {option}," for option in (*_axis_options(layout), *_legend_options(layout))),
        "]",
        *(line for layer in layers for line in _plot(scene, scaled(layer, scene.size))),
    ]
    for entry in layout.entries:
        lines.append(rf"\addlegendimage{{{_icon(entry)}}}")
        lines.append(rf"\addlegendentry{{{_lines(entry.title)}}}")
    style = f"{_font(SMALL_TEXT)}, inner sep=0pt"
    for label in labels:
        place = f"axis cs:{label.edge_std:.15g},{label.mean:.15g}"
        lines.append(
            rf"\node[{style}, anchor={_ANCHORS[label.edge]}] at ({place}) {{{escape(label.text)}}};"
        )
    return "\n".join([*lines, r"\end{axis}", r"\end{tikzpicture}", ""])


def _laid_out(scene: Scene, paper: Paper) -> _Layout:
    """TeX cannot be asked how large text is, so the margins are estimates."""
    notation, (x_range, y_range) = scene.notation, scene.ranges
    x_letters, y_letters = (
        max(map(len, notation.ticks(span, np.inf, axis).labels)) + 0.5  # a % sign is wide
        for span, axis in ((x_range, "x"), (y_range, "y"))
    )
    entries = legend_entries(scene, scene.fixed.legend, paper.width - 1.5 * ICON_WIDTH)

    def with_legend_of(height: float) -> tuple[Scene, tuple[str, str], Box]:
        titles = notation.risk_title, notation.reward_title
        for _ in range(2):  # a title that takes a second line leaves less room
            x_title, y_title = (_TITLE_GAP + _TITLE_LINE * len(t.split("\n")) for t in titles)
            left, bottom = y_title + _LETTER * y_letters + _TICKS, x_title + SMALL_PIXELS + _TICKS
            right, top = _LETTER * x_letters / 2, SMALL_PIXELS
            area = paper.plot_area(scene, (left + right, bottom + top + height))
            titles = (
                wrapped(notation.risk_title, area[0], TITLE_TEXT),
                wrapped(notation.reward_title, area[1], TITLE_TEXT),
            )
        return replace(scene, size=area), titles, (left, bottom, right, top)

    fitted, titles, margins = with_legend_of(0.0)
    entries = [
        replace(entry, size=scaled(layer, fitted.size).size)
        for entry, layer in zip(entries, scene.fixed.legend, strict=True)
    ]
    if not entries:
        return _Layout(fitted, titles, entries, None, 1, margins)
    box, is_free = best_place(legend_size(entries), fitted.size, scene_ink(fitted))
    if is_free:
        return _Layout(fitted, titles, entries, box, 1, margins)
    columns = columns_in(paper.width - ICON_WIDTH / 2, entries)
    fitted, titles, margins = with_legend_of(legend_size(entries, columns)[1])
    return _Layout(fitted, titles, entries, None, columns, margins)


def _axis_options(layout: _Layout) -> Iterator[str]:
    scene = layout.scene
    width, height = (side * POINTS_PER_PIXEL for side in scene.size)
    yield f"scale only axis, width={width:.3f}bp, height={height:.3f}bp"
    for axis, (low, high), pixels, title in zip(
        "xy", scene.ranges, scene.size, layout.titles, strict=True
    ):
        ticks = scene.notation.ticks((low, high), _TICK_DENSITY * pixels, axis)
        yield f"{axis}label={{{_lines(title)}}}, {axis}min={low:.15g}, {axis}max={high:.15g}"
        yield f"{axis}tick={_listed(f'{value:.15g}' for value in ticks.values)}"
        yield f"{axis}ticklabels={_listed('{' + escape(label) + '}' for label in ticks.labels)}"
    yield "scaled ticks=false, axis lines*=left, tick align=outside"
    yield f"tick label style={{{_font(SMALL_TEXT)}}}"
    yield f"label style={{{_font(TITLE_TEXT)}, align=center}}"
    yield f"grid=major, grid style={{{_name(palette.GREY)}!25}}"
    yield "unbounded coords=jump, clip mode=individual"


def _legend_options(layout: _Layout) -> Iterator[str]:
    (width, height), box = layout.scene.size, layout.legend_box
    if box is None:
        left, bottom, right, _ = layout.margins
        x, y, anchor = (width + right - left) / 2, -bottom, "north"
    else:  # held by the side that is nearest an axis, as its real size is less than the estimate
        is_right, is_top = box[0] + box[2] > width + 1, box[1] + box[3] > height + 1
        x, y = box[2] if is_right else box[0], box[3] if is_top else box[1]
        anchor = f"{'north' if is_top else 'south'} {'east' if is_right else 'west'}"
    yield f"legend columns={layout.columns}, legend cell align=left"
    yield f"legend style={{at={{({x / width:.4f},{y / height:.4f})}}, anchor={anchor}, draw=none}}"
    yield f"legend style={{{_font(SMALL_TEXT)}, cells={{align=left}}, column sep=3pt}}"


def _plot(scene: Scene, layer: Layer) -> Iterator[str]:
    points = _in_view(scene, layer)
    if not len(points):
        return
    yield f"% {escape(layer.key)}"
    yield rf"\addplot[{_look(layer)}, forget plot] coordinates {{"
    yield from (f"  ({std:.15g},{mean:.15g})" for std, mean in points)
    yield "} -- cycle;" if layer.is_band else "};"


def _in_view(scene: Scene, layer: Layer) -> Array:
    """Points out of view would enlarge the picture's box, or overflow TeX's arithmetic."""
    points, out = scene.fixed.fractions(layer.points), _ON_THE_AXIS
    if layer.is_markers:
        points = points[inside(points, (-out, -out, 1 + out, 1 + out))]
    else:
        points = line_in_unit_square(points) if layer.is_line else polygon_in_unit_square(points)
    low, high = np.array(scene.ranges).T
    return low + points * (high - low)


def _look(layer: Layer) -> str:
    color = _name(layer.color)
    if layer.is_band:
        return f"draw=none, fill={color}, fill opacity={layer.opacity:g}, mark=none"
    faint = f", opacity={layer.opacity:g}" if layer.opacity < 1 else ""
    if layer.is_line:
        return f"{_stroke(color, layer.style, layer.size)}, mark=none{faint}"
    return f"{color}, only marks, {_marks(layer)}{faint}"


def _icon(layer: Layer) -> str:
    """It is longer than pgfplots' own, so that dashes show on both sides of a dot."""
    color, line, parts = _name(layer.color), "(0,0) -- (24bp,0)", []
    if layer.is_band:
        parts.append(rf"\fill[{color}, opacity={layer.opacity:g}] (0,-3bp) rectangle (24bp,3bp);")
        parts.append(rf"\draw[{_stroke(color, layer.midline or 'solid', _MIDLINE)}] {line};")
    elif layer.is_line:
        parts.append(rf"\draw[{_stroke(color, layer.style, layer.size)}] {line};")
        if layer.marker:
            layer = replace(layer, style=layer.marker, size=_ICON_DOT, has_rim=False)
    if layer.is_markers:
        parts.append(
            rf"\path[draw=none] {line}; \draw[{_look(layer)}] plot coordinates {{(12bp,0)}};"
        )
    return f"legend image code/.code={{{' '.join(parts)}}}"


def _stroke(color: str, style: str, width: float) -> str:
    lengths = (length * POINTS_PER_PIXEL for length in DASHES[style])
    pattern = " ".join(f"{'off' if i % 2 else 'on'} {n:.2f}bp" for i, n in enumerate(lengths))
    return f"{color}, {f'dash pattern={pattern}' if pattern else 'solid'}, line width={width:.2f}bp"


def _marks(layer: Layer) -> str:
    (mark, radius, turn), color = _MARKS[layer.style], _name(layer.color)
    if layer.style == "cross":  # it has no inside, so its strokes carry the colour
        edge = f"line width={layer.size / (8 if layer.is_hollow else 3):.2f}bp"
    elif layer.is_hollow:
        edge = "fill=none, fill opacity=0, line width=1bp"
    else:
        edge = f"fill={color}, " + (
            "draw=white, line width=0.5bp" if layer.has_rim else "draw opacity=0"
        )
    return (
        f"mark={mark}, mark size={layer.size * radius:.2f}bp, mark options={{solid, {edge}{turn}}}"
    )


def _font(points: float) -> str:
    """In points and not as \\footnotesize, so that the text fits whatever the document's size."""
    return rf"font=\fontsize{{{points:g}}}{{{1.2 * points:g}}}\selectfont"


def _lines(text: str) -> str:
    return r"\\".join(map(escape, text.split("\n")))


def _name(color: str) -> str:
    return "frontier" + color[1:]


def _listed(items: Iterable[str]) -> str:
    return "{" + ",".join(items) + "}"
