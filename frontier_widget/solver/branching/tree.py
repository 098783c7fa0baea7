"""The tree of choices, in which the node that could gain most is always the next to be opened."""

import heapq
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ...arrays import Array
from ...errors import ArbitrageError, InfeasibleError, NumericalError
from .choices import Choices
from .concentration import added_variance, own_risks, signed
from .envelope import EVERYWHERE, FAR, Envelope
from .incumbent import Incumbent
from .relaxations import Bound, Relaxations, faults


@dataclass(eq=False)
class Node:
    """Some choices, and the `returns` at which they might still beat the incumbent."""

    choices: Choices
    bound: Bound  # its own, or that of an ancestor
    returns: Array
    ratio: float = np.inf  # the incumbent's variance is at most this many times the node's
    at: float = 0.0  # the return at which to look next
    compared_with: Envelope | None = None
    roots: Array | None = None  # of the diagonal for the strong bound
    is_fitted: bool = False
    has_plain: bool = False  # whether that bound has been traced for these very choices
    has_strong: bool = False


class Tree:
    def __init__(self, relaxations: Relaxations) -> None:
        self._relaxations = relaxations
        self.incumbent = Incumbent(relaxations)
        self._heap: list[tuple[float, int, Node]] = []
        self._ages = count(0, -1)  # among equals the newest goes first, which dives to a leaf

    def start(self, choices: Choices) -> None:
        root = Node(choices, Bound(Envelope.level(0.0)), EVERYWHERE)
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
            if self._tighten(node, weights) or self.incumbent.round(weights, node.choices):
                return self._push(node)
            asset = self._culprit(node, segment, weights)
        if asset is not None:
            self._branch(node, asset)
        elif not node.has_plain:
            self._trace_plain(node)
            self._push(node)
        elif node.choices.free.any():
            self._branch(node, int(node.choices.free.argmax()))

    def _tighten(self, node: Node, weights: Array) -> bool:
        choices, is_strong_better = node.choices, False
        if np.count_nonzero(weights[choices.free]) > choices.room + 1:
            if not node.is_fitted:
                node.roots = own_risks(self._relaxations.market.cov, choices, weights)
                node.is_fitted = True
            if node.roots is not None:
                s = signed(node.roots, choices, weights)
                is_strong_better = added_variance(s, choices.room, weights) > 0
        if is_strong_better and not node.has_strong:
            node.has_strong = True
            node.bound, node.compared_with = self._relaxations.strong(choices, s), None
            return True
        if is_strong_better or node.has_plain or (node.bound.is_plain and choices.admits(weights)):
            return False
        self._trace_plain(node)
        return True

    def _trace_plain(self, node: Node) -> None:
        node.has_plain = True
        try:
            node.bound, node.compared_with = self._relaxations.plain(node.choices), None
        except (ArbitrageError, NumericalError):
            if not node.choices.free.any():
                raise
        else:
            self.incumbent.offer(node.bound, node.choices)

    def _culprit(self, node: Node, segment: int, weights: Array) -> int | None:
        choices = node.choices
        sizes = np.abs(weights) * choices.free
        if np.count_nonzero(sizes > choices.dust) > choices.room:
            return int(sizes.argmax())
        assert node.bound.frontier is not None
        is_small = faults(node.bound.frontier, choices)[1][segment] & choices.free
        if not is_small.any():
            return None
        return int(np.argmax(np.where(is_small, np.minimum(sizes, choices.least - sizes), -FAR)))

    def _branch(self, node: Node, asset: int) -> None:
        for choices in node.choices.split(asset):
            self._push(replace(node, choices=choices, has_plain=False, has_strong=False))

    def _compare(self, node: Node) -> bool:
        best = self.incumbent.envelope
        if node.compared_with is not best:
            lead = best.lead_of(node.bound.envelope, node.returns, self._relaxations.resolution)
            if lead is None:
                return False
            node.returns, node.ratio, node.at = lead.returns, min(lead.ratio, node.ratio), lead.at
            node.compared_with = best
        return True

    def _push(self, node: Node) -> None:
        if self._compare(node):
            heapq.heappush(self._heap, (-node.ratio, next(self._ages), node))
