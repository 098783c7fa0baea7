"""Finds a place where a legend hides nothing."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..scene.layers import Layer
from ..scene.name_placement import Box, inside, text_width, traced
from ..scene.scene import Scene, Size
from .paper import SMALL_PIXELS

# In pixels.
ICON_WIDTH = 50.0  # of an entry's icon, with the space on both sides
ROW_HEIGHT = 16.0
_INSET = 4.0  # from the axes
_CLEARANCE = 7.0  # from the centre of a marker
# As shares of the room to spare: the corners first, where a frontier leaves most, then the edges.
_PLACES = ((1, 0), (0, 1), (1, 1), (0, 0), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5))


def best_place(legend: Size, plot: Size, ink: Array) -> tuple[Box, bool]:
    """Where a legend of this size hides the fewest points of `ink`, and whether it hides none."""
    spare = np.subtract(plot, legend) - 2 * _INSET
    corners = _INSET + np.array(_PLACES) * spare
    boxes = np.hstack([corners, corners + legend])
    hidden = [inside(ink, box + _CLEARANCE * np.array([-1, -1, 1, 1])).sum() for box in boxes]
    best = int(np.argmin(hidden))
    return tuple(boxes[best].tolist()), bool(hidden[best] == 0 and spare.min() >= 0)


def scene_ink(scene: Scene) -> Array:
    """Pixels on everything that the scene draws."""
    parts = [np.empty((0, 2))]
    for layer in scene.layers:
        points = scene.fixed.fractions(layer.points)
        parts.append(points if layer.is_markers or not len(layer) else traced(points))
    return np.vstack(parts) * scene.size


def legend_size(entries: Sequence[Layer], columns: int = 1) -> Size:
    """An estimate in pixels, on the large side."""
    lines = [entry.title.split("\n") for entry in entries]
    widest = max(text_width(line, SMALL_PIXELS) for title in lines for line in title)
    rows = [lines[start : start + columns] for start in range(0, len(lines), columns)]
    height = ROW_HEIGHT * sum(max(map(len, row)) for row in rows) + 2 * _INSET
    return columns * (ICON_WIDTH + widest), height


def columns_in(width: float, entries: Sequence[Layer]) -> int:
    """How many columns a legend below the plot should have: no more than its fewest rows need."""
    most = max(int(width // legend_size(entries)[0]), 1)
    rows = -(-len(entries) // most)
    return -(-len(entries) // rows)
