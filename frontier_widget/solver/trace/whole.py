"""The steps of a trace, in order."""

from ...arrays import Array
from ...errors import InfeasibleError
from ...frontier import Frontier
from ..limits import Limits
from ..market import Market
from ..progress import Progress
from .assembly import assemble
from .conflicts import describe
from .programme import Programme
from .stretches import trace
from .vertex import Conflict, find_vertex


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
    return assemble(trace(programme, start, progress), programme, limits, market, sign)
