"""From the lists and the matrix that some sheets hold to expected returns and a covariance."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...checks import default_names
from ...errors import InputError
from ...wording import listed
from ..correlations import scaled, without_rounding
from ..history.dates import FIRST_YEAR
from ..notes import Notes
from ..tables.blocks import Block
from ..tables.cells import Kind, is_whole, kind_of, name_key
from ..tables.sheet import Sheet
from . import headings
from .figures import Figures, find_figures
from .grids import CellGrid, Square, Vector

_MOST_LINES = 2000  # in a sheet of assumptions; a longer one is a history
AS_GIVEN = "Expected returns and covariances are used as given, in the units of the files."
_LARGEST_FRACTION = 1.0  # the typical volatility, at most, of assets stated as fractions
_SMALLEST_PERCENT = 0.5  # and at least, under a heading that says percent
# The typical return over the typical volatility, from a day's to a money market fund's year.
_BELIEVABLE_RATIO = (0.012, 5.0)


def holds_assumptions(block: Block, sheets: list[Sheet], decimal: str | None) -> bool:
    """Whether sheets whose likeliest history is `block` hold assumptions instead."""
    rows = block.sample(10, 10)
    dates = {
        cell
        for cells in rows
        for column, cell in enumerate(cells)
        if kind_of(cell) is Kind.DATE or (column < 3 and is_whole(cell) and int(cell) > FIRST_YEAR)
    }
    is_named = any(kind_of(cell) is Kind.WORD for cell in rows[-1])
    if len(dates) > 1 or not is_named or len(block.sheet.lines) > _MOST_LINES:
        return False
    grids = [CellGrid.of(sheet, decimal) for sheet in sheets if len(sheet.lines) <= _MOST_LINES]
    mean, risk, *_ = find_figures(grids)
    if (mean and risk) or any(grid.square_by_diagonal for grid in grids):
        return True
    return bool(mean and mean.labels and _square(grids, mean, risk))


def read_assumptions(
    grids: list[CellGrid], figures: Figures, percent: bool | None, notes: Notes
) -> tuple[pd.Series, pd.DataFrame] | None:
    """None if there is no headed list of returns, or no matrix that can be matched to it."""
    mean, risk, *_ = figures
    square = mean and _square(grids, mean, risk)
    if not mean or not square:
        return None
    is_correlation = _is_correlation(square.values)
    if is_correlation and not risk:
        return None
    assets, mean_rows, square_rows = _common(mean, square, notes)
    index = None if assets is None else pd.Index(assets)
    names = default_names(len(mean_rows)) if assets is None else tuple(assets)
    matrix = square.values[np.ix_(square_rows, square_rows)]
    returns = _complete(mean, mean_rows, names)
    figures.tell(notes)
    if not (is_correlation and risk):
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
        if np.isnan(matrix).any():
            one, other = (names[i] for i in np.argwhere(np.isnan(matrix))[0])
            raise InputError(f"{square.source} has no covariance of {one} and {other}. Add it.")
        notes.add(AS_GIVEN)
        returns = np.where(mean.has_sign[mean_rows] | (not percent), returns, returns / 100)
        cov = without_rounding(matrix, square.source, notes)
    else:
        risk_rows = _rows_of(risk, mean, mean_rows)
        risks = _complete(risk, risk_rows, names)
        returns, risks = _as_fractions(
            mean._replace(values=returns, has_sign=mean.has_sign[mean_rows]),
            risk._replace(values=risks, has_sign=risk.has_sign[risk_rows]),
            percent,
            notes,
        )
        cov = scaled(risks, matrix, names, f"the correlations in {square.source}", notes)
    return pd.Series(returns, index), pd.DataFrame(cov, index, index)


def what_is_lacking(grids: list[CellGrid], figures: Figures) -> InputError:
    mean, risk, *_ = figures
    source = listed(dict.fromkeys(grid.source for grid in grids), 3)
    if any(grid.square_by_diagonal for grid in grids):
        lacking = [name for name, found in (("Return", mean), ("Volatility", risk)) if not found]
        return InputError(
            f"{source} holds correlations, but no list of numbers headed {' or '.join(lacking)}. "
            "Add it or fill it in, or give a file of returns and volatilities, with this one as "
            "cov_path."
        )
    if mean and risk:
        return InputError(
            f"{source} holds assumptions, not a history: expected returns and volatilities. "
            "Correlations are needed too. Add their matrix, or give its file as cov_path."
        )
    return InputError(
        f"Found no expected returns with their risks in {source}. Head them Return and "
        "Volatility, beside a matrix of correlations; or for a file of expected returns, pass the "
        "covariances as cov_path."
    )


def _square(grids: list[CellGrid], mean: Vector, risk: Vector | None) -> Square | None:
    """Correlations if there are volatilities, else covariances; the returns' own sheet first."""
    found = []
    for grid in sorted(grids, key=lambda grid: grid is not mean.grid):
        named = list(filter(None, map(grid.square_by_names, mean.labels)))
        found += [*named, *filter(None, [grid.square_by_diagonal])]
    return min(found, key=lambda square: _is_correlation(square.values) != bool(risk), default=None)


