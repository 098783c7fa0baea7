"""From a file of prices or returns to the widget, in one line."""

from typing import Any

from ..scene.options import CHECKS
from .widget import FrontierWidget


def explore(source: Any, **options: Any) -> FrontierWidget:
    """The widget for a path, several paths or a DataFrame of prices or returns.

    Takes the keywords of `read_returns`, `estimate`, `Problem` and `FrontierWidget`. What was
    assumed about the data is shown under the plot, and kept in `notes`.
    """
    from ..data.loading import load_problem

    ours = [*CHECKS, "controls", "panels", "layout", "cut_at"]
    shown = {name: options.pop(name) for name in ours if name in options}
    loaded = load_problem(source, **options)
    return FrontierWidget(loaded.problem, notes=loaded.notes, **shown)
