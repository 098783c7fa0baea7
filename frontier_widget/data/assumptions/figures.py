"""Which of some sheets' lists are the expected returns and the volatilities."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from ..tables.cells import name_key
from . import headings
from .grids import CellGrid, Rank, Vector

_MOSTLY = 0.7  # the share of assets whose volatility exceeds their return; cash is an exception
_WEIGHT_ROUNDING = 0.011  # of the whole, in weights that were printed to a few digits
_VARIANCE_DRAG = (0.5, 1.5)  # times half the variance, from a compound return to the arithmetic


class Figures(NamedTuple):
    mean: Vector | None
    risk: Vector | None
    is_guessed: bool = False  # from their numbers, as their headings are not known
    others: tuple[str, ...] = ()  # the headings of other returns

    def tell(self, notes: Notes) -> None:
        assert self.mean
        if self.is_guessed and self.risk:
            notes.warn(
                f"No heading says which is which, so {self.mean.heading!r} is taken for the "
                f"returns and {self.risk.heading!r}, which is larger, for the volatilities. If "
                "that is wrong, head them Return and Volatility."
            )
        if self.others:
            notes.add(
                f"The expected returns are {self.mean.heading!r}; column= picks another, such as "
                f"{self.others[0]!r}."
            )
        if headings.is_compound(self.mean.heading):
            notes.warn(
                f"{self.mean.heading!r} is a compound return, and is used as given. A frontier "
                "needs arithmetic returns, which are higher by about half the variance."
            )


def find_figures(grids: list[CellGrid], column: str | None = None) -> Figures:
    returns, risks = _ranked(grids, headings.return_rank), _ranked(grids, headings.risk_rank)
    mean = _headed(grids, column) if column is not None else next(iter(returns), None)
    risk = next(iter(risks), None)
    has_correlations = any(grid.square_by_diagonal for grid in grids)
    if not (mean and risk) and has_correlations and (pair := _by_size(grids, mean, risk)):
        return Figures(*pair, is_guessed=True)
    others = (vector.heading for vector in returns if mean and vector.heading != mean.heading)
    return Figures(mean, risk, others=tuple(others))


def _ranked(grids: list[CellGrid], rank: Rank) -> list[Vector]:
    """The best first, and without the lists of an asset that is called, say, Absolute Return."""
    squares = filter(None, (grid.square_by_diagonal for grid in grids))
    assets = {name for square in squares for name in square.labels or ()}
    vectors = (
        vector
        for grid in grids
        for vector in grid.vectors(rank)
        if vector.name not in assets and not any(vector.name in names for names in vector.labels)
    )
    return sorted(vectors, key=lambda vector: vector.rank)


def _headed(grids: list[CellGrid], column: str) -> Vector:
    def rank(heading: str) -> int | None:
        key, wanted = name_key(heading), name_key(column)
        return 0 if wanted == key else 1 if wanted in key else None

    if found := _ranked(grids, rank):
        return found[0]
    choices = dict.fromkeys(repr(vector.heading) for vector in _ranked(grids, lambda _: 0))
    raise InputError(f"There is no column {column!r}. Pass column= with one of {listed(choices)}.")


def _by_size(
    grids: list[CellGrid], mean: Vector | None, risk: Vector | None
) -> tuple[Vector, Vector] | None:
    """The only two lists that could be returns and volatilities, in any language."""
    unknown = [
        vector
        for vector in _ranked(grids, lambda heading: 0 if headings.is_unknown(heading) else None)
        if np.isfinite(vector.values).all() and np.ptp(vector.values) and not _is_other(vector)
    ]
    pairs = [
        (low, high)
        for low in ([mean] if mean else unknown)
        for high in ([risk] if risk else unknown)
        if len(low.values) == len(high.values)
        and (high.values >= 0).all()
        and np.mean(high.values > low.values) > _MOSTLY
    ]
    if len(pairs) > 1:
        pairs = [one for one, other in permutations(pairs, 2) if _is_arithmetic(one, other)]
    return pairs[0] if len(pairs) == 1 else None


def _is_other(vector: Vector) -> bool:
    """Weights, or a line of the correlations."""
    values = vector.values
    return any(
        abs(values.sum() / one - 1) < _WEIGHT_ROUNDING or np.abs(values).max() == one
        for one in (1, 100)
    )


def _is_arithmetic(pair: tuple[Vector, Vector], other: tuple[Vector, Vector]) -> bool:
    """Whether one pair's returns exceed the other's by half the variance that both share."""
    (mean, risk), (compound, same_risk) = pair, other
    if risk is not same_risk:
        return False
    half_variance = risk.values**2 / (200 if np.median(risk.values) > 1 else 2)
    drag = (mean.values - compound.values).sum() / half_variance.sum()
    return bool(_VARIANCE_DRAG[0] < drag < _VARIANCE_DRAG[1])
