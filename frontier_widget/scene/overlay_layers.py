"""The layers of each kind of overlay."""

from collections.abc import Iterator
from dataclasses import replace

from ..frontier import Portfolios
from ..frontier.axes import Range
from .curves import Curve
from .layers import Layer, Points, joined, landmark, points_of
from .naming import with_gap
from .overlays import Overlay
from .palette import Look
from .plotted import PlottedFrontier


def lower_branch(overlay: Overlay) -> Curve | None:
    """That of a compared frontier, if it has one."""
    found = overlay.content.inefficient() if isinstance(overlay.content, PlottedFrontier) else None
    return found if isinstance(found, Curve) else None


def extent(overlay: Overlay) -> Points:
    """The points that the axes must hold."""
    content = overlay.content
    if isinstance(content, PlottedFrontier):
        return content.curve.whole
    if isinstance(content, Portfolios):
        return points_of(content)
    return joined([layer.points for layer in content.layers("", overlay.looks)])


def overlay_layers(name: str, overlay: Overlay, ranges: tuple[Range, Range]) -> Iterator[Layer]:
    """All but a frontier's dots, which depend on the size of the plot."""
    content, look = overlay.content, overlay.looks[0]
    if isinstance(content, PlottedFrontier):
        yield from frontier_layers(f":{name}", content, look, name, 1.5, ranges)
    elif not isinstance(content, Portfolios):
        yield from content.layers(name, overlay.looks)
    elif overlay.is_own:
        yield landmark(f"portfolio:{name}", content, "triangle", look.color, name)
    else:
        title = f"{name}. {content.caveat}" if content.caveat else name
        yield _hollow(f"portfolios:{name}", content, look, title)


def frontier_layers(
    suffix: str,
    plotted: PlottedFrontier,
    look: Look,
    title: str,
    width: float,
    ranges: tuple[Range, Range],
) -> Iterator[Layer]:
    """A frontier's line, and then its lone points if it has any. `suffix` ends their keys."""
    curve, color, lone = plotted.curve, (look.color,), plotted.curve.lone_points
    line = Layer(f"curve{suffix}", curve.seen_in(*ranges), look.dashes, width, color)
    yield replace(line, title=with_gap(title, plotted.frontier), in_legend=True, marker=look.shape)
    if lone:
        yield Layer(f"lone{suffix}", points_of(lone), look.shape, 8, color, title, portfolios=lone)


def _hollow(key: str, portfolios: Portfolios, look: Look, title: str) -> Layer:
    layer = Layer(key, points_of(portfolios), look.shape, 10, (look.color,), title, in_legend=True)
    return replace(layer, portfolios=portfolios, is_hollow=True)
