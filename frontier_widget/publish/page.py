"""The layout of a printed figure, for matplotlib and pgfplots alike."""

from math import sqrt

import numpy as np

from ..scene import name_placement
from ..scene.scene import Scene, Size

PIXELS_PER_INCH = 96
POINTS_PER_PIXEL = 72 / PIXELS_PER_INCH
_AREA = 20 * PIXELS_PER_INCH**2  # five inches by four, whatever the shape


def printed_size(aspect_ratio: float) -> Size:
    return sqrt(_AREA * aspect_ratio), sqrt(_AREA / aspect_ratio)


def legend_corner(scene: Scene) -> tuple[str, name_placement.Box]:
    """The corner where the legend hides least, and the room that it needs there."""
    titles = [layer.title for layer in scene.fixed.legend]
    width = 56 + max(map(name_placement.text_width, titles), default=0)
    height = 14 + 19 * len(titles)
    right, top = scene.size
    corners = {
        "lower right": (right - width, 0, right, height),
        "upper left": (0, top - height, width, top),
        "upper right": (right - width, top - height, right, top),
        "lower left": (0, 0, width, height),
    }
    markers = [scene.fixed.fractions(layer.points) for layer in scene.layers if not layer.is_line]
    ink = np.vstack([scene.fixed.traces, *markers * 4]) * scene.size
    best = min(
        corners, key=lambda corner: np.count_nonzero(name_placement.inside(ink, corners[corner]))
    )
    return best, corners[best]
