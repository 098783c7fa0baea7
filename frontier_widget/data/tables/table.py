"""A table as typed columns, which can say where each of its cells came from."""

import re
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Array, Indices, Mask
from ...errors import InputError
from ..notes import Note, Notes
from . import cells
from .cells import Kind, clean_name, kind_of

Column = Any  # a NumPy array, or one of pandas for categories and for dates
About = Callable[[int, int], tuple[str, Hashable]]
_LETTER_CODE = re.compile(r"\.?[A-E]")  # CRSP's reasons for a missing return
UNSAVED_REMEDY = "Open the workbook in Excel or LibreOffice and save it, which stores the values."


class Numbers(NamedTuple):
    values: Array
    percent: Mask  # cells that had a % sign, and have been divided by 100
    currency: bool


@dataclass(frozen=True)
class Table:
    source: str
    titles: list[str]
    head: list[list[str]]  # each row as wide as the table
    columns: list[Column]
    rows: Indices  # as the user's editor numbers them
    decimal: str = "."
    spaced: bool = False
    widths: Indices | None = None  # how many cells each row of a text file has
    unsaved: tuple[int, ...] = ()  # columns that are empty because their formulas have no values

    def headings(self, column: int) -> list[str]:
        return [row[column] for row in self.head if row[column]]

    def name(self, column: int) -> str:
        return (self.headings(column) or [f"column {column + 1}"])[-1]

    def caption(self, columns: list[int]) -> str:
        """The titles and a heading, which has a % sign only if all these columns have one."""
        headings = [" ".join(self.headings(column)) for column in columns]
        return " ".join([*self.titles, min(headings, key=lambda h: "%" in h, default="")])

    def where(self, row: int, column: int) -> str:
        place = f"{self.source}, row {self.rows[row]}, column {column + 1}"
        name = " ".join(self.headings(column)[-2:])
        return f"{place} ({name})" if name else place

    def take(self, rows: Indices | slice) -> "Table":
        return replace(
            self,
            columns=[column[rows] for column in self.columns],
            rows=self.rows[rows],
            widths=None if self.widths is None else self.widths[rows],
        )

    def kind(self, column: int) -> Kind:
        """What most of a column's filled cells are."""
        values = self.columns[column]
        if values.dtype.kind in "iufM":
            kind = Kind.DATE if values.dtype.kind == "M" else Kind.NUMBER
            return Kind.MISSING if pd.isna(values[-1]) and pd.isna(values).all() else kind
        for step in (max(1, len(values) // 24), 1):  # a sample, unless it holds nothing
            kinds = Counter(map(_kind, values[::step]))
            del kinds[Kind.MISSING]
            if kinds:
                # A few numbers among words make a column of numbers with bad cells.
                is_numeric = 3 * kinds[Kind.NUMBER] >= kinds.total() > 2 * kinds[Kind.DATE]
                return Kind.NUMBER if is_numeric else kinds.most_common(1)[0][0]
        return Kind.MISSING

    def labels(self, column: int) -> NDArray[np.object_]:
        codes, names = self.coded_labels(column)
        return names[codes]

    def coded_labels(self, column: int) -> tuple[Indices, NDArray[np.object_]]:
        """Each cell's number among the labels. The last label is the empty one."""
        codes, distinct = coded(self.columns[column])
        whole = (int(x) if isinstance(x, float) and x.is_integer() else x for x in distinct)
        return codes, np.array([*map(clean_name, whole), ""], dtype=object)

    def floats(self, column: int) -> Array:
        """NaN for a bad cell, which is named later, when it is known what the column holds."""
        values = self.columns[column]
        if values.dtype.kind not in "iuf":
            codes, distinct = coded(values)
            numbers = [cells.to_number(cells.plain(str(cell)), self.decimal) for cell in distinct]
            values = np.array([*numbers, None], dtype=float)[codes]
        return np.where(np.isinf(values), np.nan, values)

    def numbers(self, columns: list[int], notes: Notes, about: About | None = None) -> Numbers:
        """These columns as floats, NaN where missing. Raises an error at the first bad cell.

        In a history, `about` gives the asset and the period of a row and a column.
        """
        values = np.empty((len(self.rows), len(columns)), order="F")
        percent, currency = np.zeros(values.shape, bool, order="F"), False
        for position, column in enumerate(columns):
            if self.columns[column].dtype.kind in "iuf":
                values[:, position] = self.columns[column]
            else:
                parsed = self._parse(column, notes, about)
                values[:, position], percent[:, position], has_sign = parsed
                currency |= has_sign
        if np.isinf(values).any():
            row, position = np.argwhere(np.isinf(values))[0]
            raise InputError(
                f"{self.where(row, columns[position])} is infinite. Correct it or leave it empty."
            )
        return Numbers(values, percent, currency)

    def _parse(self, column: int, notes: Notes, about: About | None) -> Numbers:
        codes, distinct = coded(self.columns[column])
        values, percent = np.full(len(distinct) + 1, np.nan), np.zeros(len(distinct) + 1, bool)
        simple = cells.to_numbers(distinct, self.decimal)
        if simple is not None and len(simple) == len(distinct):
            values[:-1], percent[:-1] = simple, ["%" in cell for cell in distinct]
        others = []
        for code, cell in enumerate(distinct if np.isnan(values[0]) else ()):
            if isinstance(cell, float):
                values[code] = cell
                continue
            text = cells.plain(str(cell))
            number = cells.to_number(text, self.decimal if isinstance(cell, str) else ".")
            if number is not None:
                values[code], percent[code] = number, "%" in text
            elif kind_of(text) is not Kind.MISSING or cells.SPREADSHEET_ERROR.fullmatch(text):
                others.append((code, text))
        for code, text in others:
            row = int(np.argmax(codes == code))
            is_code = about and _LETTER_CODE.fullmatch(text) and (values < 0).any()
            if not is_code and kind_of(text) is not Kind.MISSING:
                raise InputError(self._bad_cell(row, column, text))
            asset, period = about(row, column) if about else ("", None)
            sentence = f"{self.where(row, column)} holds {text}; such cells are taken as missing."
            notes.include(Note(sentence, not is_code, (asset,) if asset else (), period))
        values[percent] /= 100
        currency = re.search(cells.CURRENCY, " ".join(map(str, distinct[:20])))
        return Numbers(values[codes], percent[codes], bool(currency))

    def _bad_cell(self, row: int, column: int, text: str) -> str:
        start = f"{self.where(row, column)} holds {text[:60]!r}, which is not a number"
        if kind_of(text) is Kind.NUMBER:
            return f"{start} with decimal={self.decimal!r}. Correct it, or pass the other mark."
        return f"{start}. Correct it, or leave it empty if it is missing."


def coded(column: Column) -> tuple[Indices, NDArray[Any]]:
    """Each cell's number, or -1 if it is empty, and the distinct values in order of appearance."""
    if isinstance(column, pd.Categorical):  # which has numbered them already, in another order
        appearing = pd.unique(column.codes)
        appearing = appearing[appearing >= 0]
        numbers = np.full(len(column.categories) + 1, -1)
        numbers[appearing] = np.arange(len(appearing))
        return numbers[column.codes], column.categories.to_numpy(object)[appearing]
    codes, distinct = pd.factorize(column)
    return codes, np.asarray(distinct)


def _kind(cell: Any) -> Kind:
    if isinstance(cell, str):
        return kind_of(cell)
    return Kind.MISSING if pd.isna(cell) is True else kind_of(str(cell))
