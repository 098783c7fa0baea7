"""Finds headed lists of numbers, and square matrices, among the cells of a sheet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array, Mask
from ...errors import InputError
from ..tables.blocks import SUMMARY
from ..tables.cells import (
    UNSAVED,
    Kind,
    clean_name,
    decimal_evidence,
    kind_of,
    name_key,
    plain,
    to_number,
)
from ..tables.files import check_cells
from ..tables.sheet import Sheet
from ..tables.table import UNSAVED_REMEDY

Rank = Callable[[str], int | None]
_MIRRORED = 0.75  # the share of a matrix that must match its transpose
_MOST_CANDIDATES = 100
_HEADING_ROWS = 3  # over which one heading may be spread


class Vector(NamedTuple):
    """A headed column or row. `labels` has each of the lists of names beside it."""

    rank: int
    name: str  # the cell next to the numbers
    heading: str  # with the words above that
    values: Array
    has_sign: Mask  # cells that had a % sign, and have been divided by 100
    labels: list[list[str]]
    grid: "CellGrid"


class Square(NamedTuple):
    values: Array
    labels: list[str] | None
    source: str
    others: tuple[str, ...] = ()  # assets that the matrix has too


@dataclass(frozen=True, eq=False)
class CellGrid:
    source: str
    text: NDArray[np.object_]
    numbers: Array
    has_sign: Mask
    is_word: Mask

    @classmethod
    def of(cls, sheet: Sheet, decimal: str | None) -> "CellGrid":
        rows = [sheet.cells(row) for row in range(len(sheet.lines))]
        width = max(map(len, rows), default=0)
        check_cells(len(rows), width, sheet.source)
        # R and pandas print no heading over the row labels.
        is_bare = sheet.spaced or (len(rows) > 1 and len(rows[0]) == len(rows[1]) - 1)
        if is_bare and not sheet.is_grid:
            rows = [["", *row] if _is_short_header(row, width) else row for row in rows]
        padded = [row + [""] * (width - len(row)) for row in rows]
        distinct, codes = np.unique(np.array(padded, object), return_inverse=True)
        codes = codes.reshape(len(rows), width)
        if UNSAVED in distinct:
            raise InputError(f"{sheet.source} has formulas without values. {UNSAVED_REMEDY}")
        mark = decimal or decimal_evidence(distinct)[0] or ("," if sheet.separator == ";" else ".")
        numbers = np.array([to_number(plain(cell), mark) for cell in distinct], float)
        has_sign = np.array(["%" in plain(cell) for cell in distinct], bool) & ~np.isnan(numbers)
        numbers[has_sign] /= 100
        is_word = np.isnan(numbers) & [kind_of(cell) is not Kind.MISSING for cell in distinct]
        text = np.array(list(map(clean_name, distinct)), object)
        words = is_word[codes].sum(axis=0)
        if width and words[-1] > max(2, 2 * words[:-1].max(initial=0)):
            codes = np.roll(codes, 1, axis=1)  # names are looked for on the left
        return cls(sheet.source, text[codes], numbers[codes], has_sign[codes], is_word[codes])

    def transposed(self) -> "CellGrid":
        return CellGrid(self.source, self.text.T, self.numbers.T, self.has_sign.T, self.is_word.T)

    def vectors(self, rank: Rank) -> Iterator[Vector]:
        """The columns, then the rows, whose headings have a rank."""
        for grid in (self, self.transposed()):
            is_number = ~np.isnan(grid.numbers)
            for column in np.flatnonzero(is_number.sum(axis=0) > 1).tolist():
                filled = np.flatnonzero(is_number[:, column] | grid.is_word[:, column])
                is_first = is_number[filled[1:], column] & grid.is_word[filled[:-1], column]
                for above, first in zip(filled[:-1][is_first], filled[1:][is_first], strict=True):
                    if above and grid._is_misprint(above, column):
                        above -= 1
                    heading = grid._heading(above, column, rank)
                    if (found := rank(heading)) is not None:
                        rows, labels = grid._list(above, first, column)
                        if len(rows) > 1:
                            cells = grid.numbers[rows, column], grid.has_sign[rows, column]
                            yield Vector(
                                found, grid.text[above, column], heading, *cells, labels, self
                            )

    def square_by_names(self, assets: list[str]) -> Square | None:
        """The cells where rows and columns named as the assets cross. One of each may be absent."""
        position = {name_key(name): i for i, name in enumerate(assets)}
        asset = np.array([position.get(name_key(cell), -1) for cell in self.text.flat])
        asset = asset.reshape(self.text.shape)
        least = max(len(assets) - 1, 2)
        for top in np.flatnonzero([len(set(row) - {-1}) >= least for row in asset.tolist()]):
            columns = _first_of_each(asset[top])
            below = asset[top + 1 :, : columns[0]].max(axis=1, initial=-1)
            if len(rows := _first_of_each(below)) >= least:
                values = np.full((len(assets), len(assets)), np.nan)
                cells = self.numbers[np.ix_(top + 1 + rows, columns)]
                values[np.ix_(below[rows], asset[top, columns])] = cells
                if len(columns) == len(assets) or np.isnan(np.diag(values)).all():
                    beside = set(self.text[top + 1 :, : columns[0]].flat)
                    is_other = self.is_word[top] & (asset[top] < 0)
                    others = tuple(name for name in self.text[top, is_other] if name in beside)
                    return Square(values, assets, self.source, others)
        return None

    @cached_property
    def square_by_diagonal(self) -> Square | None:
        """The largest block with 1, or 100, all down its diagonal, and nothing larger."""
        is_number = ~np.isnan(self.numbers)
        rows, columns = np.flatnonzero(is_number.any(axis=1)), np.flatnonzero(is_number.any(axis=0))
        numbers, found = self.numbers[np.ix_(rows, columns)], []
        for one in (1, 100):
            run = np.pad(numbers == one, (0, 1)).astype(int)  # of ones, down and to the right
            for row in reversed(range(len(rows))):
                run[row, :-1] *= run[row + 1, 1:] + 1
            for top, left in np.argwhere((run == run.max()) | (run == run.max() - 1))[
                :_MOST_CANDIDATES
            ]:
                count = run[top, left]
                block = numbers[top : top + count, left : left + count]
                # A misprint is named later; a row of column numbers is not part of the matrix.
                is_mirrored = (
                    np.isnan(block + block.T) | (block == block.T) | (block * block.T == 0)
                )
                if count > 1 and is_mirrored.mean() > _MIRRORED and not (block == one).all():
                    found.append((count, is_mirrored.mean(), top, left))
        if not found:
            return None
        count, _, top, left = max(found, key=lambda block: block[:2])
        rows, columns = rows[top : top + count], columns[left : left + count]
        labels = self._labels(rows, columns[0]) or self.transposed()._labels(columns, rows[0])
        return Square(
            self.numbers[np.ix_(rows, columns)], labels[0] if labels else None, self.source
        )

    def _is_misprint(self, row: int, column: int) -> bool:
        """Whether a word under a heading stands among an asset's numbers."""
        is_named = self.is_word[row, :column].any()
        return bool(
            is_named and self.is_word[row - 1, column] and (self.numbers[row] % 1 > 0).any()
        )

    def _heading(self, row: int, column: int, rank: Rank) -> str:
        """The words above a column. A group's name counts only for a heading that needs it."""
        rows = range(row, max(row - _HEADING_ROWS, -1), -1)
        words = [self.text[r, column] for r in takewhile(lambda r: self.is_word[r, column], rows)]
        heading = " ".join(reversed(words))
        is_beside_group = len(words) == 1 and row > 0 and self.is_word[row - 1].sum() > 1
        if rank(heading) is None and is_beside_group and any(map(str.isdigit, heading)):
            groups = self.text[row - 1, :column][self.is_word[row - 1, :column]]
            return " ".join([*groups[-1:], heading])  # such as Return, merged over 5 yr and 10 yr
        return heading

    def _list(self, above: int, first: int, column: int) -> tuple[list[int], list[list[str]]]:
        """The rows under a heading, passing over sections' titles. `first` has the first number."""
        is_named = self.is_word[first, :column].any()
        rows, seen = list[int](), set[tuple[str, ...]]()
        for row in range(above + 1 if is_named else first, len(self.text)):
            name = tuple(self.text[row, :column][self.is_word[row, :column]])
            if row < first and not name:
                continue
            if self.is_word[row, column] and (not name or self.is_word[row, column + 1 :].any()):
                break  # the header of another table
            if np.isnan(self.numbers[row]).all():
                if is_named:
                    continue
                break
            if is_named and (not name or name in seen):
                break
            seen.add(name)
            rows.append(row)
        while len(rows) > 2 and (
            np.isnan(self.numbers[rows[-1], column]) or _is_total(self.text[rows[-1], :column])
        ):
            rows.pop()
        return rows, self._labels(np.array(rows), column)

    def _labels(self, rows: NDArray[np.intp], before: int) -> list[list[str]]:
        """The columns that name each of these rows differently, words before numbers."""
        words, codes = [], []
        for column in reversed(range(before)):
            names = self.text[rows, column].tolist()
            if "" in names or len(set(names)) < len(names):
                continue
            if np.isnan(self.numbers[rows, column]).any():
                words.append(names)
            elif all(name.isdecimal() and len(name) > 3 for name in names):  # tickers, as in Asia
                codes.append(names)
        return words + codes


def _is_short_header(cells: list[str], width: int) -> bool:
    return len(cells) == width - 1 > 1 and all(kind_of(cell) is Kind.WORD for cell in cells)


def _is_total(cells: NDArray[np.object_]) -> bool:
    return any(SUMMARY.fullmatch(cell) for cell in cells)


def _first_of_each(assets: NDArray[np.intp]) -> NDArray[np.intp]:
    found, positions = np.unique(assets, return_index=True)
    return np.sort(positions[found >= 0])
