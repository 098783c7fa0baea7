"""What the widget shows, and what follows when any of it is assigned."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from types import MappingProxyType
from typing import Any

from ...checks import switch
from ...errors import InputError
from ...frontier import Frontier, Portfolios
from ...scene.options import OPTIONS, Display
from ...scene.overlays import Overlays
from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene, Size
from ...solver import Problem
from ...solver.problem import TIME_LIMIT
from ...solver.progress import Progress
from .. import summary
from . import replacement, screen, sources
from .display import DisplayState
from .transactions import Mirror, Setting

_REFITS = {
    "frontier",
    "overlays",
    "risk_free",
    "borrow_rate",
}  # changes that release the held ranges
_REFITS |= {"show_assets", "show_inefficient", "show_portfolios", "show_tangency"}
_IN_SCENE = {*OPTIONS, "frontier", "overlays", "plot_size", "_held"}
_OF_SELECTION = {"holdings", "why", "trades"}  # the panels that describe it
_PASSIVE = {"hovered", "message", "plot_size", "_progress", "_explained"}  # a message stays


class CoreState(DisplayState):
    problem = Setting(
        None,
        sources.instance_of(Problem, "For arrays, call solve(mean, cov)."),
        help="The problem on show. Assign one, and it is solved.",
    )
    frontier = Setting(
        None,
        sources.instance_of(Frontier, "Assign a Problem to problem."),
        help="The frontier on show. Assigning one sets `problem` to None.",
    )
    segments = Mirror("frontier", help="The frontier's segments: the paper's Table 2.")
    corners = Mirror("frontier", help="The frontier's corner portfolios: the paper's Table 3.")
    controls = Setting(True, switch, help="False gives the bare figure, for slides.")
    notes = Setting((), summary.checked_notes, help="Lines of text, folded under the plot.")
    panels: Any  # FrontierWidget, which knows the panels, makes this a traitlet

    plot_size = Setting(
        screen.DEFAULT_SIZE,
        read_only=True,
        help="The plot area's width and height in pixels; 600 by 480 until a browser reports.",
    )
    magnification = Setting(
        read_only=True,
        help="The paper's m: how many times the return axis is stretched beside the risk axis.",
    )
    dots = Setting(read_only=True, help="The portfolios at the dots.")
    hovered = Setting(read_only=True, help="The portfolio under the pointer, or None.")
    overlays = Setting(
        MappingProxyType({}),
        lambda value, _: MappingProxyType(dict(value)),
        read_only=True,
        help="What `compare`, `pin` and `add_portfolio` added, by name.",
    )
    solve_time = Setting(read_only=True, help="The seconds that the last solve took.")
    message = Setting("", read_only=True, help="The error on show, or an empty string.")

    _scene = Setting(Scene(None, Display(), screen.DEFAULT_SIZE))
    _held = Setting()  # ranges that stay in place while the limits move
    _solving = Setting({})  # the arguments for Problem.solve
    _carried = Setting((None, 0.0))  # the selection as last carried over, and the risk it aims at
    _revised = Setting()  # assigned along with a problem that came from `_revise`
    _progress = Setting({})  # the share done of each job that shows a bar
    _reported_size: Size | None = None
    _is_pointing = False  # the change under way comes from a control

    @property
    def status(self) -> str:
        """The status line: assets, segments, solve time and m."""
        return summary.status(self._scene, self.solve_time)

    def _plotted(self) -> PlottedFrontier:
        if self._scene.plotted is None:
            raise InputError("This widget has no frontier yet. Assign problem or frontier first.")
        return self._scene.plotted

    def _selection(self) -> Portfolios:
        if self.selected is None:
            raise InputError("No portfolio is selected. Click a dot, or assign selected.")
        return self.selected

    def _solve_with(
        self, cut_at: float | None, time_limit: float | None, progress: Progress | None = None
    ) -> None:
        """For the problem that is assigned in this transaction, and for its revisions."""
        self._solving = {"cut_at": cut_at, "progress": progress}
        if time_limit != TIME_LIMIT:  # a subclass of Problem may know nothing of it
            self._solving["time_limit"] = time_limit

    def _revise(self, problem: Problem, holds_axes: bool = True) -> None:
        """Show a variation of the present problem, with the same cut and notes."""
        with self.hold_trait_notifications():
            self.problem = self._revised = problem
            self._solving = {**self._solving, "progress": None}
            self._held = self._scene.fixed.fitted if holds_axes and self._scene.plotted else None

    def _choose(self, portfolio: Portfolios, opens_holdings: bool = True) -> None:
        """Select by pointing, and show what is selected unless a panel already does."""
        with self.hold_trait_notifications():
            self.selected = portfolio
            self.panels = self._with_holdings() if opens_holdings else self.panels

    def _with_holdings(self) -> tuple[str, ...]:
        return self.panels if _OF_SELECTION & {*self.panels} else (*self.panels, "holdings")

    @contextmanager
    def _reporting(self, also: Progress | None = None) -> Iterator[Progress | None]:
        """The progress callback for a solve."""
        yield also

    @contextmanager
    def _pointing(self) -> Iterator[None]:
        with self._lock:
            was_pointing, self._is_pointing = self._is_pointing, True
            try:
                yield
            finally:
                self._is_pointing = was_pointing

    def _warnings(self) -> tuple[str, ...]:
        """Those of the notes that are warnings, and so come first."""
        return ()

    def _settle_overlays(self, plotted: PlottedFrontier | None) -> None:
        """For overlays that follow the frontier. It is solved, and the scene not yet built."""

    def _settle(self) -> None:
        assigned, plotted = self._assigned, self._scene.plotted
        if "selected" in assigned and self.selected is not None:
            is_first = self._scene.display.selected is None and "panels" not in assigned
            if is_first:
                self.panels = self._with_holdings()
        if assigned.keys() & sources.SOURCES:
            plotted = self._settle_sources()
        if "selected" in assigned and self.selected is not None:
            replacement.refuse_foreign(self.selected, self.frontier)
        if assigned.keys() & _REFITS and "_held" not in assigned:
            self._held = None
        self._settle_overlays(plotted)
        if self.aspect_ratio != self._scene.display.aspect_ratio and "plot_size" not in assigned:
            self._store("plot_size", screen.expected_size(self.aspect_ratio, self._reported_size))
        if assigned.keys() - _PASSIVE and "message" not in assigned:
            self._store("message", "")
        if plotted is not None and self.show_inefficient:
            with self._reporting() as report:
                plotted.inefficient(report)
        if assigned.keys() & _IN_SCENE:
            self._settle_scene(plotted)

    def _settle_sources(self) -> PlottedFrontier | None:
        assigned, earlier = self._assigned, self._scene.plotted
        given = {name: getattr(self, name) for name in assigned.keys() & sources.SOURCES}
        sources.refuse_conflict(given)
        problem, seconds = given.get("problem"), None
        if problem is None:
            frontier = sources.frontier_from(given, self._scene.fixed.frontier)
        else:
            frontier, seconds = self._solved(problem)
        self._store("problem", problem)
        self._store("frontier", frontier)
        plotted = self.frontier and PlottedFrontier(self.frontier, problem, earlier)
        overlays = replacement.overlays(self.overlays, earlier, plotted)
        settled: dict[str, Any] = {
            "solve_time": seconds,
            "hovered": None,
            "overlays": MappingProxyType(overlays),
        }
        is_same_data = "_revised" in assigned or (
            earlier and earlier.problem and problem and earlier.problem.cov is problem.cov
        )
        if earlier is not None and not is_same_data and "notes" not in assigned:
            settled["notes"] = ()  # they told of the earlier data
        if "selected" not in assigned:
            settled["selected"] = self._carried_over(earlier, plotted, overlays)
        for name, value in settled.items():
            self._store(name, value)
        for name in "segments", "corners":  # so that their observers hear of the new frontier
            assigned.setdefault(name, None)
        return plotted

    def _carried_over(
        self, old: PlottedFrontier | None, new: PlottedFrontier | None, overlays: Overlays
    ) -> Portfolios | None:
        """The selection aims at the risk that was chosen, though a frontier between lacked it."""
        if self.selected is None:
            return None
        last, risk = self._carried
        if last is not self.selected:
            risk = self.selected.std
        carried = replacement.selection(self.selected, old, new, overlays, risk)
        self._carried = carried, risk
        return carried

    def _solved(self, problem: Problem) -> tuple[Frontier, float]:
        if "_solving" not in self._assigned:
            self._solving = {}
        options, start = dict(self._solving), perf_counter()
        with self._reporting(options.pop("progress", None)) as report:
            return problem.solve(progress=report, **options), perf_counter() - start

    def _settle_scene(self, plotted: PlottedFrontier | None) -> None:
        scene = Scene(
            plotted,
            Display(**{name: getattr(self, name) for name in OPTIONS}),
            self.plot_size,
            self.overlays,
            self._held,
            screen.MOST_DOTS,
            last_fixed=self._scene.fixed,
        )
        self._store("magnification", plotted and scene.magnification)
        if "frontier" in self._assigned or not replacement.same_places(scene.dots, self.dots):
            self._store("dots", scene.dots)
        scene.layers  # noqa: B018 (anything that can fail must do so before the change stands)
        self._store("_scene", scene)
