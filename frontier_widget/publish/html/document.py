"""The page: a plain picture, the figure's data, and the script that brings them to life."""

import json
import re
from base64 import b64encode
from functools import cache
from html import escape
from importlib.resources import files
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

from PIL import Image

from ...data.writing import FilePath, write_atomically
from ...errors import InputError
from ...scene.keywords import lists_options
from ...scene.scene import PIXELS_PER_INCH, Scene
from ...wording import brief
from ..building import PLOT_OPTIONS, Source, build_scene
from ..figure import image
from .description import caption, described_scene, heading

SUFFIXES = (".html", ".htm")

# In the order of their use: each file may use those before it, and the last starts the figure.
_SCRIPTS = (
    "elements.js", "numbers.js", "weight_table.js", "segments.js", "dots.js", "names.js",
    "drawing.js", "readout.js", "pointing.js", "live_figure.js",
)  # fmt: skip
# The plain picture's pixels to one of the page's, and its number of colours. It takes the first
# of these with which a page that could be small stays so.
_QUALITIES = (1.5, 64), (1.0, 48)
_SMALL_PAGE = 99_000  # bytes
_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
</head>
<body style="margin:0 auto;max-width:1240px;--fw-room:calc(100vh - 140px)">
"""
# The attribute keeps JupyterLab from taking the arrow keys, and the classes keep MathJax from
# typesetting a name with dollar signs.
_OPENING = '<div class="fw-page tex2jax_ignore mathjax_ignore" data-lm-suppress-shortcuts>'
_FOOT = "\n</body>\n</html>\n"


class Page(str):
    """The text of a whole HTML page. As the last line of a notebook's cell, it shows itself."""

    @property
    def fragment(self) -> str:
        """The figure alone, to paste into another page."""
        return self[self.index(_OPENING) : -len(_FOOT)]

    def __repr__(self) -> str:
        return f"<Page: a live figure in {len(self) / 1000:,.0f} kB of HTML>"

    def _repr_html_(self) -> str:
        return self.fragment

    def _mime_(self) -> tuple[str, str]:
        """For marimo, which runs a script only inside a frame. The script sets the height."""
        attributes = 'title="Efficient frontier" width="100%" height="560" style="border:0"'
        inside = escape(f'<!DOCTYPE html><body style="margin:0">{self.fragment}')
        return "text/html", f'<iframe data-fw-fit {attributes} srcdoc="{inside}"></iframe>'


@lists_options(PLOT_OPTIONS)
def to_html(source: Source, path: FilePath | None = None, **options: Any) -> Page:
    """Make a live figure that needs no kernel: one HTML file, with no network request.

    Its reader changes the mode and the number of dots, points at a portfolio for its holdings,
    and resizes the figure with the dots staying even. Without scripts it is a plain picture.

    Parameters
    ----------
    source : Frontier, Problem or Sample
        What to draw, as in `plot`.
    path : str or path, optional
        A file to write, whose name ends in .html.
    {options}

    Returns
    -------
    str
        The whole page. It shows itself in a notebook, and its attribute `fragment` is the figure
        alone, to paste into a page of your own.

    Examples
    --------
    >>> page = fw.to_html(fw.examples.rockafellar_uryasev(), "frontier.html", show_assets=True)
    >>> page.splitlines()[0]
    '<!DOCTYPE html>'
    """
    if path is not None and not _names_a_page(path):  # before a long solve
        raise InputError(f"Cannot save a page as {brief(path)}. End its name in .html.")
    page = page_of(build_scene(source, **options))
    if path is not None:
        write_atomically(path, page)
    return page


def page_of(scene: Scene) -> Page:
    """The page that shows a scene. It is all ASCII, so that no encoding can garble it."""
    if scene.plotted is None:
        raise InputError("There is no frontier to put on a page yet. Give the widget a problem.")
    # With no < in it, no name can end the script element or open a comment.
    data = json.dumps(described_scene(scene), separators=(",", ":"), allow_nan=False)
    data = data.replace("<", r"\u003c")
    style = f"<style>{_asset('page.css')}</style>"
    scripts = f'<script type="application/json">{data}</script>\n<script>{_script()}</script>'
    room = _SMALL_PAGE - len(style) - len(scripts)
    for quality in _QUALITIES:
        picture = _picture(scene, *quality)
        if not 0 < room < len(picture):
            break
    lines = [_OPENING, style, picture, scripts, "</div>"]
    text = _HEAD.format(title=escape(heading(scene))) + "\n".join(lines) + _FOOT
    return Page(text.encode("ascii", "xmlcharrefreplace").decode())


def _names_a_page(path: object) -> bool:
    return isinstance(path, str | PathLike) and Path(path).suffix.lower() in SUFFIXES


def _picture(scene: Scene, sharpness: float, colors: int) -> str:
    """What shows where scripts are off, and in a notebook that is not trusted."""
    drawn, packed = (
        Image.open(BytesIO(image(scene, "png", sharpness * PIXELS_PER_INCH))),
        BytesIO(),
    )
    few_colors = drawn.convert("RGB").quantize(colors, Image.Quantize.MAXCOVERAGE)
    few_colors.save(packed, "png", optimize=True)
    return (
        f'<img class="fw-plain" width="{round(drawn.width / sharpness)}" '
        f'alt="{escape(caption(scene))}" '
        f'src="data:image/png;base64,{b64encode(packed.getvalue()).decode()}">'
    )


@cache
def _script() -> str:
    """The files in one closure, so that two figures on a page share nothing."""
    body = "\n".join(map(_asset, _SCRIPTS)).encode("ascii", "backslashreplace").decode()
    return f'(() => {{\n"use strict";\n{body}\n}})();'


@cache
def _asset(name: str) -> str:
    """A file without its indents, and without the lines that are blank or only a comment."""
    lines = (files(__package__) / "assets" / name).read_text(encoding="utf-8").splitlines()
    return "\n".join(line.strip() for line in lines if not re.match(r"\s*($|//|/\*)", line))
