"""Finds the tables in a sheet, among titles, notes and footers."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Indices
from ...errors import InputError
from .cells import FIGURES, SPREADSHEET_ERROR, Kind, is_whole, kind_of, name_key, shape_of
from .sheet import Sheet, split, spread

_BLANK, _TEXT, _RECORD = range(3)
SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|average|avg|mean|median|std|stdev|min|max|count)\W*",
    re.I,
)
SAMPLE_WIDTH = 60  # cells, which show what a row is as well as thousands do
_TOP = 100  # rows, which hold any header and so are never judged in bulk
_ROW_HEADINGS = ("", "date", "dates", "datum", "time", "month", "year", "asset", "ticker")


@dataclass(frozen=True)
class Block:
    """Where one table lies in a sheet. Rows count from 0."""

    sheet: Sheet
    titles: list[str]
    head: list[list[str]]
    rows: Indices

    def sample(self, count: int = 40, most: int | None = None) -> list[list[str]]:
        return [self.sheet.cells(row, most) for row in spread(self.rows, count)]


def find_blocks(sheet: Sheet) -> list[Block]:
    kinds = _row_kinds(sheet)
    blocks, start = [], 0
    for run in _runs(sheet, kinds):
        rows = _trimmed(sheet, kinds, run)
        if len(rows):
            above = [row for row in range(start, rows[0]) if kinds[row] != _BLANK]
            blocks.append(Block(sheet, *_titles_and_head(sheet, above, rows), rows))
            start = rows[-1] + 1
    return blocks


def _row_kinds(sheet: Sheet) -> Indices:
    mark = re.escape(sheet.separator)
    # Most rows show at a glance that they hold a figure: a date or a number among plain cells.
    figure = rf'(?:\d{{4}}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{{4}}|-?\d+(?:[.,]\d+)?)(?:"?{mark}|$)'
    is_plainly_record = re.compile(rf'"?{figure}|(?:[^"{mark}]*+{mark}){{1,9}}? *{figure}').match

    def kind(row: int) -> int:
        cells = set(split(shape_of(sheet.lines[row]), sheet.separator)) - {""}
        if any(kind_of(cell) in FIGURES for cell in cells):
            return _RECORD
        if any(kind_of(cell) is Kind.WORD for cell in cells):
            return _TEXT
        return _RECORD if cells else _BLANK

    is_record = sheet.lines.has_outer_figure(sheet.separator)
    is_record[:_TOP] = False
    kinds = np.where(sheet.lines.is_filled, _RECORD, _BLANK)
    for row in np.flatnonzero(sheet.lines.is_filled & ~is_record).tolist():
        if not is_plainly_record(sheet.lines[row]):
            kinds[row] = kind(row)
    return kinds


def _runs(sheet: Sheet, kinds: Indices) -> list[Indices]:
    """The rows of each table. Text that starts no new table stays in, to be named as a fault."""
    records = np.flatnonzero(kinds == _RECORD)
    if not len(records):
        return []
    breaks = np.unique(np.searchsorted(records, np.flatnonzero(kinds == _TEXT)))
    pieces = np.split(records, breaks[(breaks > 0) & (breaks < len(records))])
    runs = [[pieces[0]]]
    header = [_filled(sheet.cells(row)) for row in np.flatnonzero(kinds[: records[0]])[-3:]]
    for before, piece in pairwise(pieces):
        gap = np.arange(before[-1] + 1, piece[0])
        text = gap[kinds[gap] == _TEXT]
        lines = [_filled(sheet.cells(row)) for row in text]
        is_wide = [len(cells) > 1 for cells in lines]
        is_narrow = len(_filled(sheet.cells(piece[0]))) <= 2
        set_apart = text[0] > gap[0] or (len(lines) > 1 and not is_wide[0])
        restarts = sheet.cells(piece[0])[0] == sheet.cells(runs[-1][0][0])[0]
        if lines == header[-len(lines) :] and all(is_wide) and not (restarts and set_apart):
            runs[-1].append(piece)  # the header again, as on a new page
        elif set_apart and (any(is_wide) or (is_narrow and len(lines) > 1)):
            runs.append([piece])
            header = lines
        else:
            runs[-1] += [text, piece]
    return [np.concatenate(run) for run in runs]


def _trimmed(sheet: Sheet, kinds: Indices, run: Indices) -> Indices:
    """Without the rows at either end that hold figures but are no data: details, totals, names."""
    middle = run[len(run) // 4 :]
    sample = [sheet.cells(row, SAMPLE_WIDTH) for row in spread(middle, 30) if kinds[row] == _RECORD]
    lead = min(next((i for i, cell in enumerate(cells) if cell), 0) for cells in sample)
    firsts = [cells[lead] for cells in sample if len(cells) > lead]
    labelled = 2 * sum(kind_of(cell) is Kind.WORD for cell in firsts) > len(firsts)
    keyed = 2 * sum(kind_of(c) is Kind.DATE or is_whole(c) for c in firsts) > len(firsts)
    usual = Counter(map(_count_figures, sample)).most_common(1)[0][0]
    extent = Counter(map(_extent, sample)).most_common(1)[0][0]

    def is_aside(row: int, at_top: bool) -> bool:
        cells = [*sheet.cells(row, SAMPLE_WIDTH), *[""] * (lead + 1)]
        first, rest = cells[lead], _filled(cells[lead + 1 :])
        numbers = [cell for cell in rest if kind_of(cell) is Kind.NUMBER]
        are_names = all(map(is_whole, numbers)) and len(set(rest)) == len(rest)
        if not any(kind_of(cell) in FIGURES for cell in sheet.cells(row)):
            return True
        if not first:
            return at_top and are_names and (labelled or keyed) and all(firsts[1:])
        if kind_of(first) is not Kind.WORD or first[0].isdigit():
            return False
        is_short = 2 * _count_figures(cells) <= usual or _extent(cells) < extent
        if labelled:
            return is_short and are_names and _extent(cells) < extent
        return keyed or is_short or (are_names if at_top else bool(SUMMARY.fullmatch(first)))

    start, stop = 0, len(run)
    for position, row in enumerate(run[:30]):  # details that run straight into the header
        cells = sheet.cells(row)
        if kinds[row] == _TEXT and _extent(cells) >= max(extent, 2):
            start = position
        elif _extent(cells) >= extent and (labelled or not _is_caption(cells[lead])):
            break
    while start < stop and is_aside(run[start], at_top=True):
        start += 1
    while start < stop and is_aside(run[stop - 1], at_top=False):
        stop -= 1
    return run[start:stop]


def _titles_and_head(
    sheet: Sheet, above: list[int], rows: Indices
) -> tuple[list[str], list[list[str]]]:
    """Splits the text above a table into titles, and header rows aligned with its columns."""
    sample = [sheet.cells(row) for row in spread(rows, 40)]
    width = max(map(_extent, sample))
    has_labels = all(is_whole(row[0]) or kind_of(row[0]) is not Kind.NUMBER for row in sample)
    head: list[list[str]] = []
    found = False
    while above and len(head) < 12:
        cells = sheet.cells(above[-1])
        is_heading = name_key(cells[0]) in _ROW_HEADINGS
        if has_labels and len(cells) == width - 1 and not is_heading and (width > 2 or not found):
            cells = ["", *cells]  # R and pandas print no heading over the row labels
        if sheet.spaced and 1 < len(cells) != width:
            if is_heading and not found:
                raise InputError(
                    f"{sheet.source}, row {above[-1] + 1} has {len(cells)} names for {width} "
                    "columns. Put names with spaces in quotation marks."
                )
            break
        is_wide = _extent(cells) > 1 or width == 1
        is_under_header = len(above) > 1 and _extent(sheet.cells(above[-2])) >= max(width - 1, 2)
        is_title = not is_wide and (found or not (is_heading or is_under_header))
        if is_title or (found and width == 1):
            break
        head.insert(0, cells)
        found |= is_wide
        row = above.pop()
        if found and above and above[-1] != row - 1:
            break
    return [" ".join(_filled(sheet.cells(row))) for row in above], head


def _is_caption(cell: str) -> bool:
    """A word, or the error that an add-in's formula leaves at the top of its output."""
    return kind_of(cell) is Kind.WORD or bool(SPREADSHEET_ERROR.fullmatch(cell))


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _extent(cells: list[str]) -> int:
    """The number of cells up to the last that is filled."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def _count_figures(cells: list[str]) -> int:
    return sum(kind_of(cell) in FIGURES for cell in cells)
