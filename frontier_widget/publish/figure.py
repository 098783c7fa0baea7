"""The frontier as a matplotlib figure."""

from dataclasses import replace
from io import BytesIO
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, warn
from ..scene.keywords import lists_options
from ..scene.naming import printable
from ..scene.scene import PIXELS_PER_INCH, Scene, size_of_shape
from ..wording import brief
from .building import PLOT_OPTIONS, Source, build_scene
from .mpl.artists import SceneArtist, artists_on
from .mpl.fonts import is_truetype, missing_letters
from .paper import SMALL_TEXT, TITLE_TEXT, FigureSize, Paper, wrapped

PRINT_DPI = 300
# No dates in the files, so that a figure that is made again is the same file.
_METADATA: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_SETTINGS: dict[Any, Any] = {
    "svg.hashsalt": "frontier",
    "savefig.bbox": None,
}
_SMALL_FIGURE: dict[Any, Any] = {
    "axes.labelsize": TITLE_TEXT,
    "xtick.labelsize": SMALL_TEXT,
    "ytick.labelsize": SMALL_TEXT,
}
_SMALL_WIDTH = 4.5 * PIXELS_PER_INCH  # below this, the style's own sizes would crowd out the plot
_FIRST_MARGINS = 56.0, 44.0  # pixels across and down, until the real ones are measured
_BORDER = 3.0  # pixels around everything
_LAYOUT_PASSES = 4  # ticks depend on the plot's size, and that on the ticks' width


@lists_options(PLOT_OPTIONS)
def plot(
    frontier: Source,
    ax: Axes | None = None,
    dot_mode: str | int = "arc_length",
    num_dots: int = 30,
    **options: Any,
) -> Axes:
    """Draw a frontier with matplotlib.

    The dots are placed each time the figure is rendered, so they stay evenly spaced through any
    later change of layout, limits or size.

    Parameters
    ----------
    frontier : Frontier, Problem or Sample
        A problem is solved first, and a sample gives its long-only problem.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure. What the axes already show stays in view, and
        they keep the limits, titles, ticks and legend entries that you gave them.
    dot_mode : str or int, default "arc_length"
        Space the dots evenly in "arc_length", "mean", "std" or "risk_tolerance", put them on the
        "corners", or draw the "curve" alone.
    num_dots : int, default 30
        The number of dots.
    {options}

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> problem = fw.examples.random_problem(20)
    >>> ax = fw.plot(problem.replace(upper=0.1), compare={"No cap": problem})
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Cap 10%', 'No cap']
    >>> ax.figure.savefig("frontier.pdf")
    """
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes or None, not {brief(ax)}.")
    taken = [look for artist in (artists_on(ax) if ax else []) for look in artist.scene.looks]
    scene = build_scene(frontier, taken, dot_mode=dot_mode, num_dots=num_dots, **options)
    warn_of_missing_letters(scene)
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
    SceneArtist(ax, scene)
    return ax


def image(
    scene: Scene,
    kind: str = "png",
    dpi: float = PRINT_DPI,
    size: FigureSize | None = None,
    usetex: bool = False,
) -> bytes:
    """The scene as the contents of a "png", "svg" or "pdf" file.

    Unless `size` gives a height, the plot area keeps its shape, and so its dots.
    """
    paper, file = None if size is None else Paper.of(size), BytesIO()
    # Journals refuse the Type 3 fonts that matplotlib embeds by default, but its only other kind
    # makes a faulty file of a font that is not TrueType.
    font_type = 42 if is_truetype(_users_text(scene)) else 3
    settings = {**_SETTINGS, "pdf.fonttype": font_type, "text.usetex": usetex}
    if paper is not None and paper.width < _SMALL_WIDTH:
        settings |= _SMALL_FIGURE
    with mpl.rc_context(settings):
        figure = laid_out(scene, paper)
        figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return file.getvalue()


def laid_out(scene: Scene, paper: Paper | None) -> Figure:
    """A figure of exactly this size. With none, it is as large as the usual plot area needs."""
    usual = size_of_shape(scene.size[0] / scene.size[1])
    area = usual if paper is None else paper.plot_area(scene, _FIRST_MARGINS)
    figure = Figure(figsize=(area[0] / PIXELS_PER_INCH, area[1] / PIXELS_PER_INCH))
    figure.set_layout_engine("none")
    figure.set_dpi(PIXELS_PER_INCH)
    ax = figure.add_axes((0, 0, 1, 1))
    x_range, y_range = scene.ranges
    display = replace(scene.display, x_range=x_range, y_range=y_range, aspect_ratio=None)
    artist = SceneArtist(ax, replace(scene, display=display), owns_figure=True)
    for _ in range(_LAYOUT_PASSES):
        for title, words, room in (
            (ax.xaxis.label, scene.notation.risk_title, area[0]),
            (ax.yaxis.label, scene.notation.reward_title, area[1]),
        ):
            title.set_text(wrapped(words, room, float(title.get_fontsize())))
        artist.legend.fit_below(area[0] + _FIRST_MARGINS[0])
        inner, outer = ax.bbox.frozen(), ax.get_tightbbox()
        assert outer is not None
        outer = outer.padded(_BORDER)
        margins = outer.width - inner.width, outer.height - inner.height
        last, area = area, usual if paper is None else paper.plot_area(scene, margins)
        needed = area[0] + margins[0], area[1] + margins[1]
        width, height = needed if paper is None else (paper.width, paper.height or needed[1])
        left = inner.x0 - outer.x0 + (width - needed[0]) / 2
        bottom = inner.y0 - outer.y0 + (height - needed[1]) / 2
        figure.set_size_inches(width / PIXELS_PER_INCH, height / PIXELS_PER_INCH)
        ax.set_position((left / width, bottom / height, area[0] / width, area[1] / height))
        if area == last:
            break
    return figure


def _users_text(scene: Scene) -> str:
    fixed = replace(scene, on_paper=True).fixed
    return printable("".join([*fixed.named[0], *(layer.title for layer in fixed.listed)]))


def warn_of_missing_letters(scene: Scene) -> None:
    if missing := missing_letters(_users_text(scene)):
        warn(
            f"No installed font has {brief(missing)}, so boxes are drawn in their place. Install "
            "one that does, such as Noto Sans CJK for Chinese, Japanese and Korean.",
        )
