"""The paper's two classic methods, one quadratic programme a dot, to compare with the exact one.

They need PIQP, which the extra `classic` installs.
"""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial

import numpy as np

from ..arrays import Array
from ..checks import checks_keywords, number
from ..errors import InputError, NumericalError
from ..frontier import Portfolios
from ..frontier.placement import fractions
from .problem import Problem
from .progress import Progress, TextBar
from .quadratic import QuadraticProgramme

_NEAR = 1e-5  # of the range of returns: on the top segment, yet clear of the QP solver's error
_NO_RISE = 1e-9  # a range of returns that is this share of the greatest is one point


@checks_keywords
def e_constraint(
    problem: Problem,
    num_dots: int = 30,
    *,
    cut_at: float | None = None,
    progress: Progress | bool | None = True,
) -> Portfolios:
    """min x'Σx subject to μ'x >= ρ, for evenly spaced ρ from minimum variance to the top.

    Parameters
    ----------
    problem : Problem
        With costs, μ'x is the net return.
    num_dots : int
        How many programmes to solve.
    cut_at : float, optional
        The return at which to end, as in `Problem.solve`.
    progress : bool or callable
        True for a bar after a second, False for none, or a function of the share done.

    Returns
    -------
    Portfolios
        From minimum variance up.
    """

    def portfolios(ends: _Ends, shares: Array) -> Iterator[Array]:
        for share in shares:
            yield ends.qp.solve(least_return=ends.level(share))[0]

    return _dots("e-constraint", portfolios, problem, num_dots, cut_at, progress)


@checks_keywords
def risk_tolerance(
    problem: Problem,
    num_dots: int = 30,
    *,
    cut_at: float | None = None,
    progress: Progress | bool | None = True,
) -> Portfolios:
    """min x'Σx - λ μ'x for evenly spaced λ, from 0 to the least λ that gives the top.

    Parameters
    ----------
    problem, num_dots, cut_at, progress
        As in `e_constraint`.

    Returns
    -------
    Portfolios
        From minimum variance up.
    """

    def portfolios(ends: _Ends, shares: Array) -> Iterator[Array]:
        # λ is the multiplier of the return constraint. It is not unique at the top itself, but is
        # linear along the last segment, so two solves just below give it.
        far, near = (
            ends.qp.solve(least_return=ends.level(1 - gap))[1] for gap in (2 * _NEAR, _NEAR)
        )
        for share in shares[:-1]:
            yield ends.qp.solve(share * (2 * near - far))[0]
        yield ends.qp.solve(least_return=ends.level(1.0))[0]

    return _dots("Risk tolerance", portfolios, problem, num_dots, cut_at, progress)


class _Ends:
    """The preliminary optimisations: the portfolio of least variance, and the greatest return."""

    def __init__(self, problem: Problem, cut_at: float | None) -> None:
        self.qp = QuadraticProgramme(problem)
        net_return = partial(problem.limits.net_return, problem.mean)
        offset = 0.0 if problem.benchmark is None else float(problem.benchmark @ problem.mean)
        try:
            self._top = net_return(self.qp.highest())
        except NumericalError:  # no portfolio, or no top: the trace says why, or where to cut
            self._top = problem.solve(cut_at).max_return().mean + offset
        self.lowest = self.qp.lowest()
        self._bottom = min(net_return(self.lowest), self._top)
        if cut_at is not None:
            if number(cut_at, "cut_at") + offset <= self._bottom:
                raise InputError(
                    f"cut_at must be above the least efficient return, {self._bottom - offset:.6g}."
                )
            self._top = min(self._top, cut_at + offset)
        self.is_point = (
            self._top - self._bottom <= _NO_RISE * np.abs(problem.mean).max() * problem.limits.unit
        )

    def level(self, share: float) -> float:
        return self._bottom + share * (self._top - self._bottom)


def _dots(
    label: str,
    method: Callable[[_Ends, Array], Iterator[Array]],
    problem: Problem,
    num_dots: int,
    cut_at: float | None,
    progress: Progress | bool | None,
) -> Portfolios:
    if not isinstance(problem, Problem):
        raise InputError(f"The classic methods take a Problem, not a {type(problem).__name__}.")
    if not problem.limits.is_convex:
        raise InputError(
            "The classic methods solve convex programmes, so they cannot take max_assets or "
            "min_weight. Use problem.solve(), or set those to None."
        )
    shares = fractions(num_dots)
    with (
        TextBar(label) if progress is True else nullcontext(progress or (lambda _: None)) as report
    ):
        report(0.0)
        ends = _Ends(problem, cut_at)
        weights = np.tile(ends.lowest, (len(shares), 1))
        for i, portfolio in enumerate([] if ends.is_point else method(ends, shares[1:]), 1):
            report(i / len(shares))
            weights[i] = portfolio
        report(1.0)
    return problem.evaluate(weights.clip(problem.lower, problem.upper))
