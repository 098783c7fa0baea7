"""The frontier as a figure for print."""

from dataclasses import replace
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..data.writing import FilePath, write_atomically
from ..errors import InputError
from ..frontier import Frontier
from ..scene import palette
from ..scene.building import build_scene
from ..scene.plotted import PlottedFrontier
from ..scene.scene import PIXELS_PER_INCH, Scene, size_of_shape
from ..solver import Problem
from ..wording import brief
from .artists import SceneArtist, scenes_on
from .pgfplots import tikz_picture

_PRINT_DPI = 300
# No dates in the files, so that a figure that is made again is the same file.
_METADATA: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def plot(
    frontier: Frontier | Problem,
    ax: Axes | None = None,
    dot_mode: str | int = "arc_length",
    num_dots: int = 30,
    **options: Any,
) -> Axes:
    """Draw a frontier, or a problem's frontier, with matplotlib, and return the axes.

    The dots are placed each time the figure is rendered, so they stay evenly spaced through any
    later change of layout, limits or size. `options` are the display parameters of
    `FrontierWidget`, under the same names, and:

    - `compare`: a dict from names to frontiers, problems or `Portfolios` to lay over it
    - `portfolios`: a dict from names to weights
    - `label`, `color`: the frontier's name in the legend, and its colour
    - `cut_at`: the return at which to end it, as in `Problem.solve`
    """
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes or None, not {brief(ax)}.")
    earlier = [] if ax is None else scenes_on(ax)
    options.setdefault("color", palette.next_color(scene.color for scene in earlier))
    scene = build_scene(frontier, dot_mode=dot_mode, num_dots=num_dots, **options)
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
    elif earlier:  # widen the axes for the newcomer, and never narrow them
        (left, right), (bottom, top) = scene.fixed.fitted
        x, y = (left, right, *ax.get_xlim()), (bottom, top, *ax.get_ylim())
        scene = replace(scene, held=((min(x), max(x)), (min(y), max(y))))
    SceneArtist(ax, scene)
    return ax


def save_plot(
    frontier: Frontier | Problem | PlottedFrontier, path: FilePath, **options: Any
) -> None:
    """Write the figure of `plot` as .pdf, .svg or .png, or as pgfplots source for .tex."""
    _format(path)  # before a long solve
    save_scene(build_scene(frontier, **options), path)


def save_scene(scene: Scene, path: FilePath) -> None:
    kind = _format(path)
    write_atomically(path, tikz_picture(_on_paper(scene)) if kind == "tex" else image(scene, kind))


def image(scene: Scene, kind: str = "png", dpi: float = _PRINT_DPI) -> bytes:
    """The scene as the contents of a file. Its plot area keeps its shape, and so its dots."""
    scene, file = _on_paper(scene), BytesIO()
    width, height = (side / PIXELS_PER_INCH for side in scene.size)
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("none")
    SceneArtist(figure.add_axes((0, 0, 1, 1)), scene)
    # Journals refuse the Type 3 fonts that matplotlib embeds by default.
    with mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "frontier"}):
        figure.savefig(file, format=kind, dpi=dpi, bbox_inches="tight", metadata=_METADATA[kind])
    return file.getvalue()


def _on_paper(scene: Scene) -> Scene:
    return replace(scene, size=size_of_shape(scene.size[0] / scene.size[1]))


def _format(path: FilePath) -> str:
    kind = Path(path).suffix.lower()[1:] if isinstance(path, str | PathLike) else ""
    if kind not in (*_METADATA, "tex"):
        raise InputError(
            f"Cannot save a figure as {path}. End its name in .pdf, .svg, .png or .tex."
        )
    return kind
