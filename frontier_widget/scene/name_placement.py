"""Places names beside their points, so that none collides or leaves the plot."""

from collections.abc import Sequence
from functools import lru_cache
from unicodedata import east_asian_width

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array

Box = tuple[float, float, float, float]  # left, bottom, right, top in pixels

FONT_SIZE = 12.0
_HEIGHT = 14.0
_LONGEST = 26
_CROWD = 12  # among more names than this, one that is badly placed is better left out
# Right first, then left, above, below and the diagonals; then the same a little farther out.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1), (1, 1), (-1, -1)] * 2)
_GAPS = np.repeat([8.0, 6.0, 14.0, 11.0], 4)[:, None]


def shortened(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"


@lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    """In pixels, erring on the wide side: the reader's font is not known here."""
    return FONT_SIZE * sum(map(_letter_width, text))


def inside(pixels: Array, box: Box) -> NDArray[np.bool_]:
    x, y = pixels.T
    return (x >= box[0]) & (y >= box[1]) & (x <= box[2]) & (y <= box[3])


def place(
    names: Sequence[str],
    needed: int,
    anchors: Array,
    lines: Array,
    size: tuple[float, float],
    reserved: Sequence[Box] = (),
) -> list[tuple[float, float] | None]:
    """The centre of each name, or None where there is no room. Earlier names choose first.

    A name never touches another, a `reserved` box or the edge. It keeps off the `anchors`, and then
    off the `lines`, if it can; past the first `needed`, it is dropped rather than hide an anchor.
    Points are rows of pixels from the bottom left.
    """
    half = np.array([(text_width(name) / 2, _HEIGHT / 2) for name in names])[:, None]
    centres = anchors[:, None] + _SIDES * (half + _GAPS)
    slides = _SIDES[:, 1] != 0  # a name above or below its point can move in from the edge
    centres[:, slides, 0] = centres[:, slides, 0].clip(half[..., 0] + 2, size[0] - half[..., 0] - 2)
    low, high = centres - half, centres + half
    fits = np.all((low >= 1) & (high <= np.subtract(size, 1)), axis=2)
    fits &= inside(anchors, (0, 0, *size))[:, None]
    outside = (np.abs(centres[:, :, None] - anchors) - half[:, :, None]).clip(min=0)
    distance = np.hypot(outside[..., 0], outside[..., 1])  # from each box to each anchor
    hidden = (distance < 5).sum(axis=2)
    misleads = distance.min(axis=2) < distance.diagonal(axis1=0, axis2=2).T - 1
    fits[needed:] &= hidden[needed:] == 0
    fits[needed:, len(_SIDES) // 2 :] = False  # from afar, it could be taken for a neighbour's
    crossed = _covered(low - 3, high + 3, lines)
    if len(names) > _CROWD:
        fits[needed:] &= (crossed[needed:] == 0) & ~misleads[needed:]
    harm = 20 * hidden + 10 * misleads + crossed
    preference = np.argsort(harm, axis=1, kind="stable").tolist()

    taken, found = list(reserved), []
    boxes = np.concatenate([low, high], axis=2)
    for i, order in enumerate(preference):
        free = (j for j in order if fits[i, j] and not _touches(boxes[i, j].tolist(), taken))
        side = next(free, None)
        found.append(None if side is None else tuple(centres[i, side].tolist()))
        if side is not None:
            taken.append(boxes[i, side].tolist())
    return found


def _covered(low: Array, high: Array, points: Array) -> Array:
    """How many points lie in each box."""
    x, y = np.ascontiguousarray(points.T)
    across = (low[..., :1] < x) & (x < high[..., :1])
    return np.count_nonzero(across & (low[..., 1:] < y) & (y < high[..., 1:]), axis=2)


def _touches(box: Box, others: Sequence[Box]) -> bool:
    left, bottom, right, top = box
    return any(left < r + 2 and right > lo - 2 and bottom < t and top > b for lo, b, r, t in others)


def _letter_width(letter: str) -> float:
    if letter in " .,:;'!|iljtfrI()":
        return 0.38
    if letter in "mwMW%@…" or east_asian_width(letter) in "WF":
        return 1.0
    return 0.64 if letter.islower() or letter.isdigit() else 0.78
