"""The portfolio of greatest Sharpe ratio, in closed form on each segment."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Indices
from ..errors import InputError
from .hyperbolas import Hyperbolas, Places
from .quoting import rounded_down, shortest

_ROUNDING = 1e-11  # relative: returns that are closer count as equal
_TIE = 1e-9  # relative: Sharpe ratios that are closer count as equal, and smaller weights as 0
NO_RATE_IF_ACTIVE = (
    "Active returns are measured against the benchmark, so a riskless rate does not apply to them. "
    "Use risk_free = 0 for the best information ratio."
)

Weigh = Callable[[Indices, Array], Array]
"""From places on the curve to their weights."""


def tangency(curve: Hyperbolas, risk_free: float, endless: bool, weigh: Weigh | None) -> Places:
    """Where the ratio peaks. With `endless`, the top segment goes on for ever.

    With `weigh`, a tie along a line through cash goes to the portfolio with the least of it.
    """
    bottom, top = float(curve.mean_lower[0]), float(curve.mean_upper[-1])
    noise = _ROUNDING * max(abs(bottom), abs(top), abs(risk_free))
    excess = curve.mean_lower - risk_free
    excess[np.abs(excess) <= noise] = 0.0
    if not endless and top - risk_free <= noise:
        raise InputError(
            f"No portfolio returns more than risk_free = {risk_free:.12g}, so none has a positive "
            f"Sharpe ratio. The greatest return is {rounded_down(top)}; "
            f"{_rates_that_work(curve, 'use a rate below it, in its units')}."
        )
    if curve.variance_lower[0] <= 0 and excess[0] > 0:
        remedy = _rates_that_work(curve, "", or_more=not endless)
        raise InputError(
            f"A riskless portfolio returns {_riskless_rate(curve)}, more than risk_free = "
            f"{risk_free:.12g}, so the Sharpe ratio has no finite maximum. "
            f"{remedy[0].upper()}{remedy[1:]}."
        )

    # Along a segment the ratio's derivative has the sign of gain - fade t.
    gain = curve.rise * curve.variance_lower - excess * curve.linear / 2
    fade = excess * curve.quadratic - curve.rise * curve.linear / 2
    reach, blur = np.ones(len(curve)), noise * curve.quadratic[-1]
    if endless and fade[-1] > blur:
        reach[-1] = np.inf
    peak = np.divide(gain, fade, out=np.ones(len(curve)), where=fade > 0).clip(0.0, reach)

    def ratio(index: Indices, t: Array) -> Array:
        std = curve.std(index, t)
        return np.divide(
            excess[index] + t * curve.rise[index], std, np.full(len(t), -np.inf), where=std > 0
        )

    every = np.arange(len(curve))
    index = np.tile(every, 2)
    t = np.r_[peak, np.zeros(len(curve))]  # a rounded table, or a piece, can peak at its lower end
    ratios = ratio(index, t)
    best = [int(ratios.argmax())]
    greatest = ratios[best].item()

    rises_for_ever = endless and fade[-1] <= blur and (gain[-1] > blur or fade[-1] < -blur)
    if rises_for_ever:
        in_a_lower_piece = index[best].item() < len(curve) - 1
        if not in_a_lower_piece or greatest < curve.rise[-1] / np.sqrt(curve.quadratic[-1]):
            limit = rounded_down(risk_free + fade[-1] / curve.quadratic[-1])
            remedy = _rates_that_work(curve, f"use a rate below {limit}")
            raise InputError(
                f"No tangency portfolio exists for risk_free = {risk_free:.12g}: the Sharpe ratio "
                f"rises for ever along the frontier. {remedy[0].upper()}{remedy[1:]}, or bound "
                "the weights."
            )

    if weigh is not None:
        middle, end = (ratio(every, np.full(len(curve), share)) for share in (0.5, 1.0))
        is_tied = (np.minimum(middle, end) >= greatest * (1 - _TIE)) & (curve.rise > 0)
        if endless:
            reach[-1] = np.inf
        choices = [
            (*choice, i)
            for i in np.flatnonzero(is_tied)
            if (choice := _least_cash(weigh, i, -excess[i] / curve.rise[i], reach[i]))
        ]
        if choices:
            _, share, segment = min(choices)
            return np.array([segment]), np.array([share])
    return index[best], t[best]


def _least_cash(
    weigh: Weigh, segment: np.intp, riskless: float, reach: float
) -> tuple[float, float] | None:
    """The least cash held or borrowed on a straight segment, and the t at which it is.

    Cash is whatever the segment's line holds at `riskless`, the t at which its risk is 0.
    """
    origin, start, end = weigh(np.full(3, segment), np.array([riskless, 0.0, 1.0]))
    negligible = _TIE * np.abs(origin).max()
    is_cash = np.abs(origin) > negligible
    cash, spent = start[is_cash].sum(), (start - end)[is_cash].sum()
    if abs(spent) <= negligible or abs(cash / spent - riskless) <= _TIE:
        return None
    t = min(max(cash / spent, 0.0), reach)
    if abs(t - 1) <= _TIE:
        t = 1.0
    return abs(cash - t * spent), t


def _riskless_rate(curve: Hyperbolas) -> str:
    """The return at the bottom, to enough digits that it counts as that return when typed."""
    bottom = float(curve.mean_lower[0])
    return shortest(bottom, _ROUNDING / 2 * max(abs(bottom), abs(curve.mean_upper[-1])))


def _rates_that_work(curve: Hyperbolas, otherwise: str, or_more: bool = False) -> str:
    """The advice `otherwise`, unless a riskless portfolio rules out the rates below its own."""
    if curve.variance_lower[0] > 0:
        return otherwise
    if curve.greatest_std == 0:
        return "the frontier is one riskless portfolio, so no rate gives a tangency"
    if or_more:
        return f"use risk_free = {_riskless_rate(curve)} or more"
    return f"use risk_free = {_riskless_rate(curve)}, the return of the riskless portfolio"
