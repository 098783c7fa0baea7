"""What a trace hands to the assembly, whichever way it went."""

from collections.abc import Callable
from dataclasses import dataclass

from ...arrays import Array
from ...frontier.corners import Corners
from ..progress import Progress
from .programme import Programme
from .vertex import Vertex

Report = Callable[[float], None]
"""Told θ at each corner."""

# Half of the corners lie below about this share of the θ at which risk and return balance, and
# they thin out on either side by about this power of θ.
_MIDDLE, _SPREAD = 0.05, 0.6
_NEARLY_DONE = 0.99


@dataclass(frozen=True, eq=False)
class Route:
    """The points passed, from the top down. Some may coincide."""

    thetas: Array
    points: Corners
    endless: bool = False


@dataclass(frozen=True, eq=False)
class Leg:
    """A stretch of the way down: θ and every unknown at each corner, and at its end."""

    thetas: Array
    unknowns: Array
    end: Vertex


def reporter(programme: Programme, progress: Progress) -> Report:
    """The number of corners to come is unknown, but they are spread about evenly in log θ."""
    middle, done = _MIDDLE * programme.balance, 0.0

    def report(theta: float) -> None:
        nonlocal done
        done = max(done, min(1 / (1 + (max(theta, 0.0) / middle) ** _SPREAD), _NEARLY_DONE))
        progress(done)

    return report
