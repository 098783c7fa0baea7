"""The portfolio of greatest Sharpe ratio, in closed form on each segment."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Indices
from ..errors import InputError
from .hyperbolas import Hyperbolas, Places
from .quoting import rounded_down, shortest

_ROUNDING = 1e-11  # relative: returns that are closer count as equal
_TIE = 1e-9  # relative: Sharpe ratios that are closer count as equal, and smaller weights as 0
_STRAIGHT = 1e-6  # a hyperbola whose vertex has less of its variance may be a line through cash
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
    ratios = _Ratios(curve, risk_free, endless)
    if fault := ratios.fault():
        cause, remedy = fault
        if curve.variance_lower[0] <= 0:
            remedy = _beside_the_riskless(curve, endless)
        raise InputError(f"{cause} {remedy}")
    is_straight = curve.linear**2 >= 4 * (1 - _STRAIGHT) * curve.variance_lower * curve.quadratic
    if weigh is not None and is_straight.any():
        choices = []
        for i in ratios.tied().tolist():
            reach = np.inf if endless and i == len(curve) - 1 else 1.0
            if choice := _least_cash(weigh, i, -ratios.excess[i] / curve.rise[i], reach):
                choices.append((*choice, i))
        if choices:
            _, t, segment = min(choices)
            return np.array([segment]), np.array([t])
    return ratios.peak


class _Ratios:
    """The Sharpe ratios along a curve, and the `greatest` among those that its points attain."""

    def __init__(self, curve: Hyperbolas, risk_free: float, endless: bool) -> None:
        self._curve, self._risk_free, self._endless = curve, risk_free, endless
        self._noise = _ROUNDING * max(_size(curve), abs(risk_free))
        self.excess = excess = curve.mean_lower - risk_free
        excess[np.abs(excess) <= self._noise] = 0.0
        # Along a segment the ratio's derivative has the sign of gain - fade t.
        gain = curve.rise * curve.variance_lower - excess * curve.linear / 2
        fade = excess * curve.quadratic - curve.rise * curve.linear / 2
        reach, blur = np.ones(len(curve)), self._noise * curve.quadratic[-1]
        if endless and fade[-1] > blur:
            reach[-1] = np.inf
        self._last_fade = fade[-1]
        self._keeps_rising = endless and fade[-1] <= blur and (gain[-1] > blur or fade[-1] < -blur)
        turn = np.divide(gain, fade, out=np.ones(len(curve)), where=fade > 0).clip(0.0, reach)
        # A piece, or a segment of a rounded table, can also peak at its lower end.
        index, t = np.tile(np.arange(len(curve)), 2), np.append(turn, np.zeros(len(curve)))
        ratios = self._at(index, t)
        best = [int(ratios.argmax())]
        self.peak: Places = index[best], t[best]
        self.greatest = ratios[best].item()

    def fault(self) -> tuple[str, str] | None:
        """Why there is no tangency, and what to do unless a portfolio is riskless."""
        curve, rate = self._curve, f"risk_free = {self._risk_free:.12g}"
        top = curve.mean_upper[-1]
        if not self._endless and top - self._risk_free <= self._noise:
            return (
                f"No portfolio returns more than {rate}, so none has a positive Sharpe ratio.",
                f"The greatest return is {rounded_down(top)}; use a rate below it, in its units.",
            )
        if curve.variance_lower[0] <= 0 and self.excess[0] > 0:
            return (
                f"A riskless portfolio returns {_riskless_rate(curve)}, more than {rate}, so the "
                "Sharpe ratio has no finite maximum.",
                "",
            )
        if self._keeps_rising:
            # A lower piece may beat all that the last ray ever comes near.
            is_lower = self.peak[0].item() < len(curve) - 1
            if not is_lower or self.greatest < curve.rise[-1] / np.sqrt(curve.quadratic[-1]):
                limit = rounded_down(self._risk_free + self._last_fade / curve.quadratic[-1])
                return (
                    f"No tangency portfolio exists for {rate}: the Sharpe ratio rises for ever "
                    "along the frontier.",
                    f"Use a rate below {limit}, or bound the weights.",
                )
        return None

    def tied(self) -> Indices:
        """The segments that have the greatest ratio all along."""
        every = np.arange(len(self._curve))
        middle, end = (self._at(every, np.full(len(every), t)) for t in (0.5, 1.0))
        is_tied = np.minimum(middle, end) >= self.greatest * (1 - _TIE)
        return every[is_tied & (self._curve.rise > 0)]

    def _at(self, index: Indices, t: Array) -> Array:
        excess, std = self.excess[index] + t * self._curve.rise[index], self._curve.std(index, t)
        return np.divide(excess, std, np.full(len(t), -np.inf), where=std > 0)


def _least_cash(
    weigh: Weigh, segment: int, riskless: float, reach: float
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


def _size(curve: Hyperbolas) -> float:
    return max(abs(curve.mean_lower.item(0)), abs(curve.mean_upper.item(-1)))


def _riskless_rate(curve: Hyperbolas) -> str:
    """The return at the bottom, to enough digits that it counts as that return when typed."""
    return shortest(curve.mean_lower.item(0), _ROUNDING / 2 * _size(curve))


def _beside_the_riskless(curve: Hyperbolas, endless: bool) -> str:
    """No rate below a riskless portfolio's return can work, and if that one fails, so do all."""
    if _Ratios(curve, curve.mean_lower.item(0), endless).fault() is None:
        if endless:
            return f"Use risk_free = {_riskless_rate(curve)}, the riskless portfolio's return."
        top = rounded_down(curve.mean_upper[-1])
        return f"Use risk_free = {_riskless_rate(curve)} or more, but below {top}."
    if endless:
        return "On this frontier no rate gives a tangency; bound the weights."
    return "The frontier is one riskless portfolio, so no rate gives a tangency."
