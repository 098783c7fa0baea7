"""The one form that text files and worksheets both take."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from ...arrays import Indices
from .lines import Lines

_T = TypeVar("_T", list[str], range, Indices)


@dataclass(frozen=True)
class Sheet:
    """Delimited lines, one for each row as the user's editor numbers them."""

    source: str  # for messages
    name: str
    stem: str  # the name, or the file's if the sheet was never given one
    lines: Lines
    separator: str
    spaced: bool = False  # it was separated by spaces, where an empty cell leaves no trace
    is_grid: bool = False  # a worksheet, where no cell can slip into another column

    def cells(self, row: int, most: int | None = None) -> list[str]:
        return split(self.lines[row], self.separator, most)


def split(line: str, separator: str, most: int | None = None) -> list[str]:
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            return [cell.strip() for cell in cells[:most]]
        except csv.Error:  # a stray quotation mark in a very long line
            pass
    return list(map(str.strip, line.split(separator, most or -1)[:most]))


def tabbed(cells: Iterable[str]) -> str:
    return "\t".join(
        '"' + cell.replace('"', '""') + '"' if '"' in cell or "\t" in cell else cell
        for cell in cells
    )


def spread(items: _T, count: int) -> _T:
    """About `count` items from first to last."""
    return items[:: max(1, len(items) // count)]
