"""Settings of `max_assets` and `min_weight` that counting alone shows to be impossible."""

from dataclasses import replace

import numpy as np

from ...arrays import Array, Mask
from ...errors import InfeasibleError
from ...frontier.quoting import rounded_down, rounded_up
from ...wording import counted, listed
from ..labels import Universe
from ..limits import SLACK, Distance, Limits
from .decisions import Decisions


def require_possible(limits: Limits, universe: Universe) -> None:
    """Raise `InfeasibleError` for a conflict that needs no search. Only a search finds the rest."""
    if limits.is_convex:
        return
    decisions, slack = Decisions.of(limits), SLACK * limits.unit

    def named(chosen: Mask) -> str:
        return listed(universe.assets[i] for i in np.flatnonzero(chosen))

    if (crossed := decisions.lower > decisions.upper).any():
        raise InfeasibleError(
            f"{named(crossed)} must be held, as lower and upper leave out 0, but cannot reach "
            "min_weight within them. Reduce min_weight, or widen those bounds."
        )
    if decisions.room < 0:
        needed = decisions.most - decisions.room
        raise InfeasibleError(
            f"lower and upper leave out 0 for {needed:,} assets ({named(decisions.taken)}), more "
            f"than max_assets = {decisions.most}. Raise max_assets to at least {needed}, or let "
            "them be 0: min_weight is the floor that applies only to the assets held."
        )
    # The counts below look past max_assets, to say what it would have to be.
    decisions = Decisions.of(replace(limits, max_assets=None))
    room = (limits.max_assets or len(limits.lower)) - int(decisions.taken.sum())
    _require_budget(limits, decisions, room, slack)
    _require_rows(limits, decisions, room, slack)
    for distance in limits.distances:
        _require_distance(limits, distance, decisions, room, slack)


def stated_in_words(limits: Limits) -> tuple[str, str]:
    """The limits that are not convex, and how to loosen them."""
    if limits.min_weight is None:
        return f"max_assets = {limits.max_assets}", "Raise max_assets"
    sizes = limits.min_weight
    least = "min_weight" if np.ptp(sizes) else f"min_weight = {sizes[0]:g}"
    if limits.max_assets is None:
        return least, "Reduce min_weight"
    return f"max_assets = {limits.max_assets} and {least}", "Raise max_assets, reduce min_weight"


def _reach(gains: Array, decisions: Decisions) -> Array:
    """The most that the taken assets and 0, 1, 2... free ones can gain between them."""
    return np.append(gains[decisions.taken].sum(), np.sort(gains[decisions.free])[::-1]).cumsum()


def _require_budget(limits: Limits, decisions: Decisions, room: int, slack: float) -> None:
    budget, taken = limits.row_lower[0], int(decisions.taken.sum())
    low, high, bound = decisions.lower, decisions.upper, "upper"
    if budget < 0:
        low, high, bound = -high, -low, "lower"
    highest = _reach(np.where(high == 0, -decisions.least, high), decisions)
    lowest = -_reach(np.where(low == 0, -decisions.least, -low), decisions)
    is_enough, is_affordable = highest >= abs(budget) - slack, lowest <= abs(budget) + slack
    counts = np.flatnonzero(is_enough & is_affordable)
    if len(counts) and counts[0] <= room:
        return
    sign = np.copysign(1.0, budget)
    if len(counts):
        even = sign * float(rounded_up(abs(budget) / (taken + room)))
        raise InfeasibleError(
            f"With max_assets = {taken + room}, the weights can sum to only "
            f"{sign * highest[room]:.10g} within {bound}, short of the budget of {budget:g}. Raise "
            f"max_assets to at least {taken + counts[0]}, or widen {bound} to {even:g} or beyond."
        )
    stated = stated_in_words(replace(limits, max_assets=None))[0]
    if not is_enough.any():
        raise InfeasibleError(
            f"{stated} is more than {bound} allows, for so many assets that the rest cannot fill "
            f"the budget of {budget:g}. Reduce min_weight, or widen {bound}. Both are fractions."
        )
    count = int(is_enough.argmax())
    fewer = f", and {bound} lets no fewer fill it" if count and taken + count > 1 else ""
    # Bounds that force a weight above min_weight leave less for the others to share.
    forced = np.maximum(limits.lower, -limits.upper)[decisions.taken]
    level = abs(budget) / (taken + count)
    for _ in range(taken):
        is_over = forced > level
        level = (abs(budget) - forced[is_over].sum()) / max(taken + count - is_over.sum(), 1)
    raise InfeasibleError(
        f"With {stated}, holding {counted(taken + count, 'asset')} takes at least "
        f"{sign * lowest[count]:.10g}, more than the budget of {budget:g}{fewer}. Reduce "
        f"min_weight to {rounded_down(level)} or less; it is a fraction, so 5% is 0.05."
    )


def _require_rows(limits: Limits, decisions: Decisions, room: int, slack: float) -> None:
    """Rows that need different assets need the sum of their numbers."""
    needs = []
    for name, row, low, high in list(zip(limits.row_names, *limits.unit_rows(), strict=True))[1:]:
        for side, least in ((row, low), (-row, -high)):
            gains = side * np.where(
                side > 0, decisions.upper, np.where(side < 0, decisions.lower, 0)
            )
            if count := int((_reach(gains, decisions) >= least - slack).argmax()):
                needs.append((count, name, decisions.free & (gains > 0)))
    names: list[str] = []
    total, used = 0, np.zeros(len(decisions.lower), bool)
    for count, name, helpers in sorted(needs, key=lambda need: -need[0]):
        if not (used & helpers).any():
            total, names, used = total + count, [*names, name], used | helpers
    if total > room:
        needed = total + int(decisions.taken.sum())
        raise InfeasibleError(
            f"It takes {needed} assets to meet {listed(names)}, more than max_assets = "
            f"{limits.max_assets}. Raise max_assets to at least {needed}, or loosen those limits."
        )


def _require_distance(
    limits: Limits, distance: Distance, decisions: Decisions, room: int, slack: float
) -> None:
    """All but `room` of the free holdings must be sold, and the budget spent again."""
    if limits.max_assets is None or room >= np.count_nonzero(decisions.free):
        return
    centre = distance.centre
    sold = -np.sort(-np.maximum(centre[decisions.free], 0.0))[room:].sum()
    least = 2 * sold + limits.row_lower[0] - centre.sum()
    if sold and least > distance.most + slack:
        raise InfeasibleError(
            f"Getting from the holdings down to max_assets = {limits.max_assets} takes a turnover "
            f"of at least {rounded_up(least)}, more than {distance.name} = {distance.most:g}. "
            f"Raise {distance.name} or max_assets."
        )