def _is_correlation(matrix: Array) -> bool:
    diagonal = np.diag(matrix)
    return any(np.mean((diagonal == one) | np.isnan(diagonal)) > 0.5 for one in (1, 100))


def _common(
    mean: Vector, square: Square, notes: Notes
) -> tuple[list[str] | None, list[int], list[int]]:
    """The assets, and where each is among the returns and in the matrix."""
    if not mean.labels or square.labels is None:
        if len(mean.values) != len(square.values):
            raise InputError(
                f"There are {len(mean.values)} expected returns but {len(square.values)} assets "
                f"in the matrix of {square.source}. Give both for the same assets."
            )
        rows = list(range(len(mean.values)))
        return (mean.labels[0] if mean.labels else square.labels), rows, rows
    position = _positions(square.labels)
    labels = max(mean.labels, key=lambda names: len(_positions(names).keys() & position))
    rows = [row for row, name in enumerate(labels) if name_key(name) in position]
    extra = [name for name in labels if name_key(name) not in position]
    idle = [name for name in square.labels if name_key(name) not in _positions(labels)]
    idle += square.others
    if (extra and idle) or ((extra or idle) and not _is_correlation(square.values)):
        raise InputError(
            f"The asset names differ: found {listed(extra + idle)} on one side only. Use the same "
            "names for the returns and the matrix, and give each of them its numbers."
        )
    if extra or idle:
        lacks = "correlation" if extra else "expected return"
        notes.warn(f"Left out {listed(extra or idle)}, for which there is no {lacks} given.")
    return [labels[row] for row in rows], rows, [position[name_key(labels[row])] for row in rows]


def _rows_of(risk: Vector, mean: Vector, mean_rows: list[int]) -> list[int]:
    """Where the volatility is of each of these expected returns."""
    for names in mean.labels:
        for position in map(_positions, risk.labels):
            if all(name_key(names[row]) in position for row in mean_rows):
                return [position[name_key(names[row])] for row in mean_rows]
    if (mean.labels and risk.labels) or len(risk.values) != len(mean.values):
        raise InputError(
            f"{mean.heading!r} and {risk.heading!r} are not given for the same assets. Give each "
            "asset both, under one name."
        )
    return mean_rows


def _positions(names: list[str]) -> dict[str, int]:
    return {name_key(name): position for position, name in enumerate(names)}


def _complete(vector: Vector, rows: list[int], names: tuple[str, ...]) -> Array:
    values = vector.values[rows]
    if np.isnan(values).any():
        raise InputError(
            f"In {vector.grid.source}, {names[np.isnan(values).argmax()]} has no number for "
            f"{vector.heading!r}. Fill it in, or remove the asset."
        )
    return values


def _as_fractions(
    mean: Vector, risk: Vector, percent: bool | None, notes: Notes
) -> tuple[Array, Array]:
    risks = risk.values
    if headings.is_variance(risk.heading):
        risks = np.sign(risks) * np.sqrt(np.abs(risks))
    risk_percent = mean_percent = percent
    if percent is None:
        bare = risks[~risk.has_sign]
        limit = _SMALLEST_PERCENT if "%" in risk.heading else _LARGEST_FRACTION
        risk_percent = bool(len(bare) and np.median(bare) > limit)
    risks = np.where(risk.has_sign | (not risk_percent), risks, risks / 100)
    if percent is None:
        bare = np.abs(mean.values[~mean.has_sign])
        ratio = np.median(bare) / np.median(risks) if len(bare) and np.median(risks) else 0
        low, high = _BELIEVABLE_RATIO
        mean_percent = bool(ratio / 100 > low if risk_percent else ratio > high)
    units = [
        "in percent" if is_percent or vector.has_sign.all() else "as fractions"
        for vector, is_percent in ((mean, mean_percent), (risk, risk_percent))
    ]
    tell = (
        notes.add if units[0] == units[1] or (mean.has_sign | risk.has_sign).any() else notes.warn
    )
    tell(
        f"Took {mean.heading!r} as expected returns {units[0]}, and {risk.heading!r} as "
        f"{'variances' if headings.is_variance(risk.heading) else 'volatilities'} {units[1]}, "
        "with the correlations; percent= says otherwise."
    )
    return np.where(mean.has_sign | (not mean_percent), mean.values, mean.values / 100), risks
