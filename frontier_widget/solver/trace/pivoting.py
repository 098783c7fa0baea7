"""What happens at a corner.

An item is either *released* (a variable leaves its bound, a row leaves its limit) or *blocked*.
In exact arithmetic a single pivot always serves. A direction without risk has the reduced cost
-θ μ'd, which never changes sign, so it is never released; a limit that depends on those in force
never moves, so it never blocks. This module keeps both true in floating point, and slides along
a direction whose risk is too small to pivot on.
"""

from enum import Enum, auto

import numpy as np

from ...arrays import Array
from ...errors import ArbitrageError
from ...wording import listed
from .active_set import BLUR_GROWTH, ActiveSet
from .basis import largest
from .programme import TIE

_SAFE = 1e-6  # a pivot at least this share of its terms needs no second look
_RISKLESS = 1e-10  # a trade that keeps less of its assets' variance is an arbitrage if it pays
_GAIN = 1e-7  # more than this, which rounding in a printed covariance cannot fake
_FLAT = 1e-13  # and one that keeps less than this cannot be pivoted on
_DEPENDENT = 1e-11  # a limit with less of its own than this is a combination of those in force
_CASH = 1e-14  # the variance lent to a trade in riskless assets, so that it can be divided by
_UNMOVED = 1e-10  # of a trade's greatest rate: a smaller one is rounding error
_GRAZING, _ABSURD = 1e-5, 1e4  # a rate that small counts only for a limit within so many portfolios
_TIED = 1e-13  # of a portfolio: limits that are reached this close together tie
_TRADED = 1e-6  # of an arbitrage's largest trade: a smaller one is not named


class Outcome(Enum):
    PIVOTED = auto()
    SLID = auto()
    IGNORED = auto()


def turn(state: ActiveSet, item: int, horizon: float, rising: bool) -> Outcome:
    """Deal with `item`, which has reached its limit. `rising` says that return is being sought."""
    slope, position = state.slope.item(item), state.position.item(item)
    reached = (state.floor if slope < 0 else state.ceiling).item(item)
    if position < 0:
        rhs, diagonal = state.basis.columns.row(item)
        solved = state.basis.solve(rhs)
        pivot = diagonal - float(rhs.dot(solved))
    else:
        solved = state.basis.column_of_inverse(position)
        pivot = solved.item(position)
    variable = item < state.programme.variables
    if (pivot if variable else -pivot) > _SAFE * (1.0 + solved.dot(solved)):
        state.pivot(item, reached, solved, pivot)
        return Outcome.PIVOTED

    if position >= 0:
        rhs = np.eye(1, len(solved), position)[0]
    solved = state.basis.solve_exactly(rhs)[0]
    if variable == (position < 0):
        return _release(state, item, reached, solved, horizon, rising)
    pivot = solved[position] if variable else -rhs.dot(solved)
    if state.unexplained(rhs, solved) < _DEPENDENT or (pivot > 0) != variable or pivot == 0:
        return _ignore(state, item)
    state.pivot(item, reached, solved, pivot)
    return Outcome.PIVOTED


def _ignore(state: ActiveSet, item: int) -> Outcome:
    state.slope[item] = 0.0
    return Outcome.IGNORED


def _release(
    state: ActiveSet, item: int, reached: float, solved: Array, horizon: float, rising: bool
) -> Outcome:
    p, n = state.programme, state.programme.variables
    variable = item < n
    # The move that raises the item's primal value by one and keeps the rest of the basis optimal.
    move = np.zeros(len(p.low))
    move[state.items] = -solved if variable else solved
    if variable:
        move[item] = 1.0
    trade = p.by_asset(move[:n])
    std = p.std[: len(trade)]
    curvature = float(trade @ p.cov.times(trade)) * p.cov_scale
    unhedged = float(np.sum((std * trade) ** 2)) + _CASH * float(move[:n] @ move[:n])
    flatness = curvature / unhedged
    pivot = curvature if variable else -curvature
    if flatness > _SAFE:
        state.pivot(item, reached, solved, pivot)
        return Outcome.PIVOTED

    state.blur = p.cov.blur
    if _is_noise(state, item, horizon, state.blur * np.sqrt(unhedged), largest(trade)):
        return _ignore(state, item)
    move *= np.sign(-state.slope[item] if variable else state.slope[item])
    rates = np.concatenate([move[:n], p.rows @ move[:n]])
    blocker, distance = _first_limit(state, item, rates)
    if blocker is None and flatness < max(state.blur, _RISKLESS):
        if rising and p.mean @ move[:n] > _GAIN * largest(move[:n]):
            raise ArbitrageError(_arbitrage(state, p.by_asset(move[:n])))
        if flatness < max(state.blur, _FLAT):
            return _ignore(state, item)
    if blocker is not None and flatness < _FLAT:
        _slide(state, item, reached, move, rates, blocker, distance)
        return Outcome.SLID
    state.pivot(item, reached, solved, pivot)
    return Outcome.PIVOTED


