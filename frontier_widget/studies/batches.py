"""The frontiers of a run of histories: in lockstep where that works, and else one by one."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Indices
from ..errors import FrontierError, InputError
from ..frontier import Frontier
from ..frontier.hyperbolas import Hyperbolas, Places
from ..solver import Problem
from ..solver.batch import Bundle, suits, trace_batch
from ..solver.cutting import default_cut
from .histories import Histories
from .workers import Tick

_BATCH_NUMBERS = 400_000  # in a batch's covariances: it bounds the memory at work
_BATCH_RETURNS = 10_000_000  # in all its histories: it bounds the wait for a report of progress
_MOST_IN_LOCKSTEP = 1000
_MOST_ONE_BY_ONE = 25  # few, so that workers share them evenly


@dataclass(frozen=True, eq=False)
class Batch:
    """Member i of `bundle` is the frontier of history `solved[i]`, with position 1 at `tops[i]`."""

    numbers: range
    solved: Indices
    bundle: Bundle | None  # None if no history has an answer
    tops: Array
    valued: Array  # for each history, the mean and std of the fixed weights that it was given
    failures: dict[int, FrontierError]

    def places(self, position: float) -> Places:
        """Where each member has this position."""
        assert self.bundle is not None
        bottoms = self.bundle.bottoms
        return self.bundle.at_mean(
            self.tops if position == 1 else bottoms + position * (self.tops - bottoms)
        )

    def within(self, allowance: float) -> "Batch":
        """To keep: without its weights, if they take more than so many bytes a history."""
        if self.bundle is None:
            return self
        bundle = self.bundle.packed()
        fits = bundle.corner_bytes <= allowance * len(self.numbers)
        return replace(self, bundle=bundle if fits else replace(bundle, corners=None))


@dataclass(frozen=True, eq=False)
class Tracer:
    """All that a worker needs. `like` is a frontier under the same limits, to start from.

    `cut_at` ends every frontier that goes higher, and `endless_cut` only those without a top.
    """

    histories: Histories
    like: Frontier
    cut_at: float | None
    endless_cut: float | None

    @property
    def _is_lockstep(self) -> bool:
        histories = self.histories
        is_stackable = histories.estimator.takes_stacks and not histories.has_gaps
        return is_stackable and suits(histories.problem.limits)

    def runs(self) -> list[range]:
        """The numbers of each batch. They never depend on the workers, so neither does a result."""
        count, assets = self.histories.count, len(self.histories.problem.assets)
        most = _MOST_IN_LOCKSTEP if self._is_lockstep else _MOST_ONE_BY_ONE
        fitting = _BATCH_NUMBERS // assets**2, _BATCH_RETURNS // (assets * self.histories.periods)
        size = max(min(most, *fitting), 1)
        return [range(first, min(first + size, count)) for first in range(0, count, size)]

    def trace(self, numbers: range, tick: Tick | None = None, fixed: Array | None = None) -> Batch:
        """Trace these histories, and value each one's row of the weights `fixed`.

        `tick` is told how many are done, and may raise to stop the work.
        """
        bundles, solved, failures = [], list[int](), {}
        valued = np.full((len(numbers), 2), np.nan)
        if (moments := self._stacked_moments(numbers)) is not None:
            problem, start = self.histories.problem, self.like.min_variance().weights
            bundle, passed = trace_batch(*moments, problem.limits, problem.benchmark, start)
            if len(passed):
                bundles, solved = [bundle], (passed + numbers.start).tolist()
            if fixed is not None:
                valued = _values(fixed, *moments, problem.benchmark)
        for number in sorted(set(numbers) - set(solved)):
            try:
                problem = self.histories.problem_of(number)
                if fixed is not None:
                    own = problem.evaluate(fixed[number - numbers.start])
                    valued[number - numbers.start] = own.mean, own.std
                bundles.append(Bundle.of(problem.solve()))
                solved.append(number)
            except FrontierError as error:
                failures[number] = type(error)(*error.args)  # without its frames and their arrays
            if tick is not None:
                tick(len(solved) + len(failures))
        if not solved:
            return Batch(numbers, np.empty(0, np.intp), None, np.empty(0), valued, failures)
        bundle = Bundle.joined(bundles)
        tops = self._tops(bundle, solved)
        return Batch(numbers, np.array(solved), bundle, tops, valued, failures)

    def _stacked_moments(self, numbers: range) -> tuple[Array, Array] | None:
        try:
            return self.histories.moments(numbers) if self._is_lockstep else None
        except InputError:  # one by one, it will show which history is at fault
            return None

    def frontier(self, batch: Batch, number: int) -> Frontier:
        """One history's frontier, cut where it has position 1."""
        if (error := batch.failures.get(number)) is not None:
            raise type(error)(*error.args)
        assert batch.bundle is not None
        member = int(np.flatnonzero(batch.solved == number)[0])
        if batch.bundle.corners is None:
            whole = self.histories.problem_of(number).solve()
        else:
            whole = batch.bundle.frontier(member, self.like)
        top, bottom = batch.tops[member], batch.bundle.bottoms[member]
        if bottom < top < batch.bundle.tops[member]:
            return whole.cut(top)
        if whole.endless:  # it starts above the cut
            return whole.cut(_own_cut(self.histories.problem_of(number), whole.curve))
        return whole

    def _tops(self, bundle: Bundle, solved: list[int]) -> Array:
        tops = bundle.tops
        if self.cut_at is not None:
            tops = np.minimum(tops, self.cut_at)
        elif self.endless_cut is not None:
            tops[bundle.endless] = self.endless_cut
        else:
            for member in np.flatnonzero(bundle.endless).tolist():
                problem = self.histories.problem_of(solved[member])
                tops[member] = _own_cut(problem, bundle.curve_of(member))
        return np.maximum(tops, bundle.bottoms)


def _own_cut(problem: Problem, curve: Hyperbolas) -> float:
    alone = problem.single_assets()
    return default_cut(curve, alone.mean, alone.std)


def _values(weights: Array, means: Array, covs: Array, benchmark: Array | None) -> Array:
    active = weights if benchmark is None else weights - benchmark
    variance = (active[:, None] @ covs @ active[..., None]).reshape(-1)
    return np.column_stack([(active * means).sum(axis=1), np.sqrt(np.maximum(variance, 0.0))])
