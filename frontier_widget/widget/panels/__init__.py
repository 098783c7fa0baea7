"""The panels under the plot, one a file."""

from collections.abc import Iterable
from typing import Any

from ...checks import one_of
from .axes_panel import AxesPanel
from .base import Panel
from .composition_panel import CompositionPanel
from .export_panel import ExportPanel
from .holdings_panel import HoldingsPanel
from .landmarks_panel import LandmarksPanel
from .limits_panel import LimitsPanel
from .tables_panel import TablesPanel

PANELS: dict[str, type[Panel]] = {
    "holdings": HoldingsPanel,
    "composition": CompositionPanel,
    "landmarks": LandmarksPanel,
    "limits": LimitsPanel,
    "axes": AxesPanel,
    "tables": TablesPanel,
    "export": ExportPanel,
}

__all__ = ["PANELS", "Panel", "checked_panels"]


def checked_panels(value: Any, name: str) -> tuple[str, ...]:
    """One panel's name or several, in the order of the toolbar."""
    several = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    chosen = {one_of(*PANELS)(panel, f"Each of {name}") for panel in several}
    return tuple(panel for panel in PANELS if panel in chosen)
