"""The careful way down, which serves every problem: the stretches that the walk is sent along."""

from itertools import pairwise

import numpy as np

from ...arrays import Array
from .active_set import ActiveSet
from .path import Path
from .programme import TIE, Programme
from .route import Report, Route
from .sifting import Sieve
from .vertex import Vertex, scatter
from .walk import LEG, Walk

_TOP_LEG = 0.3  # of the θ at which risk and return balance: below this, one leg goes to 0
_SIFTED_LEG = 0.01  # likewise on shortlists, whose legs are shorter
_NOT_THE_TOP = 1e-6  # a reduced cost that falls this fast with θ shows a better vertex
_HIGHEST = 1e4  # times that θ: starting further up would cost more digits than it saves pivots


def walk_down(programme: Programme, vertex: Vertex, report: Report | None) -> Route:
    """The optimal portfolio for every θ, from infinity down to 0.

    The same walk first makes the vertex optimal for one large θ, then goes up from there and
    then down. Usually the vertex is the top and the first two have nothing to do. They are what
    handles returns that tie at the top, and frontiers that have none.
    """
    state, mean = ActiveSet(programme, vertex), programme.linear_rate
    walk = Walk(state, report)
    theta, is_top = _starting_theta(state, mean)
    if not is_top:
        walk.follow(theta * mean, _detour(state, theta * mean), 1.0, 0.0, None)
    path = Path(state)
    if not is_top:
        start = state.save()
        walk.follow(0.0, mean, theta, np.inf, path)
        state.restore(start)
        path.turn_down()
    if Sieve.suits(programme):
        sieve = Sieve(state, theta, report)
        for leg in _legs(theta, Sieve.LEG, _SIFTED_LEG * programme.balance):
            sieve.follow(*leg, path)
    else:
        for leg in _legs(theta, LEG, _TOP_LEG * programme.balance):
            walk.follow(0.0, mean, *leg, path)
        walk.finish(0.0, path)
    return path.route()


def _legs(theta: float, ratio: float, least: float) -> list[tuple[float, float]]:
    """Steps down by `ratio` as long as θ stays above `least`, and then one to 0."""
    ends = [theta]
    while ends[-1] > least * ratio:
        ends.append(ends[-1] / ratio)
    return list(pairwise([*ends, 0.0]))


def _starting_theta(state: ActiveSet, mean: Array) -> tuple[float, bool]:
    """A θ above the first corner, and whether the vertex is optimal there and ever after."""
    p = state.programme
    state.refresh(0.0 * mean)
    state.aim(mean)
    x = state.unknowns[: p.variables]
    natural = max(float(p.std @ np.abs(x)) ** 2 / state.size(x), p.balance)
    dual = ~state.watches_primal & ((state.floor == 0) | (state.ceiling == 0))
    inward = np.where(state.floor == 0, 1.0, -1.0)[dual]
    value, slope = inward * state.watched[dual], inward * state.slope[dual]
    two_sided = (state.floor == state.ceiling)[dual].any()
    if two_sided or (slope < -_NOT_THE_TOP).any():
        return natural, False
    clear = slope > TIE
    theta = max(2 * (-value[clear] / slope[clear]).max(initial=0.0), natural)
    return min(theta, _HIGHEST * natural), bool(clear.all()) and theta <= _HIGHEST * natural


def _detour(state: ActiveSet, linear: Array) -> Array:
    """A change to the linear term that makes the present point optimal.

    Variables with no bound in reach join the basis all at once, which spares a pivot for each.
    """
    p, n = state.programme, state.programme.variables
    state.refresh(linear)
    dual = ~state.watches_primal
    target = state.watched.clip(state.floor, state.ceiling)
    inward = 1.0 * (state.floor == 0) - (state.ceiling == 0)
    margin = p.balance * scatter(len(dual))
    change = np.where(dual & (target == 0), inward * margin - state.watched, 0.0)
    state.watched += change
    detour = np.concatenate([change[n:] @ p.rows - change[:n], np.zeros(len(p.rows))])

    unbounded = np.flatnonzero((dual & (state.floor == state.ceiling))[:n])
    if len(unbounded):
        free = state.items[state.items < n]
        joining = unbounded[p.cov.independent(p.owner[unbounded], p.owner[free])]
        state.watched[joining], state.held[joining] = state.held[joining], 0.0
        state.rebase(np.concatenate([state.items, joining]))
    return detour
