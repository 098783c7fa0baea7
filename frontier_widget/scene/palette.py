"""The colours of the widget and of print. Each reads on white and on a dark theme."""

from collections.abc import Iterable
from colorsys import hls_to_rgb
from typing import NamedTuple

INK = "#222222"  # on screen, the theme's text colour takes its place
PAPER = "#ffffff"  # and the theme's background takes this one's
GREY = "#9aa0a6"
SLATE = "#6f767d"  # of assets in print, where no panel gives their colours a meaning
POOLED = GREY + "80"  # fainter, so that many small holdings do not outweigh the named ones

# Curves have strong colours, from the sets that Okabe and Ito and Paul Tol made for colour-blind
# readers. Assets have soft ones, mostly from Tol's light set, so that no asset looks like a curve.
BLUE, ORANGE, GREEN, PURPLE = "#0072b2", "#e69f00", "#228833", "#aa3377"
BROWN, TEAL = "#997044", "#009999"
VERMILION, SKY = "#d55e00", "#33bbee"  # of the capital market line, and of every other segment
_ASSETS = (
    "#77aadd", "#ee8866", "#44bb99", "#ffaabb", "#bbcc33",
    "#aa88dd", "#eedd88", "#99ddff", "#cc7799", "#c9b29b",
)  # fmt: skip
MOST_LEADING = len(_ASSETS)  # a chart of weights can tell this many assets apart
_GOLDEN_TURN = 0.381966  # steps of this share of the colour wheel never come back to a hue
_LIGHTNESSES = (0.56, 0.80, 0.68)
_SATURATION = 0.42


class Look(NamedTuple):
    """What tells one curve from another: in grey, its dashes and its dots' shape are enough."""

    color: str
    dashes: str
    shape: str


LOOKS = (
    Look(BLUE, "solid", "circle"),
    Look(ORANGE, "long_dashed", "diamond"),
    Look(GREEN, "dash_dotted", "triangle_down"),
    Look(PURPLE, "dashed", "cross"),
    Look(BROWN, "dash_dot_dotted", "triangle"),
    Look(TEAL, "dotted", "square"),
)


def next_look(taken: Iterable[Look]) -> Look:
    """The first colour that is least in use, with dashes and a shape that no other curve has."""
    taken = list(taken)
    colors, dashes, shapes = ([look[part] for look in taken] for part in range(3))
    pairs = list(zip(dashes, shapes, strict=True))
    color = min((look.color for look in LOOKS), key=colors.count)
    dash = min((look.dashes for look in LOOKS), key=dashes.count)
    shape = min(
        (look.shape for look in LOOKS),
        key=lambda shape: (pairs.count((dash, shape)), shapes.count(shape)),
    )
    return Look(color, dash, shape)


def asset_color(rank: int) -> str:
    """The colour of the asset that was the `rank`-th to need one, from 0."""
    if rank < len(_ASSETS):
        return _ASSETS[rank]
    lightness = _LIGHTNESSES[rank % len(_LIGHTNESSES)]
    channels = hls_to_rgb(rank * _GOLDEN_TURN % 1, lightness, _SATURATION)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
