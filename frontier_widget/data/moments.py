"""Expected returns and a covariance matrix, from files."""

from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from ..checks import checks_keywords, names
from ..errors import InputError
from ..wording import listed
from .assumptions import statements
from .assumptions.figures import find_figures
from .assumptions.grids import CellGrid
from .assumptions.headings import return_rank, risk_rank
from .correlations import without_rounding
from .notes import Notes
from .or_library import is_or_library, read_or_library
from .returns import Reading, Source, source_items
from .tables.cells import name_key
from .tables.choice import item_sheets, list_tables, pick_table
from .tables.matrix import Matrix, are_labels, matrix_in
from .tables.sheet import Sheet

_ALWAYS_SEARCHED = 300  # lines
_MARGIN = 5  # rows and columns, which hold the headings
_UNBELIEVABLE_RATIO = 10  # of a return to its standard deviation


@checks_keywords
def read_moments(
    path: Source,
    cov_path: Source | None = None,
    *,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    table: str | int | None = None,
    column: str | None = None,
    percent: bool | None = None,
) -> tuple[pd.Series, pd.DataFrame]:
    """Read expected returns and a covariance matrix, or the assumptions that make one.

    A matrix may be given as one triangle. Labels are optional, and are matched by name.

    Parameters
    ----------
    path : path, DataFrame, or a list of them
        Expected returns, perhaps with volatilities and a matrix of correlations or covariances
        in the same sheet or workbook; or a file in the layout of the OR-Library.
    cov_path : path or DataFrame, optional
        The covariances or correlations, if `path` lacks them.
    decimal : {".", ","}, optional
        The decimal mark, where it cannot be told.
    encoding : str, optional
        The code page of a text file, where it cannot be told.
    table : str or int, optional
        The sheet of `path` to read first: its name, or its number from 0.
    column : str, optional
        The heading of the expected returns. The default prefers arithmetic to compound ones.
    percent : bool, optional
        Whether a return or a volatility of 7 means 7 %. It never scales a covariance.

    Returns
    -------
    mean : Series
        Its ``attrs["notes"]`` says what was assumed.
    cov : DataFrame

    Examples
    --------
    >>> rows = ["Asset,Return,Volatility,Stocks,Bonds", "Stocks,7,20,1,", "Bonds,3,10,0.3,1"]
    >>> _ = open("assumptions.csv", "w").write("\\n".join(rows))
    >>> mean, cov = fw.read_moments("assumptions.csv")
    >>> cov
            Stocks  Bonds
    Stocks   0.040  0.006
    Bonds    0.006  0.010
    """
    notes = Notes()
    mean, cov = moments_with_notes(path, cov_path, notes, decimal, encoding, table, percent, column)
    mean.attrs["notes"] = cov.attrs["notes"] = notes.close()
    return mean, cov


def moments_with_notes(
    path: Source,
    cov_path: Source | None,
    notes: Notes,
    decimal: str | None = None,
    encoding: str | None = None,
    table: str | int | None = None,
    percent: bool | None = None,
    column: str | None = None,
) -> tuple[pd.Series, pd.DataFrame]:
    Reading(percent=percent, column=column, decimal=decimal, encoding=encoding)  # checks them
    items: list[Path | pd.DataFrame] = [*source_items(path)]
    items += [] if cov_path is None else source_items(cov_path)
    files = [item_sheets(item, decimal, encoding, notes) for item in items]
    if table is not None:
        chosen = pick_table(list_tables(files[0]), table).sheet
        files[0] = [chosen, *(sheet for sheet in files[0] if sheet is not chosen)]
    if len(files) == 1 and is_or_library(files[0][0]):
        notes.add(statements.AS_GIVEN)
        means, covariances = read_or_library(files[0][0], decimal, notes)
        mean, cov = pd.Series(means), pd.DataFrame(covariances)
    else:
        mean, cov = _from_tables(files, decimal, column, percent, notes)
    if (np.abs(mean) > _UNBELIEVABLE_RATIO * np.sqrt(np.abs(np.diag(cov)))).mean() > 0.5:
        notes.warn(
            "Most expected returns are over ten times their standard deviations. If the means are "
            "in percent and the covariances in fractions, divide the means by 100 with "
            "percent=True."
        )
    return mean.rename("mean"), cov


def _from_tables(
    files: list[list[Sheet]],
    decimal: str | None,
    column: str | None,
    percent: bool | None,
    notes: Notes,
) -> tuple[pd.Series, pd.DataFrame]:
    """Headed assumptions anywhere in the files, or else a file of means and one of covariances."""
    sheets = [sheet for file in files for sheet in file]
    is_pair = len(files) == 2
    if not is_pair or not _is_plain_pair(sheets):
        grids = [CellGrid.of(sheet, decimal) for sheet in sheets]
        figures = find_figures(grids, column)
        if figures.risk or not is_pair:
            found = statements.read_assumptions(grids, figures, percent, notes)
            if found:
                return found
        if not is_pair:
            raise statements.what_is_lacking(grids, figures)
    notes.add(statements.AS_GIVEN)
    vector, square = (matrix_in(file, decimal, notes) for file in files)
    cov = _covariance(square, notes)
    mean = _mean(vector, len(cov), column)
    return _matched(mean / 100 if percent and not vector.has_signs else mean, cov)


