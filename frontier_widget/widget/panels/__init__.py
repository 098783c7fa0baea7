"""The panels beside the plot, one a file."""

from collections.abc import Iterable
from typing import Any

from ...checks import one_of
from .axes_panel import AxesPanel
from .base import Panel
from .composition_panel import CompositionPanel
from .export_panel import ExportPanel
from .holdings_panel import HoldingsPanel
from .inputs.assumptions_panel import AssumptionsPanel
from .inputs.correlations_panel import CorrelationsPanel
from .inputs.data_panel import DataPanel
from .landmarks_panel import LandmarksPanel
from .limits import LimitsPanel
from .tables_panel import TablesPanel
from .trades_panel import TradesPanel
from .uncertainty.backtest_panel import BacktestPanel
from .uncertainty.resampling_panel import ResamplingPanel
from .why_panel import WhyPanel

TABS = ("Data", "Limits", "Holdings", "Composition", "How sure is this?", "Plot", "Export")
# In the order of `w.panels`, and of the panels that share a tab.
_IN_ORDER: tuple[type[Panel], ...] = (
    HoldingsPanel,
    WhyPanel,
    TradesPanel,
    CompositionPanel,
    LandmarksPanel,
    LimitsPanel,
    AxesPanel,
    TablesPanel,
    ExportPanel,
    DataPanel,
    AssumptionsPanel,
    CorrelationsPanel,
    ResamplingPanel,
    BacktestPanel,
)
PANELS = {panel.name: panel for panel in _IN_ORDER}

__all__ = ["PANELS", "TABS", "Panel", "checked_panels"]


def checked_panels(value: Any, name: str) -> tuple[str, ...]:
    """One panel's name or several."""
    several = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    chosen = {one_of(*PANELS)(panel, f"Each of {name}") for panel in several}
    return tuple(panel for panel in PANELS if panel in chosen)
