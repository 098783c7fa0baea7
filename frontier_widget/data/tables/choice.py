"""The tables in a file, and which of them to read."""

import numbers
import re
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..writing import FilePath
from .blocks import SAMPLE_WIDTH, Block, find_blocks
from .cells import Kind, is_whole, kind_of, name_key
from .columnar import read_frame
from .decoding import to_utf8
from .delimited import text_sheet
from .files import WORKBOOKS, read_parts
from .parsing import parse_block
from .sheet import Sheet
from .table import Table
from .workbooks import frame_sheet, workbook_sheets

_UNNAMED = re.compile(r"(Sheet|Tabelle|Feuil|Hoja|Foglio|Blad|Planilha|Arkusz|Лист) ?1?")


@dataclass(frozen=True, eq=False)
class Entry:
    """A table that the user can pick by name or number. A sheet of notes has no block."""

    name: str
    sheet: Sheet
    block: Block | None

    @property
    def is_details(self) -> bool:
        return self.block is None or _is_details(self.block)

    def table(self, decimal: str | None) -> Table:
        assert self.block is not None
        return parse_block(self.block, decimal)

    @property
    def header(self) -> list[str]:
        rows = self.block.head[-1:] if self.block else []
        return [name_key(cell) for row in rows for cell in row]


def read_sheets(
    path: FilePath, decimal: str | None, encoding: str | None, notes: Notes
) -> list[Sheet]:
    if decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}.')
    sheets = []
    for part in read_parts(path):
        if not part.content.startswith(WORKBOOKS):
            sheets.append(text_sheet(part, to_utf8(part, encoding, notes), decimal))
            continue
        for sheet in workbook_sheets(part):
            is_unnamed = _UNNAMED.fullmatch(sheet.name)
            sheets.append(replace(sheet, stem=part.stem) if is_unnamed else sheet)
    if not sheets:
        raise InputError(f"{path} has no visible worksheet. Unhide the one with the data.")
    return sheets


def item_sheets(
    item: Path | pd.DataFrame, decimal: str | None, encoding: str | None, notes: Notes
) -> list[Sheet]:
    """As `read_sheets`, but a DataFrame or a Parquet file is made a sheet too."""
    if isinstance(item, pd.DataFrame):
        return [frame_sheet(item, "the DataFrame")]
    if (frame := read_frame(item)) is not None:
        return [frame_sheet(frame, item.name)]
    return read_sheets(item, decimal, encoding, notes)


def list_tables(sheets: list[Sheet]) -> list[Entry]:
    entries = []
    for sheet in sheets:
        blocks = find_blocks(sheet)
        longest = sorted(blocks, key=lambda block: len(block.rows))[-1:]
        blocks = [block for block in blocks if not _is_details(block)] or longest
        if len(blocks) <= 1:
            entries.append(Entry(sheet.stem, sheet, blocks[0] if blocks else None))
        else:
            entries += [Entry((b.titles or [sheet.stem])[-1], sheet, b) for b in blocks]
    if not any(entry.block for entry in entries):
        raise InputError(
            f"There is no table of numbers in {listed(sheet.source for sheet in sheets)}. "
            "Check that the file is complete; formulas must be saved with their values."
        )
    return entries


def first_table(entries: list[Entry], dated: bool = False) -> Entry:
    """The first that holds data, and with `dated`, the first of those that has dates."""

    def rank(entry: Entry) -> tuple[bool, ...]:
        block = entry.block
        if block is None:
            return (True, True, True)
        return False, entry.is_details, dated and not _has_dates(block)

    return min(entries, key=rank)


def pick_table(entries: list[Entry], table: str | int) -> Entry:
    """By number from 0, by name, or by a part of one name."""
    found = []
    if isinstance(table, numbers.Integral) and not isinstance(table, bool):
        found = [entries[table]] if -len(entries) <= table < len(entries) else []
    elif isinstance(table, str):
        key = name_key(table)
        found = (
            [entry for entry in entries if name_key(entry.name) == key]
            or [entry for entry in entries if name_key(entry.sheet.name) == key][:1]
            or [entry for entry in entries if key in name_key(entry.name)]
        )
    if len(found) != 1 or found[0].block is None:
        choices = [f"{n} {entry.name!r}" for n, entry in enumerate(entries) if entry.block]
        raise InputError(
            f"table={table!r} matches {'several tables' if len(found) > 1 else 'no table'}. "
            f"Give the number or name of one of these: {listed(choices, 20)}."
        )
    return found[0]


def _is_details(block: Block) -> bool:
    """A few lines such as `Exported, 2024-01-31`, a lone date, or a numbered list."""
    rows = [[cell for cell in cells if cell] for cells in block.sample(most=SAMPLE_WIDTH)]
    if len(rows) == 1 and sum(kind_of(cell) is Kind.NUMBER for cell in rows[0]) <= 1:
        return True
    longest = 4 if block.sheet.spaced and not block.head else 2
    are_notes = all(len(cells) <= longest and kind_of(cells[0]) is Kind.WORD for cells in rows)
    is_list = all(
        is_whole(cells[0]) and cells[1:] and all(kind_of(cell) is Kind.WORD for cell in cells[1:])
        for cells in rows
    )
    return is_list or (are_notes and len(block.rows) <= 20)


def _has_dates(block: Block) -> bool:
    return all(
        is_whole(cells[0]) or any(kind_of(cell) is Kind.DATE for cell in cells)
        for cells in block.sample(5, 20)
    )
