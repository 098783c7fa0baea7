"""Builds a scene from the arguments of `plot` and `to_html`."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.colors import is_color_like, to_hex
from numpy.typing import ArrayLike

from ..checks import optional, refuse_unknown
from ..data.sample import Sample
from ..errors import InputError, warn
from ..frontier import DEFAULT_ASPECT_RATIO, Frontier, Portfolios
from ..scene import palette
from ..scene.options import OPTIONS, Display, Option
from ..scene.overlays import Overlays, with_comparison, with_portfolio
from ..scene.palette import Look
from ..scene.plotted import PlottedFrontier
from ..scene.scene import Scene, size_of_shape
from ..solver import Problem
from ..studies import Backtest, Study
from ..wording import brief

Source = Frontier | Problem | Sample
Comparable = Source | Study | Backtest | Portfolios
Weights = ArrayLike | Mapping[str, float] | Portfolios


def _by_name(value: Any, name: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a dict by name, such as {{'Mine': ...}}.")
    return value


def _color(value: Any, name: str) -> str:
    if not is_color_like(value):
        raise InputError(f"{name} must be a matplotlib colour such as 'black', not {brief(value)}.")
    return to_hex(value)


PLOT_OPTIONS = {
    "compare": Option(
        None,
        optional(_by_name),
        "What to lay over the frontier, by name: frontiers, problems, portfolios, studies from "
        "`resample` or backtests.",
        Mapping[str, Comparable] | None,
    ),
    "portfolios": Option(
        None,
        optional(_by_name),
        "Your own portfolios, as weights by name. It needs a problem.",
        Mapping[str, Weights] | None,
    ),
    "color": Option(None, optional(_color), "The frontier's colour, as in matplotlib.", str | None),
    "cut_at": Option(
        None, lambda value, _: value, "The return at which the frontier ends.", float | None
    ),
    **OPTIONS,
}


def build_scene(
    source: Source | PlottedFrontier, taken: Sequence[Look] = (), /, **options: Any
) -> Scene:
    """The scene for these `PLOT_OPTIONS`, whose curves look like none in `taken`.

    Its notices are issued as warnings.
    """
    refuse_unknown(options, PLOT_OPTIONS)
    compare, portfolios, color, cut_at = (
        PLOT_OPTIONS[name].check(options.pop(name, None), name)
        for name in ("compare", "portfolios", "color", "cut_at")
    )
    display = Display.checked(**options)
    plotted = _plotted(source, cut_at)
    if plotted.problem is None and (display.show_assets or display.show_inefficient):
        raise InputError(
            "show_assets and show_inefficient need the means and covariances. "
            "Plot the Problem, not only its frontier."
        )
    look = palette.next_look(taken)
    look = look._replace(color=color or look.color)
    overlays: Overlays = {}
    for given, add in (compare, with_comparison), (portfolios, with_portfolio):
        for name, item in (given or {}).items():
            overlays = add(overlays, item, name, plotted, [*taken, look])
    size = size_of_shape(display.aspect_ratio or DEFAULT_ASPECT_RATIO)
    scene = Scene(plotted, display, size, overlays, look=look)
    for notice in scene.notices:
        warn(notice)
    return scene


def _plotted(source: Any, cut_at: float | None) -> PlottedFrontier:
    if isinstance(source, Sample):
        source = source.problem()
    if isinstance(source, Problem):
        return PlottedFrontier(source.solve(cut_at), source)
    if isinstance(source, Frontier):
        return PlottedFrontier(source if cut_at is None else source.cut(cut_at))
    if isinstance(source, PlottedFrontier):
        return source
    raise InputError(f"Give a Frontier, a Problem or a Sample to plot, not {brief(source)}.")
