"""A feasible vertex to start from, at or near the greatest return, by the dual simplex method."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array, Indices
from ...errors import NumericalError
from .. import blas
from ..limits import SLACK
from .programme import Programme

_FAR = 1e6  # a bound this many portfolios away is no place to start
_MOST_STEPS = 1000, 50  # in all, and more for each item: far beyond what any problem has needed
_GROSS = 1e-3  # the share of a leveraged portfolio's gross weight that tolerances grow with
_MET = 1e-12  # of the portfolio: a limit that is missed by less is met
_MENDED = 1e-13  # and a breach that is left this small is mended
_NO_EFFECT = 1e-11  # of the greatest effect on a breach: less is rounding error
_WEAK, _LAST_RESORT = 1e-6, 1e20  # an effect too small for a good pivot, and the price put on it
_LEAST_LOSS = 1e-13  # of return, so that among free moves the strongest is cheapest
_NUDGE = 1e-9  # by which returns are set apart


@dataclass(frozen=True, eq=False)
class Vertex:
    """Every item's value, and the basis: the free variables and the rows held at a limit."""

    values: Array
    basis: Indices


@dataclass(frozen=True, eq=False)
class Conflict:
    """Items whose limits cannot all hold, and whether it is the upper one of each."""

    items: Indices
    upper: np.ndarray


def find_vertex(programme: Programme) -> Vertex | Conflict:
    """The trace corrects whatever is not optimal here."""
    return _best_first(programme) or _by_simplex(programme)


def _best_first(p: Programme) -> Vertex | None:
    """With only a budget and floors: fill the best assets to their caps, in turn."""
    n = p.variables
    if len(p.rows) > 1 or p.low.min() < -_FAR * p.unit:
        return None
    values, order = p.low.copy(), (-p.mean).argsort(kind="stable")
    spare = values.item(n) - values[:n].sum()
    filled = (p.high - p.low)[order].cumsum()
    count = filled.searchsorted(spare).item()
    if spare <= 0 or count == n:
        return None
    last = order.item(count)
    values[order[:count]], values[last] = p.high[order[:count]], 0.0
    values[last] = values.item(n) - values[:n].sum()
    return Vertex(values, np.array([last, n]))


def _by_simplex(programme: Programme) -> Vertex | Conflict:
    """The returns are nudged apart, which rules out cycling, and clipped where an asset has no
    bound to rest on."""
    rows, low, high, n = programme.rows, programme.low, programme.high, programme.variables
    values, gain = _first_guess(programme)
    free: list[int] = []  # the variables that are solved from the rows
    tight: list[int] = []  # and those rows
    excused = np.zeros(len(low), bool)
    for _ in range(_MOST_STEPS[0] + _MOST_STEPS[1] * len(low)):
        held = rows[tight]
        solve = _Square(held.take(np.array(free, np.intp), axis=1))
        values[free] = 0.0
        targets = values[n:][tight]
        values[free] = solve(targets - blas.times(held, values[:n]))
        values[n:] = blas.times(rows, values[:n])
        values[n:][tight] = targets

        size = max(programme.unit, _GROSS * np.abs(values[:n]).sum())
        breach = np.maximum(low - values, values - high)
        breach[excused] = 0.0
        worst = int(breach.argmax())
        if breach[worst] <= _MET * size:
            return Vertex(values, np.array(free + [n + row for row in tight], dtype=np.intp))
        sign = 1.0 if values[worst] < low[worst] else -1.0
        normal = sign * (rows[worst - n] if worst >= n else np.arange(n) == worst)
        # How much a unit of each resting item mends the breach, and how much return it earns.
        mend, earn = np.zeros((2, len(low)))
        for effect, direct in ((mend, normal), (earn, gain)):
            through_rows = solve(direct[free], transposed=True)
            effect[:n], effect[n:][tight] = (
                direct - blas.combine_rows(through_rows, held),
                through_rows,
            )
            effect[free] = 0.0
        useful = np.abs(mend) > _NO_EFFECT * max(1.0, np.abs(mend).max())
        ends = np.where(mend > 0, high, low)
        movers = np.flatnonzero(useful & (ends != values))
        # A weak mover would make a poor pivot, so it waits until nothing else will do.
        price = (np.abs(earn[movers]) + _LEAST_LOSS) / np.abs(mend[movers])
        price[np.abs(mend[movers]) < _WEAK] += _LAST_RESORT
        movers = movers[price.argsort()]
        mended = np.cumsum((ends - values)[movers] * mend[movers])
        if not len(movers) or mended[-1] < breach[worst] - 2 * SLACK * size:
            if breach[worst] <= 2 * SLACK * size:
                excused[worst] = True
                continue
            items = np.flatnonzero(useful)
            return Conflict(np.r_[items, worst], np.r_[mend[items] > 0, sign < 0])

        last = min(int(mended.searchsorted(breach[worst] - _MENDED * size)), len(movers) - 1)
        values[movers[:last]] = ends[movers[:last]]
        values[worst] = low[worst] if sign > 0 else high[worst]
        for item in (worst, int(movers[last])):
            group, member = (free, item) if item < n else (tight, item - n)
            if member in group:
                group.remove(member)
            else:
                group.append(member)
    raise NumericalError("No starting portfolio was found. Check for limits that nearly coincide.")


def _first_guess(programme: Programme) -> tuple[Array, Array]:
    """Each variable on the bound that its return favours, and returns for which that is optimal."""
    n = programme.variables
    low, high, mean = programme.low[:n], programme.high[:n], programme.mean
    floored, capped = low > -_FAR * programme.unit, high < _FAR * programme.unit
    if not capped.all():
        mean = mean - mean[~capped].max()
    elif not floored.all():
        mean = mean - mean[~floored].min()
    at_cap = capped & ((mean > 0) | ~floored)
    values = np.zeros(len(programme.low))
    values[:n] = np.where(at_cap, high, np.where(floored, low, 0.0)).clip(low, high)
    side = np.where(at_cap, 1.0, -1.0 * floored)
    return values, side * (np.maximum(side * mean, 0.0) + _NUDGE * scatter(n))


@lru_cache(maxsize=4)
def scatter(count: int) -> Array:
    """Fixed numbers from 1 to 2 with no pattern among them, to keep ties apart."""
    return 1 + np.random.default_rng(0).random(count)


class _Square:
    """Solves with a small square matrix, which may be empty."""

    def __init__(self, matrix: Array) -> None:
        self._factors = lapack.dgetrf(matrix)[:2] if matrix.size else None

    def __call__(self, rhs: Array, transposed: bool = False) -> Array:
        return lapack.dgetrs(*self._factors, rhs, trans=transposed)[0] if self._factors else rhs
