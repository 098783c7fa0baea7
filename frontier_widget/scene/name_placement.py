"""Places names near their points, so that none collides, is struck through or leaves the plot."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import hypot
from unicodedata import east_asian_width

import numpy as np

from ..arrays import Array, Indices, Mask
from .naming import printable

# All lengths are in pixels, from the bottom left of the plot area.
Box = tuple[float, float, float, float]  # left, bottom, right, top
Pixel = tuple[float, float]
Leader = tuple[Pixel, Pixel]

UNIT_BOX: Box = (0.0, 0.0, 1.0, 1.0)
FONT_SIZE = 12.0
_LONGEST = 26  # letters
_LINE_HEIGHT = 7 / 6  # of the font size
_SPACING = 2.0  # between two names, and between a name and the edge
_MARKER_RADIUS = 5.0
_LINE_CLEARANCE = 3.5  # keeps a name off the dots on a line too
_CELL = 4.0  # of the grid on which lines are counted
_TRACE_STEP = 1 / 200  # of the plot area's side: well under a name's height at any usual size

# Beside a point: right first, then left, above, below and the diagonals.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1), (1, 1), (-1, -1)])
_GAPS = _SIDES * np.repeat([8.0, 6.0], 4)[:, None]
_FARTHEST_BESIDE = 9.0  # a name farther than this from its point has a leader
# At the end of a leader: every 22.5 degrees, on wider and wider circles.
_TURNS = np.exp(1j * np.pi / 8 * np.arange(16))
_HEADINGS = np.column_stack([_TURNS.real, _TURNS.imag])
_LEADERS = np.vstack([length * _HEADINGS for length in (17, 26, 38, 54, 76, 104)])
_LEADER_SIDES = np.tile((3 * _HEADINGS).clip(-1, 1), (len(_LEADERS) // len(_HEADINGS), 1))
_ALONG = np.linspace(0.3, 0.9, 4)[:, None, None, None]  # where a leader is tested for lines
_ATTEMPTS = 5
_HOPELESS = 1 / 3  # with a greater share of the names left over, another order will not help
# What a place costs, as so many pixels more of leader.
_CROSSING, _GRAZING, _STRIKING = 9.0, 60.0, 300.0


def shortened(name: str) -> str:
    name = " ".join(printable(name).split())
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"


@lru_cache(maxsize=1024)
def text_width(text: str, font_size: float = FONT_SIZE) -> float:
    """In pixels, erring on the wide side: the reader's font is not known here."""
    return font_size * sum(map(_letter_width, text))


def inside(pixels: Array, box: Box) -> Mask:
    x, y = pixels.T
    return (x >= box[0]) & (y >= box[1]) & (x <= box[2]) & (y <= box[3])


def traced(line: Array) -> Array:
    """Closely spaced points along a line, which is given in fractions of the plot area."""
    line = line.clip(-1, 2)  # what is far out of view needs few points
    steps = np.nan_to_num(np.hypot(*np.diff(line, axis=0).T))
    lengths = np.r_[0, steps.cumsum()]
    wanted = np.linspace(0, lengths[-1], int(lengths[-1] / _TRACE_STEP) + 2)
    return np.column_stack([np.interp(wanted, lengths, values) for values in line.T])


def place(
    names: Sequence[str],
    needed: int,
    anchors: Array,
    lines: Array,
    size: tuple[float, float],
    reserved: Sequence[Box] = (),
    font_size: float = FONT_SIZE,
) -> list[Pixel | None]:
    """The centre of each name, or None where there is no room. The first `needed` choose first.

    A name never touches another, a `reserved` box, an anchor or the edge. It stands beside its own
    anchor if it is clear of the `lines` there and cannot be taken for a neighbour's. Or else it
    stands farther off, for a `leader` to point from.
    """
    seen, ink = np.flatnonzero(inside(anchors, (0, 0, *size))).tolist(), _Ink(lines, size)
    groups = [[i for i in seen if i < needed], [i for i in seen if i >= needed]]
    attempts = []
    for _ in range(_ATTEMPTS):
        layout = _Layout(names, anchors, ink, size, reserved, font_size)
        for group, offer in product(groups, (layout.beside, layout.afar)):
            if waiting := [i for i in group if layout.centres[i] is None]:
                layout.choose(waiting, *offer(waiting))
        attempts.append(layout.centres)
        shut_in = [i for i in seen if layout.centres[i] is None]
        if not 0 < len(shut_in) <= len(seen) * _HOPELESS:
            break
        groups.insert(0, shut_in)  # the other names left them no way out, so they go first
    return min(attempts, key=lambda centres: centres.count(None))


