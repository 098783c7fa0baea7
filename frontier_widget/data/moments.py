"""Expected returns and a covariance matrix, from files."""

import re

import numpy as np
import pandas as pd

from ..checks import names
from ..errors import InputError
from ..wording import listed
from .notes import Notes
from .or_library import read_or_library
from .tables.cells import name_key
from .tables.choice import read_sheets
from .tables.matrix import Matrix, are_labels, read_matrix
from .writing import FilePath

_MEAN = re.compile(r"means?|mu|μ|er|(mean|expected|exp|average|avg)?(returns?|ret)")


def read_moments(
    path: FilePath,
    cov_path: FilePath | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[pd.Series, pd.DataFrame]:
    """`(mean, cov)` from a file of each, labelled or not, or from one OR-Library file.

    The covariance may be given as one triangle. Labels, where both files have them, are matched.
    """
    notes = Notes()
    moments = moments_with_notes(path, cov_path, notes, decimal, encoding)
    notes.close()
    return moments


def moments_with_notes(
    path: FilePath | list[FilePath],
    cov_path: FilePath | None,
    notes: Notes,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[pd.Series, pd.DataFrame]:
    path = path[0] if isinstance(path, list) else path
    notes.add("Expected returns and covariances are used as given, in the units of the files.")
    if cov_path is None:
        sheet = read_sheets(path, decimal, encoding, notes)[0]
        means, covariances = read_or_library(sheet, decimal, notes)
        mean, cov = pd.Series(means), pd.DataFrame(covariances)
    else:
        vector, square = (read_matrix(file, decimal, encoding, notes) for file in (path, cov_path))
        cov = _covariance(square, notes)
        mean, cov = _matched(_mean(vector, len(cov)), cov)
    if (np.abs(mean) > 10 * np.sqrt(np.abs(np.diag(cov)))).mean() > 0.5:
        notes.warn(
            "Most expected returns are over ten times their standard deviations. If the means are "
            "in percent and the covariances in fractions, divide the means by 100."
        )
    return mean.rename("mean"), cov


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
        notes.warn(f"{matrix.source} has ones on its diagonal, like correlations, not covariances.")
    index = _index(labels, matrix.source)
    return pd.DataFrame(values, index, index)


def _mean(matrix: Matrix, count: int) -> pd.Series:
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
        named = [i for i, name in enumerate(headings or ()) if _MEAN.fullmatch(name_key(name))]
        if table.shape[1] == 1 or len(named) == 1:
            values = table.iloc[:, named[0] if named else 0].to_numpy()
            if np.isnan(values).any():
                matrix.complete()
            return pd.Series(values, _index(labels, matrix.source))
    raise InputError(
        f"{matrix.source} has {len(frame)} rows and {frame.shape[1]} columns of numbers. Give the "
        'expected returns first, as one column or row, or head their column "mean".'
    )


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
