"""From a file of prices, returns or assumptions to the widget, in one line."""

from inspect import Parameter, signature
from typing import Any

import ipywidgets

from ..checks import refuse_unknown
from ..data import loading
from ..data.returns import Source, read_returns
from ..data.sample import Sample
from ..data.writing import FilePath
from ..errors import InputError
from ..frontier import Frontier
from ..solver import Problem
from ..solver.problem import TIME_LIMIT
from .state.documentation import settings
from .state.sources import SOURCES
from .widget import FrontierWidget

_SHOWING = [
    name for name in settings(FrontierWidget, read_only=False) if name not in {*SOURCES, "sample"}
]


def _list_keywords(function: Any) -> None:
    """Spell out `**options` in the signature, each as the function that takes it declares it."""
    declared: dict[str, Parameter] = {}
    for owner in FrontierWidget, Problem, read_returns, Sample:  # the last has the last word
        declared |= signature(owner).parameters
    stated = signature(function)
    own = [p for p in stated.parameters.values() if p.kind is not Parameter.VAR_KEYWORD]
    rest = [name for name in (*loading.OPTIONS, *_SHOWING) if name not in stated.parameters]
    added = [declared[name].replace(kind=Parameter.KEYWORD_ONLY) for name in dict.fromkeys(rest)]
    function.__signature__ = stated.replace(parameters=[*own, *added])


def explore(
    source: Source | Sample | None = None,
    *,
    cov_path: FilePath | None = None,
    cut_at: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    layout: ipywidgets.Layout | dict[str, str] | None = None,
    **options: Any,
) -> FrontierWidget:
    """The widget for a history of prices or returns, or for a table of assumptions.

    A history is annualised, and stays in the widget as its `sample`. What was assumed about the
    data is folded under the plot and kept in `notes`; it is not also issued as warnings.

    Parameters
    ----------
    source : path, list of paths, DataFrame or Sample, optional
        A file or folder of prices or returns, or a file of expected returns, risks and
        correlations. Without it, the widget offers an upload, to which the other keywords apply.
    cov_path : path, optional
        The covariances or correlations, where `source` holds only the expected returns.
    cut_at, time_limit : float, optional
        As in `Problem.solve`.
    layout : ipywidgets.Layout, optional
        The layout of the whole widget.
    start, end : date or str, optional
        The first and the last date to use, such as "2015" or "2015-06-30".
    assets : list of names, optional
        The assets to use, in this order.
    periods_per_year, shrinkage, mean_shrinkage, half_life, missing, factored
        How to estimate, as in `Sample`.
    kind, percent, table, column, dayfirst, decimal, encoding
        What a file leaves open, as in `read_returns`.
    lower, upper : float, one for each asset, or None
        The least and the greatest weight. `lower=None` allows any short sale.
    **options
        The other limits and costs of `Problem`, and the display options of `FrontierWidget`. The
        signature lists them all.

    Returns
    -------
    FrontierWidget

    Examples
    --------
    >>> months = pd.date_range("2015-01-01", periods=96, freq="MS")
    >>> steps = np.random.default_rng(0).normal(0.008, 0.04, (96, 3))
    >>> prices = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), months, ["A", "B", "C"])
    >>> prices.to_csv("prices.csv")
    >>> w = fw.explore("prices.csv", start="2018", upper=0.5, num_dots=12)
    >>> len(w.sample.returns), len(w.dots)
    (60, 12)
    """
    refuse_unknown(options, signature(explore).parameters)
    if isinstance(source, Problem | Frontier):
        raise InputError(
            f"explore reads data. Show a {type(source).__name__} with fw.FrontierWidget(it)."
        )
    shown = {name: options.pop(name) for name in _SHOWING if name in options}
    if cov_path is not None:
        options["cov_path"] = cov_path
    widget = FrontierWidget(
        cut_at=cut_at, time_limit=time_limit, **({} if layout is None else {"layout": layout})
    )
    try:
        with widget.hold_trait_notifications():
            if source is None:
                widget._upload_options, widget.panels = options, ["data"]
            else:
                widget._load(source, options)
            for name, value in shown.items():
                setattr(widget, name, value)
    except BaseException:
        widget.close()
        raise
    return widget


_list_keywords(explore)