def _is_plain_pair(sheets: list[Sheet]) -> bool:
    """A quick look, which spares a large covariance matrix the search for assumptions."""
    if sum(len(sheet.lines) for sheet in sheets) <= _ALWAYS_SEARCHED:
        return False
    cells = (
        cell
        for sheet in sheets
        for row in range(len(sheet.lines))
        for cell in sheet.cells(row, None if row < _MARGIN else _MARGIN)
    )
    return not any(cell[:1].isalpha() and risk_rank(cell) is not None for cell in cells)


def _covariance(matrix: Matrix, notes: Notes) -> pd.DataFrame:
    values = matrix.values
    if values.shape[1] > 1 and matrix.row_labels is None and are_labels(values[:, 0]):
        heading = matrix.column_labels[0] if matrix.column_labels else None
        if values.shape[1] == len(values) + 1 or heading == "":
            matrix = matrix.labelled_by_column(0)
    values = matrix.values
    if (
        matrix.column_labels is None
        and len(values) == values.shape[1] + 1
        and are_labels(values[0])
    ):
        matrix = matrix.labelled_by_first_row()
    matrix = matrix.without_totals(keep=values.shape[1])
    values, count = matrix.values, len(matrix.values)
    if values.shape[1] != count:
        raise InputError(
            f"{matrix.source} has {count} rows and {values.shape[1]} columns of numbers, but a "
            "covariance matrix is square. Give the mean first and the covariance second."
        )
    rows, columns = matrix.row_labels, matrix.column_labels
    labels = rows or columns
    order = slice(None) if not rows or not columns else _order(rows, columns, matrix.source)
    is_empty = np.isnan(values[:, order])
    if any(
        np.array_equal(half, np.tri(count, k=-1, dtype=bool)) for half in (is_empty, is_empty.T)
    ):
        values = np.where(is_empty, values[:, order].T, values[:, order])
    else:
        values = matrix.complete()[:, order]
    if count > 1 and (np.diag(values) == 1).all():
        notes.warn(
            f"{matrix.source} has ones on its diagonal, like correlations, not covariances. If so, "
            "add a column headed Volatility beside the expected returns."
        )
    values = without_rounding(values, matrix.source, notes)
    index = _index(labels, matrix.source)
    return pd.DataFrame(values, index, index)


def _mean(matrix: Matrix, count: int, column: str | None) -> pd.Series:
    """One column or one row, or else the one whose label says that it is the mean."""
    values = matrix.values
    is_numbered = values.shape == (count, 2) and are_labels(values[:, 0])
    if is_numbered and not matrix.row_labels:
        matrix = matrix.labelled_by_column(0)
    values = matrix.values
    is_headed = values.shape in ((count + 1, 1), (2, count)) and are_labels(values[0])
    if (
        is_headed
        and matrix.column_labels is None
        and (values[0, 0] == 0 or count == len(values[0]))
    ):
        matrix = matrix.labelled_by_first_row()
    matrix = matrix.without_totals(keep=count)
    frame = pd.DataFrame(matrix.values)
    for table, labels, headings in (
        (frame, matrix.row_labels, matrix.column_labels),
        (frame.T, matrix.column_labels, matrix.row_labels),
    ):
        ranks = (_rank(name, column) for name in headings or ())
        named = sorted((rank, i) for i, rank in enumerate(ranks) if rank is not None)
        if table.shape[1] == 1 or (named and 1 not in frame.shape):
            values = table.iloc[:, named[0][1] if named else 0].to_numpy()
            if np.isnan(values).any():
                matrix.complete()
            return pd.Series(values, _index(labels, matrix.source))
    raise InputError(
        f"{matrix.source} has {len(frame)} rows and {frame.shape[1]} columns of numbers. Give the "
        'expected returns first, as one column or row, or head their column "mean".'
    )


def _rank(heading: str, wanted: str | None) -> int | None:
    if wanted is None:
        return return_rank(heading)
    return 0 if name_key(heading) == name_key(wanted) else None


def _matched(mean: pd.Series, cov: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    if not isinstance(mean.index, pd.RangeIndex) and not isinstance(cov.index, pd.RangeIndex):
        order = _order(mean.index.tolist(), cov.index.tolist(), "the two files")
        cov = cov.iloc[order, order]
    if len(mean) != len(cov):
        raise InputError(
            f"There are {len(mean)} expected returns but {len(cov)} assets in the covariance. "
            "Give both for the same assets."
        )
    index = cov.index if isinstance(mean.index, pd.RangeIndex) else mean.index
    return mean.set_axis(index), cov.set_axis(index).set_axis(index, axis=1)


def _order(wanted: list[str], given: list[str], source: str) -> list[int]:
    """Where each of `wanted` is in `given`, allowing for letter case and R's dots for spaces."""
    for key in (str, name_key):
        positions = {key(name): position for position, name in enumerate(names(given, source))}
        if len(positions) == len(given) and sorted(positions) == sorted(map(key, wanted)):
            return [positions[key(name)] for name in wanted]
    names(wanted, source)
    raise InputError(
        f"The asset names in {source} differ: found {listed(sorted(set(wanted) ^ set(given)))} "
        "on one side only. Use the same names throughout, and give each of them its numbers."
    )


def _index(labels: list[str] | None, source: str) -> pd.Index | None:
    """None for no labels, and for the 0, 1, 2 that pandas writes in their place."""
    if labels is None or labels == [str(n) for n in range(len(labels))]:
        return None
    if "" in labels:
        raise InputError(f"Asset {labels.index('') + 1} in {source} has no name. Name all or none.")
    return pd.Index(names(labels, source))
