"""A table as typed columns, which can say where each of its cells came from."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Array, Indices
from ...errors import InputError
from ..notes import Notes
from . import cells
from .cells import Kind, clean_name, kind_of

Mask = NDArray[np.bool_]


class Numbers(NamedTuple):
    values: Array
    percent: Mask  # cells that had a % sign, and have been divided by 100
    currency: bool


@dataclass(frozen=True)
class Table:
    source: str
    titles: list[str]
    head: list[list[str]]  # each row as wide as the table
    columns: list[NDArray[Any]]
    rows: Indices  # as the user's editor numbers them
    decimal: str = "."
    widths: Indices | None = None  # how many cells each row of a text file has
    spaced: bool = False

    def headings(self, column: int) -> list[str]:
        return [row[column] for row in self.head if row[column]]

    def caption(self, columns: list[int]) -> str:
        """The titles and a heading, which has a % sign only if all these columns have one."""
        headings = [" ".join(self.headings(column)) for column in columns]
        return " ".join([*self.titles, min(headings, key=lambda h: "%" in h, default="")])

    def where(self, row: int, column: int) -> str:
        name = " ".join(self.headings(column)[-2:])
        return f"{self.source}, row {self.rows[row]}, column {column + 1}" + f" ({name})" * bool(
            name
        )

    def kind(self, column: int) -> Kind:
        """What most of a column's filled cells are."""
        values = self.columns[column]
        if values.dtype.kind in "iufM":
            kind = Kind.DATE if values.dtype.kind == "M" else Kind.NUMBER
            return Kind.MISSING if pd.isna(values).all() else kind
        for step in (max(1, len(values) // 24), 1):  # a sample, unless it holds nothing
            kinds = Counter(map(_kind, values[::step]))
            del kinds[Kind.MISSING]
            if kinds:
                # A few numbers among words make a column of numbers with bad cells.
                is_numeric = 3 * kinds[Kind.NUMBER] >= kinds.total() > 2 * kinds[Kind.DATE]
                return Kind.NUMBER if is_numeric else kinds.most_common(1)[0][0]
        return Kind.MISSING

    def labels(self, column: int) -> NDArray[np.object_]:
        codes, distinct = pd.factorize(self.columns[column])
        whole = (int(x) if isinstance(x, float) and x.is_integer() else x for x in distinct)
        return np.array([*map(clean_name, whole), ""], dtype=object)[codes]

    def numbers(self, columns: list[int], notes: Notes) -> Numbers:
        """These columns as floats, NaN where missing. Raises an error at the first bad cell."""
        values = np.empty((len(self.rows), len(columns)), order="F")
        percent, currency = np.zeros(values.shape, bool, order="F"), False
        for position, column in enumerate(columns):
            if self.columns[column].dtype.kind in "iuf":
                values[:, position] = self.columns[column]
            else:
                values[:, position], percent[:, position], has_sign = self._parse(column, notes)
                currency |= has_sign
        if np.isinf(values).any():
            row, position = np.argwhere(np.isinf(values))[0]
            raise InputError(
                f"{self.where(row, columns[position])} is infinite. Correct it or leave it empty."
            )
        return Numbers(values, percent, currency)

    def _parse(self, column: int, notes: Notes) -> Numbers:
        codes, distinct = pd.factorize(self.columns[column])
        values, percent = np.full(len(distinct) + 1, np.nan), np.zeros(len(distinct) + 1, bool)
        simple = cells.to_numbers(distinct, self.decimal)
        if simple is not None and len(simple) == len(distinct):
            values[:-1], percent[:-1] = simple, ["%" in cell for cell in distinct]
        for code, cell in enumerate(distinct if np.isnan(values[0]) else ()):
            if isinstance(cell, float):
                values[code] = cell
                continue
            text = cells.plain(str(cell))
            number = cells.to_number(text, self.decimal if isinstance(cell, str) else ".")
            if number is not None:
                values[code], percent[code] = number, "%" in text
            elif kind_of(text) is not Kind.MISSING:
                raise InputError(self._bad_cell(int(np.argmax(codes == code)), column, text))
            elif cells.SPREADSHEET_ERROR.fullmatch(text):
                place = self.where(int(np.argmax(codes == code)), column)
                notes.warn(f"{place} holds {text}; such cells are taken as missing.")
        values[percent] /= 100
        currency = re.search(cells.CURRENCY, " ".join(map(str, distinct[:20])))
        return Numbers(values[codes], percent[codes], bool(currency))

    def _bad_cell(self, row: int, column: int, text: str) -> str:
        start = f"{self.where(row, column)} holds {text[:60]!r}, which is not a number"
        if kind_of(text) is Kind.NUMBER:
            return f"{start} with decimal={self.decimal!r}. Correct it, or pass the other mark."
        return f"{start}. Correct it, or leave it empty if it is missing."


def _kind(cell: Any) -> Kind:
    if isinstance(cell, str):
        return kind_of(cell)
    return Kind.MISSING if pd.isna(cell) is True else kind_of(str(cell))
