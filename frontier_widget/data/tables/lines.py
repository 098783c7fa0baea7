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
        self._ends = _line_ends(content)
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
        if not offset:
            return _among(characters, self._first_codes)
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
        quotes = self._outline.translate(None, _all_but(b'"\n'))
        return np.diff(_line_ends(quotes), prepend=-1) % 2 == 0  # counting the newline

    def widths(self, separator: str) -> Indices:
        """The number of cells on each line; it is unsure where a quotation is left open."""
        marks = self._outline.translate(None, _all_but(separator.encode() + b'"\n'))
        if _QUOTE not in marks:
            return np.diff(_line_ends(marks), prepend=-1)
        codes, ends = _codes(marks), _line_ends(marks)
        is_quote = codes == _QUOTE
        is_quote[ends[self.has_open_quote]] = True
        is_separator = (codes == ord(separator)) & ~np.logical_xor.accumulate(is_quote)
        return np.diff(is_separator.cumsum()[ends], prepend=0) + 1

    def has_outer_figure(self, separator: str) -> Mask:
        """The lines whose first or last cell is plainly a number or a date."""
        outline = self._outline.translate(None, b'": ')
        codes, ends = _codes(outline), _line_ends(outline)
        digits, edges = _FIGURE_BYTES[:10], separator.encode() + b"\n"
        is_first = _among(edges, codes[_starts(ends)]) & self.starting_with(digits + b'"')
        if _QUOTE in self._outline:
            is_first &= self.starting_with(digits, 1) | self.starting_with(digits)
        if is_first[1:].all():
            return is_first
        is_last = _among(digits, _codes(self._content)[self._ends - 1])
        return is_first | (is_last & _among(edges, codes[ends - 1]))

    @cached_property
    def _outline(self) -> bytes:
        """What is left of the text without its figures, which is little."""
        return self._content.translate(None, _FIGURE_BYTES)

    @cached_property
    def _first_codes(self) -> NDArray[np.uint8]:
        return _codes(self._content)[self._starts]


def _codes(content: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(content, np.uint8)


def _starts(ends: Indices) -> Indices:
    return np.r_[0, ends + 1][:-1]


def _among(characters: bytes, codes: NDArray[np.uint8]) -> Mask:
    table = bytes(code in characters for code in range(256))
    return np.frombuffer(codes.tobytes().translate(table), bool).copy()


def _line_ends(content: bytes) -> Indices:
    return np.flatnonzero(_codes(content) == _NEWLINE)


def _all_but(characters: bytes) -> bytes:
    return bytes(range(256)).translate(None, characters)
