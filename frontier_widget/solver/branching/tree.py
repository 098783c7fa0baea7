"""The tree of decisions, in which the node that could gain most is always the next to be opened."""

import heapq
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ...arrays import Array
from ...errors import ArbitrageError, InfeasibleError, NumericalError
from .concentration import CHEAP_FIT, own_risks, room_taken
from .decisions import Decisions
from .envelope import FAR, Envelope, Intervals
from .faults import faults
from .incumbent import Incumbent
from .subproblems import Bound, Spot, Subproblems
from .warm_start import Hint

# The diagonal of the strong bound is fitted again after this many decisions, if the node's variance
# is still so far from the incumbent's that many more nodes will share it.
_REFIT_AFTER, _WORTH_REFITTING = 6, 1.01


@dataclass(eq=False)
class Node:
    """Some decisions, and the `returns` at which they might still beat the incumbent."""

    decisions: Decisions
    bound: Bound  # its own, or that of an ancestor
    returns: Intervals
    ratio: float = np.inf  # the incumbent's variance is at most this many times the node's
    at: float = 0.0  # the return at which it is nearest to that
    compared_with: Envelope | None = None  # the incumbent that those three are from
    depth: int = 0
    roots: Array | None = None  # of the diagonal for the strong bound, if it has one
    fitted_at: int | None = None  # the depth at which they were sought
    has_plain: bool = False  # whether that bound has been traced for these very decisions
    has_strong: bool = False


class Tree:
    """Between them, the incumbent and the open nodes account for every portfolio."""

    def __init__(self, subproblems: Subproblems, decisions: Decisions) -> None:
        self._subproblems, self.incumbent = subproblems, Incumbent(subproblems)
        self._heap: list[tuple[float, int, Node]] = []
        self._ages = count(0, -1)  # among equals the newest goes first, which dives to a leaf
        std = np.sqrt(subproblems.market.cov.variances)
        self._importance = std + (std.mean() or 1.0)  # of a unit of each asset, even of cash
        root = Node(decisions, Bound(Envelope.level(0.0)), [(-FAR, FAR)])
        self._trace(root, None)
        self._push(root)

    def __len__(self) -> int:
        """The number of open nodes."""
        return len(self._heap)

    @property
    def ratio(self) -> float:
        """At no return is the incumbent's variance more than this many times the least."""
        return -self._heap[0][0] if self._heap else 1.0

    def step(self) -> None:
        """Close the first node, or tighten it, or put its children in its place."""
        node = heapq.heappop(self._heap)[-1]
        if self._compare(node):
            with suppress(InfeasibleError):
                self._open(node)

    def refresh(self) -> bool:
        """Compare the first node with the latest incumbent. False if that had been done."""
        if not self._heap or self._heap[0][-1].compared_with is self.incumbent.envelope:
            return False
        self._push(heapq.heappop(self._heap)[-1])
        return True

    def _open(self, node: Node) -> None:
        decisions, asset, hint = node.decisions, None, None
        if spot := node.bound.at(node.at):
            hint = Hint(spot.weights, spot.slope, node.returns[0][0], node.returns[-1][1])
            is_urgent = node.ratio >= FAR
            if self._tighten(node, hint) or self.incumbent.round(hint, decisions, is_urgent):
                self._push(node)
                return
            asset = self._culprit(decisions, spot)
        if asset is None and not node.has_plain:
            self._trace(node, hint)
            self._push(node)
        elif decisions.undecided.any():  # if no trace has named a culprit, any asset will do
            asset = int(decisions.undecided.argmax()) if asset is None else asset
            self._branch(node, asset, is_short=spot is not None and spot.weights[asset] < 0)

    def _tighten(self, node: Node, hint: Hint) -> bool:
        """Trace a bound that would be higher at the hint's portfolio. False if none is left."""
        decisions = node.decisions
        if np.count_nonzero(hint.weights[decisions.free]) > decisions.room:
            if node.has_strong:
                return False
            self._fit(node, hint.weights)
            if node.roots is not None or room_taken(decisions, hint.weights) > decisions.room:
                roots = 0.0 if node.roots is None else node.roots
                self._trace(node, hint, np.where(decisions.free, roots, 0.0))
                return True
        if node.has_plain or (node.bound.is_exact and decisions.admits(hint.weights)):
            return False
        self._trace(node, hint)
        return True

    def _fit(self, node: Node, weights: Array) -> None:
        if node.fitted_at is not None:
            is_stale = node.roots is not None and node.depth >= node.fitted_at + _REFIT_AFTER
            is_cheap = np.count_nonzero(node.decisions.free) <= CHEAP_FIT
            if not (is_stale and is_cheap and node.ratio > _WORTH_REFITTING):
                return
        node.roots = own_risks(self._subproblems.cov_to_split, node.decisions, weights)
        node.fitted_at = node.depth

    def _trace(self, node: Node, hint: Hint | None, s: Array | None = None) -> None:
        if s is None:
            node.has_plain = True
        else:
            node.has_strong = True
        try:
            node.bound, node.compared_with = self._subproblems.bound(node.decisions, hint, s), None
        except (ArbitrageError, NumericalError):
            # Fewer assets may have no such trouble, and until then the old bound holds.
            if not node.decisions.undecided.any():
                raise
        else:
            self.incumbent.offer(node.bound, node.decisions)

    def _culprit(self, decisions: Decisions, spot: Spot) -> int | None:
        """The largest asset if too many are held, or else the one furthest from a valid size."""
        (is_held,), (is_small,) = faults(spot.frontier, decisions, spot.segment, spot.segment + 1)
        sizes = np.abs(spot.weights)
        if np.count_nonzero(suspects := is_held & decisions.free) > decisions.room:
            scores = sizes
        elif (suspects := is_small & decisions.undecided).any():
            scores = np.minimum(sizes, decisions.least - sizes)
        else:
            return None
        return int(np.where(suspects, scores * self._importance, -FAR).argmax())

    def _branch(self, node: Node, asset: int, is_short: bool) -> None:
        """Only the interval at fault is split, as another asset may be to blame in the others."""
        i = sum(end < node.at for _, end in node.returns)
        if others := node.returns[:i] + node.returns[i + 1 :]:
            self._push(replace(node, returns=others, compared_with=None))
        narrowed = self._subproblems.narrowed(node.decisions, node.returns[i][0])
        is_open = narrowed.undecided[asset]
        for decisions in narrowed.split(asset, is_short) if is_open else [narrowed]:
            child = Node(
                decisions, node.bound, node.returns[i : i + 1], node.ratio, node.at,
                node.compared_with, node.depth + 1, node.roots, node.fitted_at,
            )  # fmt: skip
            self._push(child)

    def _compare(self, node: Node) -> bool:
        """Narrow the node to the returns at which it is below the incumbent. False if none is."""
        best = self.incumbent.envelope
        if node.compared_with is not best:
            lead = best.lead_of(node.bound.envelope, node.returns, self._subproblems.resolution)
            if lead is None:
                return False
            node.returns, node.ratio, node.at = lead.returns, min(lead.ratio, node.ratio), lead.at
            node.compared_with = best
        return True

    def _push(self, node: Node) -> None:
        if self._compare(node):
            heapq.heappush(self._heap, (-node.ratio, next(self._ages), node))
