"""What becomes of the selection and the overlays when the frontier is replaced."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...frontier import Frontier, Portfolios
from ...scene.plotted import Overlays, PlottedFrontier


def selection(
    selected: Portfolios | None, old: PlottedFrontier | None, new: PlottedFrontier | None
) -> Portfolios | None:
    """The portfolio of the same risk on the new frontier, or the nearest to it."""
    if selected is None or old is None or new is None or not _alike(old, new):
        return None
    if new.frontier is old.frontier:
        return selected
    bottom, top = new.frontier.min_variance(), new.frontier.max_return()
    if bottom.std < selected.std < top.std:
        return new.frontier.at(std=selected.std)
    return bottom if selected.std <= bottom.std else top


def overlays(shown: Overlays, old: PlottedFrontier | None, new: PlottedFrontier | None) -> Overlays:
    """Those that still belong on these axes. The user's portfolios are valued on the new data."""
    if new is None:
        return shown
    kept = {}
    for name, overlay in shown.items():
        source = overlay.source
        if isinstance(source, Frontier):
            belongs = source.kind == new.frontier.kind
        elif overlay.is_own and source.has_weights:
            belongs = source.assets == new.frontier.assets
            if belongs and new.problem is not None:
                overlay = replace(overlay, content=new.problem.evaluate(source.weights))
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


def _alike(old: PlottedFrontier, new: PlottedFrontier) -> bool:
    return (old.frontier.assets, old.frontier.kind) == (new.frontier.assets, new.frontier.kind)
