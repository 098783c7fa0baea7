"""The steps of a trace, in order."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InfeasibleError, NumericalError
from ...frontier import Frontier
from ..limits import Limits
from ..market import Market
from ..progress import Progress
from .assembly import assemble
from .conflicts import describe
from .programme import Programme
from .replicas import require_sane, trace_with_replicas
from .route import reporter
from .sprint import sprint
from .stretches import walk_down
from .vertex import Conflict, find_vertex


def is_feasible(market: Market, limits: Limits) -> bool:
    """Whether any portfolio meets the convex limits."""
    return not isinstance(find_vertex(Programme.of(market, limits, None, 1.0)), Conflict)


def trace_frontier(
    market: Market,
    limits: Limits,
    benchmark: Array | None,
    sign: float = 1.0,
    progress: Progress | None = None,
) -> Frontier:
    """The whole frontier under the convex limits. An endless one has yet to be cut.

    With `sign` -1, it is the lower branch mirrored.
    """
    programme = Programme.of(market, limits, benchmark, sign)
    start = find_vertex(programme)
    if isinstance(start, Conflict):
        raise InfeasibleError(describe(start, programme, limits))
    report = None if progress is None else reporter(programme, progress)

    def trace(programme: Programme) -> Frontier:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            route = sprint(programme, start, report) or walk_down(programme, start, report)
        return assemble(route, programme, limits, market, sign)

    signed = market if sign > 0 else replace(market, mean=-market.mean)
    try:
        whole = trace(programme)
        require_sane(whole, programme, signed, limits)
        return whole
    except NumericalError:
        if second := trace_with_replicas(trace, programme, signed, limits):
            return second
        raise
