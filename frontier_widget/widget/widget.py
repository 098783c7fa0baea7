"""The widget's state. `view` draws it."""

from base64 import b64encode
from collections.abc import Callable
from functools import partial
from time import perf_counter
from types import MappingProxyType
from typing import Any

import bqplot
import ipywidgets
import pandas as pd
from IPython.display import Image

from ..checks import refuse_unknown, switch
from ..data.writing import FilePath
from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..scene.options import CHECKS, Display
from ..scene.plotted import PlottedFrontier, unused_name, with_comparison, with_portfolio
from ..scene.scene import Scene
from ..solver import Problem
from ..wording import listed
from . import frames, summary
from .controls.progress_bar import Progress
from .controls.release import release
from .figure import screen
from .panels import checked_panels
from .state import replacement, sources
from .state.transactions import Mirror, Setting, Transactional
from .view import View

_REFITS = {"frontier", "overlays", "risk_free"}  # changes that release the held ranges
_REFITS |= {"show_assets", "show_inefficient", "show_portfolios", "show_tangency"}
_IN_SCENE = {*CHECKS, "frontier", "overlays", "plot_size", "_held"}
_PASSIVE = {"hovered", "message", "plot_size"}  # changes that leave a message on show


def _display(name: str) -> Setting:
    return Setting(getattr(Display, name), screen.CHECKS[name])


