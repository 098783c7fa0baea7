"""Writes a figure in the format that its file's name asks for."""

from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib as mpl

from ..data.writing import FilePath, write_atomically
from ..errors import InputError, warn
from ..scene.plotted import PlottedFrontier
from ..scene.scene import Scene
from .building import Source, build_scene
from .figure import image, warn_of_missing_letters
from .html import page_of
from .paper import FigureSize, Paper
from .tex.pgfplots import tikz_picture

FORMATS = ("pdf", "svg", "png", "tex", "html", "htm")


def save_plot(
    source: Source | PlottedFrontier, path: FilePath, size: FigureSize | None = None, **options: Any
) -> None:
    """Write the figure of `plot`."""
    check_request(path, size)
    save_scene(build_scene(source, **options), path, size)


def check_request(path: FilePath, size: FigureSize | None) -> None:
    """Refuse a name or a size that cannot be used, before a long solve."""
    _check_size(format_of(path), size)


def save_scene(scene: Scene, path: FilePath, size: FigureSize | None = None) -> None:
    write_atomically(path, file_contents(scene, format_of(path), size))


def file_contents(scene: Scene, kind: str, size: FigureSize | None = None) -> bytes:
    """The scene in one of the `FORMATS`. `size` is that of the whole figure, in inches."""
    _check_size(kind, size)
    if kind.startswith("htm"):
        return page_of(scene).encode()
    if kind == "tex":
        return tikz_picture(scene, size).encode()
    warn_of_missing_letters(scene)
    if mpl.rcParams["text.usetex"]:
        try:
            return image(scene, kind, size=size, usetex=True)
        except (RuntimeError, OSError) as error:
            warn(
                "text.usetex is on, but matplotlib could not run LaTeX, so the figure has "
                f"matplotlib's own fonts. ({str(error).splitlines()[0]})",
            )
    return image(scene, kind, size=size)


def _check_size(kind: str, size: FigureSize | None) -> None:
    if size is not None and kind.startswith("htm"):
        raise InputError("An .html page takes the size of its reader's window. Leave size out.")
    if size is not None:
        Paper.of(size)


def format_of(path: FilePath) -> str:
    kind = Path(path).suffix.lower()[1:] if isinstance(path, str | PathLike) else ""
    if kind not in FORMATS:
        raise InputError(
            f"Cannot save a figure as {path}. End its name in .pdf, .svg, .png or .tex, "
            "or in .html for a live page."
        )
    return kind
