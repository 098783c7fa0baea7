"""From a workbook (.xlsx, .xls, .xlsb, .ods) to sheets."""

import datetime
import io
from collections.abc import Sequence
from decimal import Decimal

import pandas as pd

from ...errors import InputError
from .files import Part, check_cells
from .lines import Lines
from .sheet import Sheet, tabbed
from .workbook_xml import Markup, read_markup


def workbook_sheets(part: Part) -> list[Sheet]:
    """The visible worksheets, with the values that their formulas last had."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        markups = read_markup(part)
        book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(part.content)), []
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
                source, markup = f"sheet {about.name} of {part.source}", markups[about.name]
                check_cells(*markup.size, source)  # before calamine sets aside room for them all
                sheet = book.get_sheet_by_name(about.name)
                check_cells(sheet.total_height, sheet.total_width, source)
                lines = _lines(sheet.to_python(skip_empty_area=False), markup)
                sheets.append(Sheet(source, about.name, about.name, lines, "\t", is_grid=True))
        return sheets
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file can end in a panic, which is no Exception
        raise InputError(
            f"{part.source} is a damaged .xlsx, .xls or .ods workbook, or has a password "
            f"({error}). Open it and save it again, with none."
        ) from error


def frame_sheet(frame: pd.DataFrame, source: str) -> Sheet:
    """A DataFrame as it would lie in a worksheet."""
    rows = frame.to_numpy(object).tolist()
    if not isinstance(frame.columns, pd.RangeIndex):
        rows.insert(0, frame.columns.tolist())
    if not isinstance(frame.index, pd.RangeIndex):
        labels = ["", *frame.index][-len(rows) :]
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    return Sheet(source, source, source, _lines(rows, Markup()), "\t", is_grid=True)


def _lines(values: Sequence[Sequence[object]], markup: Markup) -> Lines:
    rows = [list(map(_text, row)) for row in values]
    for row, column in markup.percent:
        if row < len(rows) and column < len(rows[row]):
            value = values[row][column]
            if type(value) in (int, float):
                rows[row][column] = f"{Decimal(repr(value)).scaleb(2):e}%"
    for (row, column), text in markup.texts.items():
        rows += [[] for _ in range(len(rows), row + 1)]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    return Lines.of(tabbed(row).rstrip("\t") for row in rows)


def _text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # With an exponent, a point is a decimal point even beside text cells with decimal commas.
        text = repr(float(value))
        return text if "e" in text or "n" in text else text + "e0"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return " ".join(str(value).splitlines())