class FrontierWidget(Transactional, ipywidgets.VBox):
    """An efficient frontier to explore, whose dots stay evenly spaced on the screen.

    Give it a `Problem`, a `Frontier`, the tables `segments=` and `corners=`, or nothing yet.
    Every trait can be observed, and all but the last group can be set or passed as keywords.

    problem, frontier, segments, corners
        What is shown. Assign any one, and the others follow.
    dot_mode, num_dots, dot_pattern
        Where dots go: as in `Frontier.dots`, with at most 2,000 dots.
    x_range, y_range, aspect_ratio
        The axes as pairs, and the plot area's width over its height. None fits the data or cell.
    axis_format
        "percent", "number", or "auto" for percent where the data look like fractions.
    selected, risk_free
        The chosen portfolio and the riskless rate, or None.
    show_assets, show_min_variance, show_tangency, show_inefficient, show_segments, show_portfolios
        Landmarks. The tangency needs `risk_free`; assets and the lower branch need a problem.
    controls, panels, notes
        Whether there is more than the figure, the names of the open panels, and lines to show.
    plot_size, magnification, dots, hovered, overlays, solve_time, message
        Read-only. Until a browser reports the plot area's size, it is 600 by 480 pixels.
    """

    problem = Setting(None, sources.instance_of(Problem, "For arrays, call solve(mean, cov)."))
    frontier = Setting(None, sources.instance_of(Frontier, "Assign a Problem to problem."))
    segments = Mirror("frontier")
    corners = Mirror("frontier")

    dot_mode = _display("dot_mode")
    num_dots = _display("num_dots")
    dot_pattern = _display("dot_pattern")
    x_range = _display("x_range")
    y_range = _display("y_range")
    aspect_ratio = _display("aspect_ratio")
    axis_format = _display("axis_format")
    selected = _display("selected")
    risk_free = _display("risk_free")
    show_assets = _display("show_assets")
    show_min_variance = _display("show_min_variance")
    show_tangency = _display("show_tangency")
    show_inefficient = _display("show_inefficient")
    show_segments = _display("show_segments")
    show_portfolios = _display("show_portfolios")
    controls = Setting(True, switch)
    panels = Setting((), checked_panels)
    notes = Setting((), summary.checked_notes)

    plot_size = Setting(screen.DEFAULT_SIZE, read_only=True)
    magnification = Setting(read_only=True)
    dots = Setting(read_only=True)
    hovered = Setting(read_only=True)
    overlays = Setting(
        MappingProxyType({}), lambda value, _: MappingProxyType(value), read_only=True
    )
    solve_time = Setting(read_only=True)
    message = Setting("", read_only=True)

    _held = Setting()  # ranges that stay in place while the limits move
    _solving = Setting({})  # the arguments for Problem.solve

    _view: View | None = None

    def __init__(
        self, source: Any = None, /, *extra: Any, cut_at: float | None = None, **traits: Any
    ) -> None:
        cls = type(self)
        sources.refuse_arguments_of_problem(extra, traits)
        settable = [
            name for name, trait in FrontierWidget.class_own_traits().items() if not trait.read_only
        ]
        unknown = [name for name in traits if name[0] == "_" or not self.has_trait(name)]
        refuse_unknown(unknown, [name for name in settable if name[0] != "_"])
        ours = {
            name: traits.pop(name) for name in [*traits] if isinstance(getattr(cls, name), Setting)
        }
        if source is not None:
            name = "frontier" if isinstance(source, Frontier) else "problem"
            sources.refuse_conflict({"the first argument": source, name: ours.get(name)})
            ours[name] = source
        self._scene = Scene(None, Display(), self.plot_size)
        self._progress = Progress()
        self._lent = [traits["layout"]] if "layout" in traits else []
        with self.hold_trait_notifications():  # before any widget exists that a failure would leak
            for name, value in ours.items():
                setattr(self, name, value)
            self._solving = {"cut_at": cut_at}
            self._held = None
        super().__init__(_dom_classes=("fw-widget",), **traits)
        self._view = View(self, self._progress)

    @property
    def figure(self) -> bqplot.Figure:
        """The plain bqplot figure. Marks that you add to it stay."""
        if self._view is None:
            raise InputError("This widget is closed. Make a new one.")
        return self._view.canvas.figure

    @property
    def status(self) -> str:
        """The status line: assets, segments, solve time and m."""
        return summary.status(self._scene, self.solve_time)

    def solve(
        self,
        mean: Any,
        cov: Any = None,
        *,
        cut_at: float | None = None,
        progress: Callable[[float], Any] | None = None,
        **options: Any,
    ) -> None:
        """Solve and show `Problem(mean, cov, **options)`, or a ready problem in place of `mean`."""
        if isinstance(mean, Problem) and cov is None:
            problem = mean.replace(**options) if options else mean
        else:
            problem = Problem(mean, cov, **options)
        with self.hold_trait_notifications():
            self.problem = problem
            self._solving = {"cut_at": cut_at, "progress": progress}

    def set_limits(self, **changes: Any) -> None:
        """Solve again with the `changes` of `Problem.replace`, keeping the axes still."""
        if self.problem is None:
            raise InputError(
                "Limits belong to a Problem, and this widget has none. Assign problem."
            )
        with self.hold_trait_notifications():
            self.problem = self.problem.replace(**changes)
            self._solving = {"cut_at": self._solving.get("cut_at")}
            self._held = None if "benchmark" in changes else self._scene.fixed.fitted

    def reset_view(self) -> None:
        """Undo zooming and panning: fit both axes to the data."""
        with self.hold_trait_notifications():
            self.x_range = self.y_range = self._held = None

    def compare(self, frontier: Frontier | Problem | Portfolios, name: str | None = None) -> None:
        """Lay a frontier, a problem's frontier or some portfolios over this one."""
        if isinstance(frontier, Portfolios):
            screen.refuse_crowd(len(frontier), "The overlay")
        elif isinstance(frontier, Problem):
            with self._progress.reporting() as report:
                frontier = frontier.solve(progress=report)
        overlays = with_comparison(self.overlays, frontier, name, self._scene.plotted)
        self.set_trait("overlays", overlays)

    def pin(self, name: str | None = None) -> None:
        """Keep the present frontier on show, to compare later ones with it."""
        if name is None:
            name = summary.limits(self.problem) or unused_name(self.overlays, "Pinned")
            name = unused_name(self.overlays, name + ", pin") if name in self.overlays else name
        with self.hold_trait_notifications():
            self.compare(self._plotted().frontier, name)
            self._held = self._scene.fixed.fitted

    def add_portfolio(self, weights: Any, name: str | None = None) -> None:
        """Mark a portfolio of your own. `weights` is an array, or a dict or Series by asset."""
        self.set_trait(
            "overlays", with_portfolio(self.overlays, weights, name, self._scene.plotted)
        )

    def remove_overlay(self, name: str) -> None:
        """Take away what `compare`, `pin` or `add_portfolio` added under this name."""
        if name not in self.overlays:
            raise InputError(
                f"No overlay is named {name!r}. Shown: {listed(self.overlays) or 'none'}."
            )
        self.set_trait(
            "overlays", {key: kept for key, kept in self.overlays.items() if key != name}
        )

    def holdings(self) -> pd.Series:
        """The selected portfolio's weights, largest first, with small ones pooled."""
        if self.selected is None:
            raise InputError("No portfolio is selected. Click a dot, or assign selected.")
        return frames.holdings(self.selected)

    def composition(self) -> pd.DataFrame:
        """The most held assets' weights at each corner, by return, with the others pooled."""
        return frames.composition(self._plotted())

    def table(self, name: str = "dots") -> pd.DataFrame:
        """The "dots" on show, the "segments" or the "corners", with labels."""
        return frames.table(name, self._plotted().frontier, self.dots)

    def save_table(self, name: str, path: FilePath) -> None:
        """Write `table(name)` as .csv, or as a booktabs table for .tex."""
        frames.save(self.table(name), path)

    def save_figure(self, path: FilePath) -> None:
        """Write what is shown as .pdf, .svg or .png, or as pgfplots source for .tex."""
        from ..publish.figure import save_scene

        self._plotted()
        save_scene(self._scene, path)

    def snapshot(self) -> Image:
        """A plain image of the present state, which shows in every viewer of the notebook."""
        return Image(self._png(dpi=200), format="png", retina=True, alt=self.status)

    def close(self) -> None:
        """Remove the widget, and release every widget inside it."""
        view, self._view = self._view, None
        if view is not None:
            release(*view.parts(), self.layout, keep=self._lent)
        super().close()

    def __repr__(self) -> str:
        return f"<FrontierWidget: {self.status}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        bundle = super()._repr_mimebundle_(**options)
        self._progress.has_place = True
        if self.frontier is not None:  # for viewers that have no kernel
            bundle["image/png"] = b64encode(self._png(dpi=120)).decode()
        return bundle

    def _png(self, dpi: float) -> bytes:
        from ..publish.figure import image

        self._plotted()
        return image(self._scene, "png", dpi)

    def _plotted(self) -> PlottedFrontier:
        if self._scene.plotted is None:
            raise InputError("This widget has no frontier yet. Assign problem or frontier first.")
        return self._scene.plotted

    def _settle(self, assigned: set[str]) -> Callable[[], None]:
        scene, plotted = self._scene, self._scene.plotted
        if assigned & sources.SOURCES:
            plotted = self._settle_sources(assigned)
            assigned = assigned | {"frontier"}
        if "selected" in assigned and self.selected is not None:
            replacement.refuse_foreign(self.selected, self.frontier)
            if scene.display.selected is None and "panels" not in assigned:
                self.panels = (*self.panels, "holdings")
        if assigned & _REFITS and "_held" not in assigned:
            self._held = None
        if self.aspect_ratio != scene.display.aspect_ratio and "plot_size" not in assigned:
            self._store("plot_size", screen.expected_size(self.aspect_ratio, self._reported_size))
        if assigned - _PASSIVE:
            self._store("message", "")
        if plotted is not None and self.show_inefficient:
            with self._progress.reporting() as report:
                plotted.inefficient(report)
        if assigned & _IN_SCENE:
            display = Display(**{name: getattr(self, name) for name in CHECKS})
            scene = Scene(
                plotted,
                display,
                self.plot_size,
                self.overlays,
                self._held,
                screen.MOST_DOTS,
                last_fixed=scene.fixed,
            )
            self._store("magnification", plotted and scene.magnification)
            if "frontier" in assigned or not replacement.same_places(scene.dots, self.dots):
                self._store("dots", scene.dots)
            scene.layers  # noqa: B018 (anything that can fail must do so before the change stands)
        return partial(self._show, scene)

    def _settle_sources(self, assigned: set[str]) -> PlottedFrontier | None:
        given = {name: getattr(self, name) for name in assigned & sources.SOURCES}
        sources.refuse_conflict(given)
        earlier, problem, seconds = self._scene.plotted, given.get("problem"), None
        if problem is None:
            frontier = sources.frontier_from(given, self._scene.fixed.frontier)
        else:
            if "_solving" not in assigned:
                self._solving = {}
            start = perf_counter()
            with self._progress.reporting(self._solving.get("progress")) as report:
                frontier = problem.solve(cut_at=self._solving.get("cut_at"), progress=report)
            seconds = perf_counter() - start
        plotted = None if frontier is None else PlottedFrontier(frontier, problem, earlier)
        overlays = replacement.overlays(self.overlays, earlier, plotted)
        settled = {"problem": problem, "frontier": frontier, "segments": None, "corners": None}
        settled |= {"solve_time": seconds, "hovered": None, "overlays": MappingProxyType(overlays)}
        is_same_data = (
            earlier and earlier.problem and problem and earlier.problem.cov is problem.cov
        )
        if earlier is not None and not is_same_data and "notes" not in assigned:
            settled["notes"] = ()  # they told of the earlier data
        if "selected" not in assigned:
            settled["selected"] = replacement.selection(self.selected, earlier, plotted)
        for name, value in settled.items():
            self._store(name, value)
        return plotted

    @property
    def _reported_size(self) -> tuple[float, float] | None:
        return None if self._view is None else self._view.canvas.reported_size

    def _show(self, scene: Scene) -> None:
        self._scene = scene
        if self._view is not None:
            self._view.refresh(scene)
