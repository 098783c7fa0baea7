"""What becomes of the selection and the overlays when the frontier is replaced."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...checks import default_names
from ...errors import InputError
from ...frontier import Frontier, Portfolios
from ...scene.overlays import Overlays
from ...scene.plotted import PlottedFrontier
from ..picking import owner


def selection(
    selected: Portfolios | None,
    old: PlottedFrontier | None,
    new: PlottedFrontier | None,
    shown: Overlays,
    risk: float,
) -> Portfolios | None:
    """The portfolio with this `risk` on the new frontier, or the nearest to it.

    One that belongs to an overlay stays as it is.
    """
    if selected is None or old is None or new is None or not _alike(old, new):
        return None
    if new.frontier is old.frontier:
        return selected
    may_be_an_overlays = shown and selected.assets == new.frontier.assets
    if may_be_an_overlays and owner(selected, old, shown).overlay in shown:
        return selected
    bottom, top = new.ends
    if bottom.std < risk < top.std:
        return new.frontier.at(std=risk)
    return bottom if risk <= bottom.std else top


def overlays(shown: Overlays, old: PlottedFrontier | None, new: PlottedFrontier | None) -> Overlays:
    """Those that still belong on these axes. The user's portfolios are valued on the new data."""
    if new is None:
        return shown
    kept = {}
    for name, overlay in shown.items():
        source = overlay.source
        if isinstance(source, Frontier):
            belongs = source.kind == new.frontier.kind
        elif overlay.is_own and isinstance(source, Portfolios) and source.has_weights:
            belongs = source.assets == new.frontier.assets
            if new.problem is not None and (held := _by_name(source, new.frontier)) is not None:
                overlay, belongs = replace(overlay, content=new.problem.evaluate(held)), True
        else:
            belongs = old is None or old.frontier.kind == new.frontier.kind
        if belongs:
            kept[name] = overlay
    return kept


def refuse_foreign(selected: Portfolios, frontier: Frontier | None) -> None:
    if frontier is None:
        raise InputError("There is no frontier to select from. Assign problem or frontier first.")
    if selected.has_weights and selected.assets != frontier.assets:
        raise InputError("selected holds other assets than this frontier. Take it from this one.")


def same_places(new: Portfolios | None, old: Portfolios | None) -> bool:
    return new is not None and old is not None and np.array_equal(new.mean, old.mean)


def _by_name(portfolio: Portfolios, frontier: Frontier) -> Array | None:
    """Its weights among the frontier's assets, if all that it holds is there."""
    if portfolio.assets == frontier.assets:
        return portfolio.weights
    held = dict(zip(portfolio.assets, portfolio.weights, strict=True))
    weights = np.array([held.pop(name, 0.0) for name in frontier.assets])
    return None if any(held.values()) else weights


def _alike(old: PlottedFrontier, new: PlottedFrontier) -> bool:
    """Whether they are of one kind, on the same assets or on some that were ticked in or out."""
    before, after = set(old.frontier.assets), set(new.frontier.assets)
    is_unnamed = new.frontier.assets == default_names(len(after))
    is_related = before == after or (bool(before & after) and not is_unnamed)
    return old.frontier.kind == new.frontier.kind and is_related
