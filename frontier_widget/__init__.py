"""Exact mean-variance efficient frontiers, and a Jupyter widget to explore them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import FrontierError, FrontierWarning, InfeasibleError, InputError, NumericalError
from .frontier import Frontier, InefficientBranch, Portfolios, magnification
from .solver import (
    Constraint,
    Explanation,
    FactorCovariance,
    Problem,
    StopSearch,
    Verification,
    classic,
    solve,
)

if TYPE_CHECKING:
    from .data import examples
    from .data.correlations import covariance
    from .data.estimation import View, black_litterman, estimate, implied_returns
    from .data.frontier_files import read_frontier, write_frontier
    from .data.moments import read_moments
    from .data.returns import read_returns
    from .data.sample import Sample
    from .publish.figure import plot
    from .publish.html import to_html
    from .publish.latex import to_latex
    from .publish.regions import plot_regions
    from .studies import Backtest, Study, backtest, resample
    from .widget import FrontierWidget, explore

__version__ = "0.2.0"

# These load pandas, matplotlib or bqplot, so they are imported on first use.
_LAZY = {
    "examples": ".data",
    "estimate": ".data.estimation",
    "implied_returns": ".data.estimation",
    "View": ".data.estimation",
    "black_litterman": ".data.estimation",
    "Sample": ".data.sample",
    "covariance": ".data.correlations",
    "resample": ".studies",
    "Study": ".studies",
    "backtest": ".studies",
    "Backtest": ".studies",
    "to_html": ".publish.html",
    "read_frontier": ".data.frontier_files",
    "write_frontier": ".data.frontier_files",
    "read_moments": ".data.moments",
    "read_returns": ".data.returns",
    "plot": ".publish.figure",
    "to_latex": ".publish.latex",
    "plot_regions": ".publish.regions",
    "FrontierWidget": ".widget",
    "explore": ".widget",
}

__all__ = [
    "Backtest", "Constraint", "Explanation", "FactorCovariance", "Frontier", "FrontierError",
    "FrontierWarning", "FrontierWidget", "InefficientBranch", "InfeasibleError", "InputError",
    "NumericalError", "Portfolios", "Problem", "Sample", "StopSearch", "Study", "Verification",
    "View", "backtest", "black_litterman", "classic", "covariance", "estimate", "examples",
    "explore", "implied_returns", "magnification", "plot", "plot_regions", "read_frontier",
    "read_moments", "read_returns", "resample", "solve", "to_html", "to_latex", "write_frontier",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
