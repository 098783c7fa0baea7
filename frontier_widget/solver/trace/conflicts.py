"""Names a minimal set of limits that cannot all hold."""

from dataclasses import replace

import numpy as np

from ...wording import listed
from ..limits import Limits
from .programme import Programme
from .vertex import Conflict, find_vertex


def describe(conflict: Conflict, programme: Programme, limits: Limits) -> str:
    """The message of an `InfeasibleError`."""
    conflict, n = _with_fewest_rows(conflict, programme), programme.variables
    parts = []
    bounds: dict[bool, list[int]] = {False: [], True: []}
    for item, upper in sorted(zip(conflict.items.tolist(), conflict.upper.tolist(), strict=True)):
        if item >= n:
            parts.append(_row(item - n, upper, limits))
        else:
            bounds[upper].append(item)
    for upper, variables in bounds.items():
        # The inner ends of an asset's pieces are kinks of a distance, not bounds of the user's.
        count = np.bincount(programme.owner[variables], minlength=len(limits.lower))
        ends = limits.upper if upper else limits.lower
        assets = np.flatnonzero(count == np.bincount(programme.owner))
        if len(assets):
            names = listed(programme.assets[i] for i in assets)
            same = ends[assets].min() == ends[assets].max()
            size = f"{ends[assets[0]]:g}" if same else f"{ends[assets].sum():g} in all"
            noun = f"{'upper' if upper else 'lower'} {'bounds' if len(assets) > 1 else 'bound'}"
            parts.append(f"the {noun} of {names} ({size})")
    if len(parts) == 1:
        return f"No portfolio can meet {parts[0]}. Relax or remove it."
    return (
        f"No portfolio meets all of these limits: {'; '.join(parts)}. Relax or remove one of them."
    )


def _with_fewest_rows(conflict: Conflict, programme: Programme) -> Conflict:
    """Drop each row that the conflict survives without, the budget last.

    The bounds need no such pass: the simplex method's conflict is a circuit, so it has none to
    spare.
    """
    n = programme.variables
    for row in sorted(conflict.items[conflict.items >= n], reverse=True):
        if row in conflict.items:
            dropped = np.arange(len(programme.low)) >= n
            dropped[conflict.items] = False
            dropped[row] = True
            low = np.where(dropped, -np.inf, programme.low)
            high = np.where(dropped, np.inf, programme.high)
            smaller = find_vertex(replace(programme, low=low, high=high))
            conflict = smaller if isinstance(smaller, Conflict) else conflict
    return conflict


def _row(row: int, upper: bool, limits: Limits) -> str:
    if row >= len(limits.rows):
        distance = limits.distances[row - len(limits.rows)]
        centre = distance.centre
        start = f" from holdings that sum to {centre.sum():.4g}" if centre.any() else ""
        return f"{distance.name} (at most {distance.most:g}{start})"
    low, high = limits.row_lower[row], limits.row_upper[row]
    limit = (
        f"exactly {low:g}" if low == high else f"at most {high:g}" if upper else f"at least {low:g}"
    )
    return f"{limits.row_names[row]} ({limit})"
