"""The tree of decisions, in which the node that could gain most is always the next to be opened."""

import heapq
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ...arrays import Array
from ...errors import ArbitrageError, InfeasibleError, NumericalError
from .decisions import Decisions
from .concentration import added_variance, own_risks, signed
from .envelope import EVERYWHERE, FAR, Envelope
from .incumbent import Incumbent
from .subproblems import Bound, Subproblems, faults


@dataclass(eq=False)
class Node:
    """Some decisions, and the `returns` at which they might still beat the incumbent."""

    decisions: Decisions
    bound: Bound  # its own, or that of an ancestor
    returns: Array
    ratio: float = np.inf  # the incumbent's variance is at most this many times the node's
    at: float = 0.0  # the return at which to look next
    compared_with: Envelope | None = None
    roots: Array | None = None  # of the diagonal for the strong bound
    is_fitted: bool = False
    has_plain: bool = False  # whether that bound has been traced for these very decisions
    has_strong: bool = False


class Tree:
    def __init__(self, subproblems: Subproblems) -> None:
        self._subproblems = subproblems
        self.incumbent = Incumbent(subproblems)
        self._heap: list[tuple[float, int, Node]] = []
        self._ages = count(0, -1)  # among equals the newest goes first, which dives to a leaf

    def start(self, decisions: Decisions) -> None:
        root = Node(decisions, Bound(Envelope.level(0.0)), EVERYWHERE)
        self._trace_plain(root)
        self._push(root)

    @property
    def is_finished(self) -> bool:
        return not self._heap

    @property
    def ratio(self) -> float:
        return -self._heap[0][0] if self._heap else 1.0

    def step(self) -> None:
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
        asset = None
        if node.bound.frontier is not None:
            segment, weights = node.bound.at(node.at)
            if self._tighten(node, weights) or self.incumbent.round(weights, node.decisions):
                return self._push(node)
            asset = self._culprit(node, segment, weights)
        if asset is not None:
            self._branch(node, asset)
        elif not node.has_plain:
            self._trace_plain(node)
            self._push(node)
        elif node.decisions.free.any():
            self._branch(node, int(node.decisions.free.argmax()))

    def _tighten(self, node: Node, weights: Array) -> bool:
        decisions, is_strong_better = node.decisions, False
        if np.count_nonzero(weights[decisions.free]) > decisions.room + 1:
            if not node.is_fitted:
                node.roots = own_risks(self._subproblems.market.cov, decisions, weights)
                node.is_fitted = True
            if node.roots is not None:
                s = signed(node.roots, decisions, weights)
                is_strong_better = added_variance(s, decisions.room, weights) > 0
        if is_strong_better and not node.has_strong:
            node.has_strong = True
            node.bound, node.compared_with = self._subproblems.strong(decisions, s), None
            return True
        if (
            is_strong_better
            or node.has_plain
            or (node.bound.is_plain and decisions.admits(weights))
        ):
            return False
        self._trace_plain(node)
        return True

    def _trace_plain(self, node: Node) -> None:
        node.has_plain = True
        try:
            node.bound, node.compared_with = self._subproblems.plain(node.decisions), None
        except (ArbitrageError, NumericalError):
            if not node.decisions.free.any():
                raise
        else:
            self.incumbent.offer(node.bound, node.decisions)

    def _culprit(self, node: Node, segment: int, weights: Array) -> int | None:
        decisions = node.decisions
        sizes = np.abs(weights) * decisions.free
        if np.count_nonzero(sizes > decisions.dust) > decisions.room:
            return int(sizes.argmax())
        assert node.bound.frontier is not None
        is_small = faults(node.bound.frontier, decisions)[1][segment] & decisions.free
        if not is_small.any():
            return None
        return int(np.argmax(np.where(is_small, np.minimum(sizes, decisions.least - sizes), -FAR)))

    def _branch(self, node: Node, asset: int) -> None:
        for decisions in node.decisions.split(asset):
            self._push(replace(node, decisions=decisions, has_plain=False, has_strong=False))

    def _compare(self, node: Node) -> bool:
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
