"""From a block of lines, or a DataFrame, to a table."""

import csv
import re
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from . import cells
from .blocks import SAMPLE_WIDTH, Block
from .cells import Kind, clean_name, kind_of
from .columns import as_column, frame_columns, read_columns
from .files import check_cells
from .sheet import Sheet, split
from .table import UNSAVED_REMEDY, Table

_SAMPLE_CHARACTERS = 8000
_LEADING_ZERO = re.compile(r"0\d[\d.]*")


def parse_block(block: Block, decimal: str | None) -> Table:
    """pandas parses the columns of plain numbers; it leaves any other as text."""
    sheet, rows = block.sheet, block.rows
    sample = block.sample(max(5, _SAMPLE_CHARACTERS // len(sheet.lines[rows[0]])))
    widths = sheet.lines.widths(sheet.separator)[rows]
    for position in np.flatnonzero(sheet.lines.has_open_quote[rows]):
        widths[position] = _quoted_width(sheet.lines[rows[position]], sheet, rows[position])
    width = int(widths.max())
    check_cells(len(rows), width, sheet.source)
    decimal = decimal or _decimal(block, sample)
    text = _text_columns(sample[:: max(1, len(sample) // 20)])
    missing: Any = cells.COMMON_MISSING
    if any(any(kind_of(row[c]) is Kind.WORD for row in sample if c < len(row)) for c in text):
        missing = {c: () if c in text else missing for c in range(width)}  # NA is also a ticker
    mark = decimal if decimal != sheet.separator else "\x01"
    columns = read_columns(sheet, rows, width, dtype=text or None, decimal=mark, na_values=missing)
    width = max([width, *map(len, block.head)])
    columns += [np.full(len(rows), np.nan)] * (width - len(columns))
    head = [[*map(clean_name, row), *[""] * (width - len(row))] for row in block.head]
    table = Table(sheet.source, block.titles, head, columns, rows + 1, decimal, sheet.spaced)
    if not sheet.is_grid:
        return replace(table, widths=widths)
    return _without_unsaved(table) if cells.UNSAVED.encode() in sheet.lines.joined(rows) else table


def _without_unsaved(table: Table) -> Table:
    """Formulas with no values are refused, unless they are a whole column beside real data."""
    columns, unsaved = list(table.columns), {}
    for column in range(len(columns)):
        labels = table.labels(column)
        if (is_unsaved := labels == cells.UNSAVED).any():
            unsaved[column] = int(is_unsaved.argmax())
            if column == 0 or (labels[~is_unsaved] != "").any():
                break
            columns[column] = np.full(len(labels), np.nan)
    else:
        rest = replace(table, columns=columns, unsaved=tuple(unsaved))
        if not unsaved or Kind.NUMBER in map(rest.kind, range(len(columns))):
            return rest
    column = max(unsaved)
    raise InputError(
        f"{table.where(unsaved[column], column)} is a formula that was saved without its value. "
        + UNSAVED_REMEDY
    )


def _quoted_width(line: str, sheet: Sheet, row: int) -> int:
    """A cell added at the end is swallowed by a quotation that is never closed."""
    lines = [line + sheet.separator + "end"]
    with suppress(csv.Error):
        *found, last = next(csv.reader(lines, delimiter=sheet.separator, skipinitialspace=True))
        if last == "end":
            return len(found)
    raise InputError(f"{sheet.source}, row {row + 1} opens a quotation mark. Close or remove it.")


def _text_columns(sample: list[list[str]]) -> dict[int, str]:
    """The types of the columns of labels. Categories are quick, but read the ticker 0005 as 5."""
    types = {}
    for column, values in enumerate(zip_longest(*sample, fillvalue="")):
        if any(map(_LEADING_ZERO.fullmatch, values)):
            types[column] = "object"
        elif Kind.NUMBER not in map(kind_of, values) and set(map(kind_of, values)) - {Kind.MISSING}:
            types[column] = "category"
    return types


def _decimal(block: Block, sample: list[list[str]]) -> str:
    sheet = block.sheet
    mark, doubtful = cells.decimal_evidence(
        cell for row in sample for cell in row[1:SAMPLE_WIDTH] or row
    )
    if mark is None:
        text = sheet.lines.joined(block.rows).decode()
        if sheet.separator == "," and '"' not in text:
            return "."
        # One cell anywhere may settle it.
        rows = (split(line, sheet.separator) for line in set(cells.shape_of(text).split("\n")))
        mark, shape = cells.decimal_evidence({cell for row in rows for cell in row})
        doubtful = doubtful or shape
    if mark or not doubtful:
        return mark or "."
    # 1.234 alone is a decimal, unless semicolons or a 987 in its column suggest thousands.
    beside_whole = any(
        any(map(cells.is_whole, column)) and any("." in cell for cell in column)
        for column in zip(*sample, strict=False)
    )
    if "," in doubtful or sheet.separator == ";" or (beside_whole and sheet.separator != ","):
        raise _doubtful_mark(sheet.source, doubtful)
    return "."


def frame_table(frame: pd.DataFrame, decimal: str | None, source: str = "the DataFrame") -> Table:
    """A DataFrame as a table, its index first."""
    index = frame.index
    levels = [index.get_level_values(n) for n in range(index.nlevels)]
    levels = [] if isinstance(index, pd.RangeIndex) and index.start < 1000 else levels
    columns = [*map(as_column, levels), *frame_columns(frame)]
    head = [
        [""] * len(levels) + [clean_name(name) for name in frame.columns.get_level_values(n)]
        for n in range(frame.columns.nlevels)
    ]
    head[-1][: len(levels)] = ["" if level.name is None else str(level.name) for level in levels]
    text = (
        cell for c in columns if c.dtype.kind == "O" for cell in c[:500] if isinstance(cell, str)
    )
    mark, doubtful = (decimal, None) if decimal else cells.decimal_evidence(text)
    if mark is None and doubtful and "," in doubtful:
        raise _doubtful_mark(source, doubtful)
    head = [] if isinstance(frame.columns, pd.RangeIndex) else head
    return Table(source, [], head, columns, np.arange(len(frame)) + 1, mark or ".")


def _doubtful_mark(source: str, cell: str) -> InputError:
    return InputError(
        f"In {source}, the mark in {cell!r} could be a decimal mark or separate thousands. "
        'Pass decimal="." or decimal=",".'
    )
