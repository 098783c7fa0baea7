"""The lines of a text, kept as one run of bytes so that a million can be examined at once."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...arrays import Indices, Mask

_NEWLINE, _QUOTE = ord("\n"), ord('"')
_FIGURE_BYTES = b"0123456789.-/"


class Lines:
    """UTF-8 text in which every line ends with a newline."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._ends = np.flatnonzero(_codes(content) == _NEWLINE)
        self._starts = _starts(self._ends)

    @classmethod
    def of(cls, lines: Iterable[str]) -> "Lines":
        return cls("".join(line + "\n" for line in lines).encode())

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, row: int) -> str:
        return self._content[self._starts[row] : self._ends[row]].decode()

    def __iter__(self) -> Iterator[str]:
        return iter(self._content.decode().split("\n")[:-1])

    @cached_property
    def is_filled(self) -> Mask:
        return self._ends > self._starts

    def starting_with(self, characters: bytes, offset: int = 0) -> Mask:
        """The lines that have one of these at `offset`."""
        return _among(characters, _codes(self._content).take(self._starts + offset, mode="clip"))

    def joined(self, rows: Indices) -> bytes:
        """These lines, which are in order, as one text."""
        breaks = np.flatnonzero(np.diff(rows) != 1)
        starts, ends = self._starts[rows[np.r_[0, breaks + 1]]], self._ends[rows[np.r_[breaks, -1]]]
        return b"".join([self._content[a : b + 1] for a, b in zip(starts, ends, strict=True)])

    def changed(self, changes: Mapping[int, str]) -> "Lines":
        pieces, start = [], 0
        for row in sorted(changes):
            pieces += [self._content[start : self._starts[row]], changes[row].encode()]
            start = self._ends[row]
        return Lines(b"".join([*pieces, self._content[start:]])) if changes else self

    @cached_property
    def has_open_quote(self) -> Mask:
        """The lines with an odd number of quotation marks."""
        if _QUOTE not in self._content:
            return np.zeros(len(self), bool)
        outline, ends = self._outline
        return _per_line(np.flatnonzero(outline == _QUOTE), ends) % 2 == 1

    def widths(self, separator: str) -> Indices:
        """The number of cells on each line; it is unsure where a quotation is left open."""
        outline, ends = self._outline
        is_separator = outline == ord(separator)
        if _QUOTE in self._content:
            is_quote = outline == _QUOTE
            is_quote[ends[self.has_open_quote]] = True
            is_separator &= ~np.logical_xor.accumulate(is_quote)
        return _per_line(np.flatnonzero(is_separator), ends) + 1

    def has_outer_figure(self, separator: str) -> Mask:
        """The lines whose first or last cell is plainly a number or a date."""
        outline, ends = self._outline
        if len(bare := _codes(outline.tobytes().translate(None, b'": '))) < len(outline):
            outline, ends = bare, np.flatnonzero(bare == _NEWLINE)
        digits, edges = _FIGURE_BYTES[:10], separator.encode() + b"\n"
        is_first = self.starting_with(digits) | self.starting_with(digits, 1)
        is_last = _among(digits, _codes(self._content)[self._ends - 1])
        is_first &= _among(edges, outline[_starts(ends)]) & ~self.starting_with(edges)
        return is_first | (is_last & _among(edges, outline[ends - 1]))

    @cached_property
    def _outline(self) -> tuple[NDArray[np.uint8], Indices]:
        """What is left of the text without its figures, which is little, and its line ends."""
        outline = _codes(self._content.translate(None, _FIGURE_BYTES))
        return outline, np.flatnonzero(outline == _NEWLINE)


def _codes(content: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(content, np.uint8)


def _starts(ends: Indices) -> Indices:
    return np.r_[0, ends + 1][:-1]


def _among(characters: bytes, codes: NDArray[np.uint8]) -> Mask:
    table = np.zeros(256, bool)
    table[_codes(characters)] = True
    return table.take(codes)


def _per_line(positions: Indices, ends: Indices) -> Indices:
    return np.diff(np.searchsorted(positions, ends), prepend=0)
