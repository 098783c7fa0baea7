"""The widget: its state, from `state`, joined to its looks, from `view`."""

from base64 import b64encode
from contextlib import AbstractContextManager
from typing import Any

import bqplot
import ipywidgets

from ..checks import refuse_unknown
from ..data.sample import Sample
from ..errors import InputError
from ..frontier import Frontier
from ..solver import Problem
from ..solver.problem import TIME_LIMIT
from ..solver.progress import Progress
from .controls.progress_bar import SolveBar
from .controls.release import release
from .front_ends import prepare_colab, view_of
from .panels import PANELS, checked_panels
from .state import sources
from .state.documentation import documented, settings
from .state.model import WidgetState
from .state.transactions import Setting
from .view import Workbench


@documented
class FrontierWidget(WidgetState, ipywidgets.VBox):
    """An efficient frontier to explore, whose dots stay evenly spaced on the screen.

    Every keyword after `time_limit` is also a traitlet: assign, observe or link it.

    Parameters
    ----------
    source : Problem, Frontier or Sample, optional
        What to show. Without it, give one of the keywords for that, or assign it later.
    cut_at : float, optional
        The return at which to end a problem's frontier, as in `Problem.solve`.
    time_limit : float or None
        Seconds for the search that `max_assets` and `min_weight` need, as in `Problem.solve`.
    {settable}
    **traits
        Those of `ipywidgets.VBox`, such as `layout`.

    Attributes
    ----------
    {read_only}

    See Also
    --------
    explore : The widget for a file of prices or returns.

    Examples
    --------
    >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev(), num_dots=10)
    >>> w.set_limits(upper=0.6)
    >>> w.selected = w.dots[-1]
    >>> w.holdings().round(2).to_dict()
    {'Small Cap': 0.6, 'S&P 500': 0.4}
    """

    panels = Setting(
        (), checked_panels, help=f"The open panels, among {', '.join(map(repr, PANELS))}."
    )

    _view: Workbench | None = None
    _is_closed = False

    def __init__(
        self,
        source: Problem | Frontier | Sample | None = None,
        /,
        *extra: Any,
        cut_at: float | None = None,
        time_limit: float | None = TIME_LIMIT,
        **traits: Any,
    ) -> None:
        unknown = [name for name in traits if name[0] == "_" or not self.has_trait(name)]
        sources.refuse_arguments_of_problem(extra, unknown)
        refuse_unknown(unknown, ["cut_at", "time_limit", *settings(type(self), read_only=False)])
        if source is not None:
            name = sources.trait_for(source)
            sources.refuse_conflict({"the first argument": source, name: traits.get(name)})
            traits[name] = source
        prepare_colab()
        self._bar = SolveBar()
        self._lent = [traits["layout"]] if "layout" in traits else []
        of_box = {
            name: traits.pop(name) for name in ipywidgets.VBox.class_trait_names() if name in traits
        }
        super().__init__(_dom_classes=("fw-widget",), **of_box)
        try:
            with self.hold_trait_notifications():
                for name, value in traits.items():
                    setattr(self, name, value)
                self._solve_with(cut_at, time_limit)
                self._held = None
        except BaseException:
            self.close()
            raise

    @property
    def figure(self) -> bqplot.Figure:
        """The plain bqplot figure. Marks that you add to it stay."""
        if self._view is None:
            raise InputError("This widget is closed. Make a new one.")
        return self._view.canvas.figure

    def close(self) -> None:
        """Remove the widget, and release every widget inside it."""
        view, self._view, self._is_closed = self._view, None, True
        if getattr(self, "comm", None) is not None:
            self._abandon(*self._jobs)
            release(view and view.parts(), self.layout, keep=self._lent)
        super().close()

    def __repr__(self) -> str:
        return f"<FrontierWidget: {self.status}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        bundle: dict[str, Any] = {"text/plain": repr(self)}
        if not self._is_closed:
            bundle |= view_of(self)
            self._bar.has_place = True
        if self.frontier is not None and (picture := self._fallback_picture()):
            bundle["image/png"] = b64encode(picture).decode()  # for viewers that have no kernel
        return bundle

    _ipython_display_ = None  # that of ipywidgets 7 would leave the picture out

    def _display_(self) -> Any:
        """What marimo shows. It cannot run bqplot, so it gets the page that needs no kernel."""
        return repr(self) if self.frontier is None else self.snapshot(interactive=True)

    def _reporting(self, also: Progress | None = None) -> AbstractContextManager[Progress]:  # type: ignore[override]
        return self._bar.reporting(also)

    def _show(self) -> None:
        super()._show()
        if self._view is None and self.comm is not None and not self._is_closed:
            self._view = Workbench(self, self._bar)
        if self._view is not None:
            self._view.refresh()
