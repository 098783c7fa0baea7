"""Tables of weights, packed small enough for a page. `weight_table.js` unpacks them."""

import zlib
from base64 import b64encode
from typing import Any

import numpy as np

from ...arrays import Array, Indices
from ...frontier import Portfolios

# Weights are rounded to the first of these at which their table fits. A page shows 0.01 % at most.
_STEPS = (1e-7, 1e-6, 1e-5, 1e-4)
_ROOM = 150_000  # bytes
_LARGEST_COUNT = 2**29  # of steps, so that the difference of two, doubled, fits in 32 bits
_CELLS_AT_ONCE = 2_000_000


def held_weights(groups: list[Portfolios]) -> tuple[Indices, Array]:
    """The assets that any of these portfolios holds, and their weights, a row a portfolio."""
    rows = max(1, _CELLS_AT_ONCE // len(groups[0].assets))  # few of a huge market are ever held
    blocks = []
    for group in groups:
        for start in range(0, len(group), rows):
            weights = group[start : start + rows].weights
            columns = np.flatnonzero(weights.any(axis=0))
            blocks.append((columns, weights[:, columns]))
    held = np.unique(np.concatenate([columns for columns, _ in blocks]))
    parts = [np.zeros((len(weights), len(held))) for _, weights in blocks]
    for part, (columns, weights) in zip(parts, blocks, strict=True):
        part[:, held.searchsorted(columns)] = weights
    return held, np.vstack(parts)


def packed(weights: Array) -> dict[str, Any]:
    """Each asset's changes from row to row, in whole steps, compressed.

    Most changes are 0 or small. So the sign goes in the lowest bit, and the four bytes of the
    changes are stored apart, the lowest first, which leaves long runs of zeros.
    """
    least_step = np.abs(weights).max(initial=0) / _LARGEST_COUNT
    for step in np.maximum(_STEPS, least_step).tolist():
        changes = np.diff(np.rint(weights / step).astype(np.int64), axis=0, prepend=0).T.ravel()
        folded = (2 * np.abs(changes) + (changes < 0)).astype("<u4")
        content = zlib.compress(folded.view(np.uint8).reshape(-1, 4).T.tobytes())
        if len(content) <= _ROOM:
            break
    return {"rows": len(weights), "step": step, "packed": b64encode(content).decode()}
