"""Runs a search: its clock, its progress, and what it says if it stops early."""

from contextlib import suppress
from math import inf, sqrt
from time import monotonic

import numpy as np

from ...arrays import Array
from ...errors import InfeasibleError, InputError, warn
from ...frontier import Frontier
from ..limits import Limits
from ..market import Market
from ..progress import Progress, TextBar
from .decisions import Decisions
from .obstacles import require_possible, stated_in_words
from .stitching import stitched
from .subproblems import Subproblems
from .tree import Tree

_GRACE = 3.0  # seconds: however short the limit, look this long for a first portfolio
_SHARPENING = 0.02  # of the time spent: allowed at the end, to compare open nodes afresh
_UNBOUNDED = 1e4  # a greater gap is the ratio of a risk to no risk, or of none found to any
_LEAST_GAP = 1e-12  # an unfinished search never claims 0
_STEPS_A_NODE, _STEPS_AT_LEAST = 8, 50  # a guess at the steps to come, for the progress bar
_NEARLY_DONE = 0.99


class StopSearch(Exception):
    """Raised by a `progress` function to end a search as its time limit would.

    `solve` then returns the best frontier found so far, with its `gap` but with no warning. If
    there is none yet, it looks for a few seconds more, and then lets the exception through.
    """


def search(
    market: Market,
    limits: Limits,
    benchmark: Array | None,
    time_limit: float,
    progress: Progress | None,
) -> Frontier:
    """The whole frontier under `max_assets` and `min_weight`. An endless one has yet to be cut.

    Without `progress`, a bar appears after a second.
    """
    require_possible(limits, market.universe)
    subproblems, decisions = Subproblems(market, limits, benchmark), Decisions.of(limits)
    started = monotonic()
    with TextBar("Searching") as bar, np.errstate(all="ignore"):
        report = bar if progress is None else progress
        with suppress(StopSearch):
            report(0.0)
        tree = Tree(subproblems, decisions)
        is_stopped = _run(tree, started, time_limit, report)
        deadline = monotonic() + _SHARPENING * (monotonic() - started)
        while tree.refresh() and monotonic() < deadline:
            pass
        if tree.incumbent.is_empty:
            raise _nothing_found(limits, len(tree) == 0, monotonic() - started)
        gap, incumbent = _gap(tree), tree.incumbent
        frontier = stitched(incumbent.envelope, decisions, subproblems.resolution, gap)
        with suppress(StopSearch):
            report(1.0)
    if gap and not is_stopped:
        warn(
            f"{frontier.caveat}. This is the best frontier found within time_limit = "
            f"{time_limit:g} seconds; give a longer one to search further."
        )
    return frontier


def _run(tree: Tree, started: float, time_limit: float, report: Progress) -> bool:
    """Search until the tree or the time is used up. True if `report` stopped it before that."""
    done, steps = 0.0, 0
    while len(tree):
        spent = monotonic() - started
        if spent >= (max(time_limit, _GRACE) if tree.incumbent.is_empty else time_limit):
            break
        tree.step()
        steps += 1
        searched = steps / (steps + _STEPS_A_NODE * len(tree) + _STEPS_AT_LEAST)
        done = min(max(done, searched, spent / time_limit), _NEARLY_DONE)
        try:
            report(done)
        except StopSearch:
            if not tree.incumbent.is_empty:
                return True
            if monotonic() - started >= _GRACE:
                raise
    return False


def _gap(tree: Tree) -> float:
    if len(tree) == 0:
        return 0.0
    gap = max(sqrt(tree.ratio) - 1, _LEAST_GAP)
    return gap if gap < _UNBOUNDED else inf


def _nothing_found(limits: Limits, is_proved: bool, seconds: float) -> Exception:
    stated, remedy = stated_in_words(limits)
    if is_proved:
        return InfeasibleError(
            f"No choice of assets meets {stated} together with the other limits. {remedy}, or "
            "loosen the others."
        )
    return InputError(
        f"In {seconds:.3g} seconds the search found no portfolio that meets {stated} together with "
        f"the other limits, and there may be none. {remedy}, or give a longer time_limit."
    )
