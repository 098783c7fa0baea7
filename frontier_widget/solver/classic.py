"""The paper's two classic methods, one quadratic programme a dot, to compare with the exact one.

They need PIQP, which the extra `classic` installs.
"""

from collections.abc import Callable, Iterator
from contextlib import nullcontext

import numpy as np

from ..arrays import Array
from ..checks import number
from ..errors import InputError, NumericalError
from ..frontier import Portfolios
from ..frontier.placement import fractions
from .problem import Problem
from .progress import Progress, TextBar
from .quadratic import QuadraticProgramme


def e_constraint(
    problem: Problem,
    num_dots: int = 30,
    *,
    cut_at: float | None = None,
    progress: Progress | bool | None = True,
) -> Portfolios:
    """min x'Σx subject to μ'x >= ρ, for evenly spaced ρ from minimum variance to the top.

    `progress` is True for a bar after a second, False for none, or a callback. `cut_at` is as in
    `Problem.solve`.
    """

    def portfolios(ends: _Ends, shares: Array) -> Iterator[Array]:
        for share in shares:
            yield ends.qp.solve(least_return=ends.level(share))[0]

    return _dots("e-constraint", portfolios, problem, num_dots, cut_at, progress)


def risk_tolerance(
    problem: Problem,
    num_dots: int = 30,
    *,
    cut_at: float | None = None,
    progress: Progress | bool | None = True,
) -> Portfolios:
    """min x'Σx - λ μ'x for evenly spaced λ, from 0 to the least λ that gives the top.

    The other arguments are as in `e_constraint`.
    """

    def portfolios(ends: _Ends, shares: Array) -> Iterator[Array]:
        # λ is the multiplier of the return constraint. It is not unique at the top itself, but is
        # linear along the last segment, so two solves just below give it.
        far, near = (ends.qp.solve(least_return=ends.level(1 - gap))[1] for gap in (2e-5, 1e-5))
        for share in shares[:-1]:
            yield ends.qp.solve(share * (2 * near - far))[0]
        yield ends.qp.solve(least_return=ends.level(1.0))[0]

    return _dots("Risk tolerance", portfolios, problem, num_dots, cut_at, progress)


class _Ends:
    """The preliminary optimisations: the portfolio of least variance, and the greatest return."""

    def __init__(self, problem: Problem, cut_at: float | None) -> None:
        self.qp = QuadraticProgramme(problem)
        offset = 0.0 if problem.benchmark is None else float(problem.benchmark @ problem.mean)
        try:
            self._top = float(self.qp.highest() @ problem.mean)
        except NumericalError:  # no portfolio, or no top: the trace says why, or where to cut
            self._top = problem.solve(cut_at).max_return().mean + offset
        self.lowest = self.qp.lowest()
        self._bottom = min(float(self.lowest @ problem.mean), self._top)
        if cut_at is not None:
            if number(cut_at, "cut_at") + offset <= self._bottom:
                raise InputError(
                    f"cut_at must be above the least efficient return, {self._bottom - offset:.6g}."
                )
            self._top = min(self._top, cut_at + offset)
        self.is_point = (
            self._top - self._bottom <= 1e-9 * np.abs(problem.mean).max() * problem.limits.unit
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