def _is_noise(state: ActiveSet, item: int, horizon: float, blur: float, trade: float) -> bool:
    """Whether rounding in the covariance explains all that releasing the item could gain."""
    p, speed = state.programme, abs(state.slope[item])
    if horizon == np.inf:
        free = state.is_variable[state.items]
        risk = np.linalg.norm(p.std[state.items[free]] * state.velocity[free])
        return bool(speed <= blur * risk + TIE * trade)
    exposed = np.abs(p.by_asset(state.unknowns[: p.variables]))
    if p.benchmark is not None:
        exposed += np.abs(p.benchmark)
    risk = np.linalg.norm(p.std[: len(exposed)] * exposed)
    return bool(speed * horizon <= blur * risk)


def _first_limit(state: ActiveSet, item: int, rates: Array) -> tuple[int | None, float]:
    """The first primal value to reach a limit at these rates, and how far away that is."""
    p, moves = state.programme, state.watches_primal
    values = np.where(moves, state.watched, state.held)
    moves[item] = True
    moves &= np.abs(rates) > (_UNMOVED + BLUR_GROWTH * state.blur) * largest(rates)
    room = np.maximum(np.where(rates > 0, p.high - values, values - p.low), 0.0)
    # A limit that the trade only grazes would stop it at absurd weights, where nothing is sure.
    share = np.abs(rates) / largest(rates)
    moves &= (share > _GRAZING) | (room < _ABSURD * share * state.size(state.unknowns))
    steps = np.where(moves, room / np.abs(rates), np.inf)
    if steps.min() == np.inf:
        return None, np.inf
    # Of those that tie, the fastest leaves the best-conditioned basis.
    reach = np.where(moves, (room + _TIED * p.unit) / np.abs(rates), np.inf).min()
    blocker = int(np.where(steps <= reach, np.abs(rates), 0.0).argmax())
    return blocker, float(steps[blocker])


def _slide(
    state: ActiveSet,
    item: int,
    reached: float,
    move: Array,
    rates: Array,
    blocker: int,
    distance: float,
) -> None:
    """Go along a direction without curvature until `blocker` takes the item's place."""
    p, basic = state.programme, state.position >= 0
    state.exchange(item, reached)
    basic[item] = not basic[item]
    state.watched += distance * np.where(
        basic & ~state.is_variable, move, rates * (basic == state.is_variable)
    )
    state.watched[blocker], state.held[blocker] = (
        0.0,
        (p.high if rates[blocker] > 0 else p.low)[blocker],
    )
    basic[blocker] = not basic[blocker]
    state.rebase(np.flatnonzero(basic))


def _arbitrage(state: ActiveSet, trade: Array) -> str:
    assets, trade = state.programme.assets, trade / largest(trade)
    order = np.argsort(-np.abs(trade), kind="stable")
    bought, sold = (
        listed(assets[i] for i in order if sign * trade[i] > _TRADED) for sign in (1, -1)
    )
    return (
        f"There is a riskless arbitrage: buying {bought} and selling {sold} changes the return "
        "without any risk, and no limit stops it. Bound those weights (lower, upper or max_gross), "
        "remove one of the assets, or use a covariance of full rank (shrinkage='ledoit_wolf')."
    )
