"""The portfolio files of J. E. Beasley's OR-Library."""

import re

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .notes import Notes
from .tables.blocks import Block
from .tables.cells import is_whole
from .tables.parsing import parse_block
from .tables.sheet import Sheet

_LAYOUT = (
    "An OR-Library file has the number of assets, then each asset's mean and standard deviation, "
    "then rows of i, j and correlation. For a file of expected returns, pass cov_path too."
)


def is_or_library(sheet: Sheet) -> bool:
    """Whether the first figures are a count alone on its row, and then a pair."""
    rows = [_filled(sheet, row) for row in _figure_rows(sheet, 50)[:2]]
    return [len(cells) for cells in rows] == [1, 2] and is_whole(rows[0][0])


def read_or_library(sheet: Sheet, decimal: str | None, notes: Notes) -> tuple[Array, Array]:
    first, *rows = _figure_rows(sheet, len(sheet.lines))
    count = int(_filled(sheet, first)[0])
    pairs = count * (count - 1) // 2
    if count < 1 or len(rows) <= count or len(rows) < count + pairs:
        raise InputError(f"{sheet.source} is too short for its {count} assets. {_LAYOUT}")
    table = parse_block(Block(sheet, [], [], np.array(rows)), decimal)
    values = table.numbers(list(range(len(table.columns))), notes).values
    values = np.pad(values, ((0, 0), (0, 2)), constant_values=np.nan)
    (mean, std), (i, j, correlation) = values[:count, :2].T, values[count:, :3].T
    is_wrong = (~np.isnan(values)).sum(axis=1) != np.where(np.arange(len(rows)) < count, 2, 3)
    is_wrong[:count] |= ~(std >= 0) | np.isnan(mean)
    is_asset = np.isin([i, j], np.arange(1, count + 1)).all(axis=0)
    is_wrong[count:] |= ~is_asset | ~(np.abs(correlation) <= 1) | ((i == j) & (correlation != 1))
    if not is_wrong.any():
        i, j = np.sort([i, j], axis=0).astype(int) - 1
        matrix = np.where(np.eye(count), 1.0, np.nan)
        matrix[i, j] = matrix[j, i] = correlation
        is_wrong[count:] = matrix[i, j] != correlation  # a pair given twice, with two values
    if is_wrong.any():
        raise InputError(f"{sheet.source}, row {table.rows[is_wrong.argmax()]} is wrong. {_LAYOUT}")
    if np.isnan(matrix).any():
        one, other = np.argwhere(np.isnan(matrix))[0] + 1
        raise InputError(f"{sheet.source} has no correlation for assets {one} and {other}. Add it.")
    return mean, matrix * np.outer(std, std)


def _figure_rows(sheet: Sheet, limit: int) -> list[int]:
    rows = range(min(limit, len(sheet.lines)))
    return [row for row in rows if re.match(r'["\s]*[-+−.,]*\d', sheet.lines[row])]


def _filled(sheet: Sheet, row: int) -> list[str]:
    return [cell for cell in sheet.cells(row) if cell]
