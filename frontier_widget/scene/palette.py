"""The colours of the widget and of print. Each reads on white and on a dark theme."""

from collections.abc import Iterable

INK = "#222222"  # on screen, the theme's text colour takes its place
PAPER = "#ffffff"  # and the theme's background takes this one's
GREY = "#9aa0a6"
POOLED = GREY + "80"  # fainter, so that many small holdings do not outweigh the named ones

# Okabe and Ito's hues, then four of Paul Tol's: both sets are made for colour-blind readers.
BLUE, ORANGE, GREEN, PINK = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
SKY, VERMILION = "#56b4e9", "#d55e00"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, "#ddcc77", "#aa4499", "#ffaabb", "#999933")


def next_color(taken: Iterable[str]) -> str:
    """The first of the colours that are least in use."""
    return min(SERIES, key=list(taken).count)
