"""A table of plain numbers, with or without labels on its rows and columns."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..notes import Notes
from ..writing import FilePath
from .blocks import SUMMARY
from .cells import Kind
from .choice import first_table, list_tables, read_sheets
from .sheet import Sheet
from .table import Table


@dataclass(frozen=True)
class Matrix:
    table: Table
    values: Array
    positions: list[int]  # of its columns in the table
    row_labels: list[str] | None
    column_labels: list[str] | None
    has_signs: bool  # some cells had a % sign, and have been divided by 100
    first_row: int = 0

    @property
    def source(self) -> str:
        return self.table.source

    def labelled_by_column(self, i: int) -> "Matrix":
        """For row labels that are numbers."""
        names = self.column_labels
        return replace(
            self,
            values=np.delete(self.values, i, axis=1),
            positions=self.positions[:i] + self.positions[i + 1 :],
            row_labels=self.table.labels(self.positions[i])[self.first_row :].tolist(),
            column_labels=names and names[:i] + names[i + 1 :],
        )

    def labelled_by_first_row(self) -> "Matrix":
        """For column labels that are numbers."""
        return replace(
            self,
            values=self.values[1:],
            row_labels=self.row_labels and self.row_labels[1:],
            column_labels=[self.table.labels(column)[0] for column in self.positions],
            first_row=1,
        )

    def without_totals(self, keep: int = 1) -> "Matrix":
        """Without rows of totals after the first `keep`: Total is also a company."""
        labels, count = self.row_labels, len(self.values)
        while labels and count > keep and SUMMARY.fullmatch(labels[count - 1]):
            count -= 1
        return replace(self, values=self.values[:count], row_labels=labels and labels[:count])

    def complete(self) -> Array:
        """The values, none of which may be missing."""
        if np.isnan(self.values).any():
            row, column = np.argwhere(np.isnan(self.values))[0]
            place = self.table.where(row + self.first_row, self.positions[column])
            raise InputError(f"{place} has no number. Fill it in: this table cannot have gaps.")
        return self.values


def read_matrix(path: FilePath, decimal: str | None, encoding: str | None, notes: Notes) -> Matrix:
    return matrix_in(read_sheets(path, decimal, encoding, notes), decimal, notes)


def matrix_in(sheets: list[Sheet], decimal: str | None, notes: Notes) -> Matrix:
    table = first_table(list_tables(sheets)).table(decimal)
    kinds = [table.kind(column) for column in range(len(table.columns))]
    positions = [column for column, kind in enumerate(kinds) if kind is Kind.NUMBER]
    texts = [column for column, kind in enumerate(kinds) if kind in (Kind.WORD, Kind.DATE)]
    if not positions:
        raise InputError(f"{table.source} has no column of numbers. Check the file.")
    labels = [table.labels(column).tolist() for column in texts]
    row_labels = max(labels, key=lambda names: len(set(names)), default=None)
    headers = [[row[column] for column in positions] for row in reversed(table.head)]
    header = max(headers, key=lambda names: len(set(names) - {""}), default=[])
    values, signs, _ = table.numbers(positions, notes)
    column_labels = header if any(header) else None
    return Matrix(table, values, positions, row_labels, column_labels, bool(signs.any()))


def are_labels(values: Array) -> bool:
    """Whether numbers could be row numbers or numeric tickers."""
    return bool((values % 1 == 0).all() and (values >= 0).all() and len(set(values)) == len(values))