def leader(name: str, anchor: Pixel, centre: Pixel, font_size: float = FONT_SIZE) -> Leader | None:
    """The line from the edge of a marker to its name, unless the name is beside it."""
    across, up = _half_size(name, font_size)
    return _leader(anchor, (centre[0] - across, centre[1] - up, centre[0] + across, centre[1] + up))


class _Layout:
    """The names placed so far. Arrays of candidates have a row a name and a column a place."""

    def __init__(
        self,
        names: Sequence[str],
        anchors: Array,
        ink: "_Ink",
        size: tuple[float, float],
        reserved: Sequence[Box],
        font_size: float,
    ) -> None:
        self.centres: list[Pixel | None] = [None] * len(names)
        self._half = np.array([_half_size(name, font_size) for name in names])[:, None]
        self._anchors, self._size, self._ink = anchors, np.array(size), ink
        self._boxes = list(reserved)
        self._leaders: list[Leader] = []

    def beside(self, rows: list[int]) -> tuple[Array, Array]:
        """Centres next to the anchors, and their costs: infinite for any fault."""
        half = self._half[rows]
        centres = self._anchors[rows, None] + _SIDES * half + _GAPS
        slides = _SIDES[:, 1] != 0  # a name above or below its point can move in from the edge
        margin = half[..., 0] + _SPACING
        centres[:, slides, 0] = centres[:, slides, 0].clip(margin, self._size[0] - margin)
        distances = self._distances(centres, half)
        nearest, own = distances.min(axis=2), distances[np.arange(len(rows)), :, rows]
        is_good = self._fits(centres, half, nearest) & (nearest >= own - 1)
        is_good &= self._ink.count(centres, half + _LINE_CLEARANCE) == 0
        return centres, np.where(is_good, 0.0, np.inf)

    def afar(self, rows: list[int]) -> tuple[Array, Array]:
        """Centres at the ends of leaders, and their costs."""
        half, anchors = self._half[rows], self._anchors[rows, None]
        centres = anchors + _LEADERS + _LEADER_SIDES * half
        crossed = self._ink.count(anchors + _ALONG * _LEADERS, np.full(2, _CELL)) > 0
        costs = np.hypot(*_LEADERS.T) + _CROSSING * crossed.sum(axis=0)
        costs += _GRAZING * self._grazed(rows)
        costs += _STRIKING * np.log2(1 + self._ink.count(centres, half + _LINE_CLEARANCE))
        fits = self._fits(centres, half, self._distances(centres, half).min(axis=2))
        return centres, np.where(fits, costs, np.inf)

    def choose(self, rows: list[int], centres: Array, costs: Array) -> None:
        """Give each name its cheapest place that is still free."""
        half, anchors = self._half[rows], self._anchors[rows].tolist()
        boxes = np.concatenate([centres - half, centres + half], axis=2)
        orders = np.argsort(costs, axis=1, kind="stable").tolist()
        counts = np.isfinite(costs).sum(axis=1).tolist()
        for i, row in enumerate(rows):
            for j in orders[i][: counts[i]]:
                if self._take(row, boxes[i, j].tolist(), anchors[i]):
                    break

    def _take(self, row: int, box: Box, anchor: Pixel) -> bool:
        """Put a name there, unless it or its leader would touch another."""
        if _touches(box, self._boxes) or any(_cuts(line, box) for line in self._leaders):
            return False
        if line := _leader(anchor, box):
            if any(_cuts(line, other) for other in self._boxes):
                return False
            self._leaders.append(line)
        self._boxes.append(box)
        self.centres[row] = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        return True

    def _distances(self, centres: Array, half: Array) -> Array:
        """From each candidate's box to every anchor."""
        gaps = np.abs(centres.T[:, None] - self._anchors.T[..., None, None]) - half.T[:, None]
        x, y = np.maximum(gaps, 0, out=gaps)
        return np.sqrt(x * x + y * y).T

    def _fits(self, centres: Array, half: Array, nearest: Array) -> Mask:
        is_within = (centres - half >= 1) & (centres + half <= self._size - 1)
        return is_within.all(axis=2) & (nearest >= _MARKER_RADIUS)

    def _grazed(self, rows: list[int]) -> Array:
        """How many other markers each leader passes through."""
        others = self._anchors - self._anchors[rows, None]
        along, aside = others @ _HEADINGS.T, others @ (_HEADINGS[:, ::-1] * [-1, 1]).T
        is_ahead = (along > _SPACING) & (np.abs(aside) < _MARKER_RADIUS)
        first = np.where(is_ahead, along, np.inf).min(axis=1)
        reach = np.hypot(*_LEADERS.T) + _MARKER_RADIUS
        return (np.tile(first, len(_LEADERS) // len(_HEADINGS)) < reach).astype(float)


class _Ink:
    """Counts points in many boxes at once, from a table of running sums over a grid."""

    def __init__(self, points: Array, size: tuple[float, float]) -> None:
        columns, rows = self._shape = int(size[0] / _CELL) + 2, int(size[1] / _CELL) + 2
        seen = points.compress(inside(points, (0, 0, *size)), axis=0)
        x, y = (seen / _CELL).astype(np.intp).T + 1
        sums = np.bincount(x * rows + y, minlength=columns * rows).reshape(columns, rows)
        self._sums = sums.cumsum(axis=0, out=sums).cumsum(axis=1, out=sums).ravel()

    def count(self, centres: Array, half: Array) -> Array:
        (columns, rows), sums = self._shape, self._sums
        x, y, across, up = centres[..., 0], centres[..., 1], half[..., 0], half[..., 1]
        left, right = rows * _cells(x, across, columns)
        bottom, top = _cells(y, up, rows)
        return sums[right + top] - sums[left + top] - sums[right + bottom] + sums[left + bottom]


def _cells(middle: Array, half: Array, count: int) -> Indices:
    """The lines of the grid that are nearest to both ends."""
    ends = np.array([middle - half, middle + half]) / _CELL + 0.5
    return np.minimum(np.maximum(ends, 0), count - 1).astype(np.intp)


def _half_size(name: str, font_size: float) -> Pixel:
    return text_width(name, font_size) / 2, _LINE_HEIGHT * font_size / 2


def _leader(anchor: Pixel, box: Box) -> Leader | None:
    x, y = anchor
    end = min(max(x, box[0]), box[2]), min(max(y, box[1]), box[3])
    length = hypot(end[0] - x, end[1] - y)
    if length <= _FARTHEST_BESIDE:
        return None
    across, up = (end[0] - x) / length, (end[1] - y) / length
    start, stop = _MARKER_RADIUS, length - _SPACING / 2
    return (x + start * across, y + start * up), (x + stop * across, y + stop * up)


def _touches(box: Box, others: Sequence[Box]) -> bool:
    left, bottom, right, top = box[0] - _SPACING, box[1], box[2] + _SPACING, box[3]
    for other in others:
        if left < other[2] and right > other[0] and bottom < other[3] and top > other[1]:
            return True
    return False


def _cuts(line: Leader, box: Box) -> bool:
    """Whether their bounds overlap and the box has corners on both sides of the line."""
    ((x0, y0), (x1, y1)), (left, bottom, right, top) = line, box
    if (x0 < left > x1) or (x0 > right < x1) or (y0 < bottom > y1) or (y0 > top < y1):
        return False
    sides = [
        (x - x0) * (y1 - y0) - (y - y0) * (x1 - x0) for x in (left, right) for y in (bottom, top)
    ]
    return min(sides) < 0 < max(sides)


def _letter_width(letter: str) -> float:
    """As a share of the font size."""
    if letter in " .,:;'!|iljtfrI()":
        return 0.38
    if letter in "mwMW%@…" or east_asian_width(letter) in "WF":
        return 1.0
    return 0.64 if letter.islower() or letter.isdigit() else 0.74
