"""Keeps the widget's studies true to its frontier: at once if they are quick, else on a thread."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import thread_time
from types import MappingProxyType
from typing import Any, NamedTuple

from ....errors import FrontierError
from ....scene.overlays import Overlays, with_comparison
from ....scene.palette import Look
from ....scene.plotted import PlottedFrontier
from ....scene.promises import PlottedBacktest, PlottedStudy
from ....solver.progress import Progress
from ..inputs.edits import among
from ..inputs.opening import Opening
from ..transactions import Setting
from .running import StudyInputs

_QUICK = 0.25  # seconds; a study that took longer would make a slider stick
_CAUSES = {"frontier", "sample", "risk_free", "overlays", "panels", "_requested"}


class StudyKind(NamedTuple):
    trait: str  # holds its result, and names the method of `StudyInputs` that makes it
    overlay: str
    job: str
    panel: str
    plot: Callable[[Any], PlottedStudy | PlottedBacktest]


RESAMPLING = StudyKind("resampled", "Resampled", "Resampling", "uncertainty", PlottedStudy)
BACKTESTING = StudyKind("backtested", "Backtest", "Backtesting", "backtest", PlottedBacktest)
KINDS = RESAMPLING, BACKTESTING


class Following(Opening):
    resampled = Setting(
        read_only=True, help="The `Study` that `resample` keeps true to the frontier, or None."
    )
    backtested = Setting(
        read_only=True, help="The `Backtest` that `backtest` keeps true to the limits, or None."
    )

    _wanted = Setting({})  # the options of each kind of study that is switched on
    _requested = Setting(())  # the kinds that this very change asks for
    _obstacles = Setting({})  # why a wanted study cannot be made under the present limits
    _due = Setting({})  # what to do on a thread once the change stands; None stops a job

    def setup_instance(self, *args: Any, **kwargs: Any) -> None:
        self._study_seconds: dict[StudyKind, float] = {}
        self._study_looks: dict[StudyKind, tuple[Look, ...]] = {}
        super().setup_instance(*args, **kwargs)

    def _ask(self, kind: StudyKind, options: dict[str, Any] | None) -> None:
        """Switch a study on with these options, or off for None."""
        with self.hold_trait_notifications():
            self._want(kind, options)
            self._requested = (*self._requested, kind)

    def _want(self, kind: StudyKind, options: dict[str, Any] | None) -> None:
        others = {other: kept for other, kept in self._wanted.items() if other != kind}
        self._wanted = others if options is None else others | {kind: options}

    def _is_under_way(self, kind: StudyKind) -> bool:
        return kind.job in self._jobs

    def _start_afresh(self, *args: Any, **kwargs: Any) -> None:
        super()._start_afresh(*args, **kwargs)
        self._wanted = {
            kind: self._wanted[kind] for kind in self._requested if kind in self._wanted
        }

    def _settle_overlays(self, plotted: PlottedFrontier | None) -> None:
        super()._settle_overlays(plotted)
        if self._assigned.keys() & _CAUSES:
            for kind in KINDS:
                self._settle_study(kind, plotted)
            if self._requested:
                self._requested = ()

    def _settle_study(self, kind: StudyKind, plotted: PlottedFrontier | None) -> None:
        result, has_moved = getattr(self, kind.trait), self._is_outdated(kind)
        is_alive = result is not None or kind in self._obstacles or self._is_under_way(kind)
        is_wanted = kind in self._wanted
        if kind in self._requested:
            pass
        elif is_alive and self._is_swapped_out(kind):
            is_wanted = False  # but its options are kept for its return
        elif not is_alive and self._is_invited(kind):
            is_wanted = True
            self._want(kind, self._wanted.get(kind, {}))
        elif not is_alive:  # it is off, or was stopped
            return
        elif not has_moved:
            shown = self.overlays.get(kind.overlay)
            if result is None or (shown is not None and shown.source is result):
                return
            is_wanted = False  # the user has removed its overlay
            self._want(kind, None)
        self._due = self._due | {kind: None}
        if not is_wanted:
            self._put(kind, None, plotted)
        elif self._is_pointing and not self._is_quick(kind):
            self._put(kind, None, plotted)
            self._due = self._due | {kind: self._work(kind, may_fail=False)}
        else:
            work = self._work(kind, may_fail=kind in self._requested and not self._is_pointing)
            with self._reporting() as report:
                self._put(kind, work(report), plotted)
        if not has_moved and "_held" not in self._assigned:  # it comes or goes: make room
            self._held = None

    def _is_invited(self, kind: StudyKind) -> bool:
        """Opening its panel starts a study, as soon as there is a history to make it from."""
        is_first = self._assigned.get("sample", self.sample) is None and kind.panel in self.panels
        return self.sample is not None and (is_first or self._is_newly_open(kind.panel))

    def _is_swapped_out(self, kind: StudyKind) -> bool:
        """A click has put the other study's panel in its place. Both would crowd the plot."""
        has_closed = kind.panel in set(self._assigned.get("panels", ())) - set(self.panels)
        is_other_new = any(self._is_newly_open(other.panel) for other in KINDS)
        return self._is_pointing and has_closed and is_other_new

    def _is_outdated(self, kind: StudyKind) -> bool:
        assigned, earlier = self._assigned, self._scene.plotted
        if kind is RESAMPLING:
            return "frontier" in assigned
        if "risk_free" in assigned or "sample" in assigned:
            return True
        # A backtest ignores edited assumptions, and they leave the limits as they are.
        before, now = earlier and earlier.problem, self.problem
        return "frontier" in assigned and not (before and now and before.limits is now.limits)

    def _is_quick(self, kind: StudyKind) -> bool:
        """As far as its last run shows. Other options or other assets may change that."""
        earlier = self._scene.plotted
        has_grown = earlier is None or len(self.problem.assets) > len(earlier.frontier.assets) + 1
        seconds = self._study_seconds.get(kind, _QUICK)
        return seconds < _QUICK and not has_grown and kind not in self._requested

    def _work(self, kind: StudyKind, may_fail: bool) -> Callable[[Progress | None], Any]:
        """It returns the plotted study or, unless it `may_fail`, the reason why there is none."""
        problem, options = self._editable(), self._wanted[kind]
        is_edited = bool(among(self.assumptions, problem.assets))
        cut_at = self._solving.get("cut_at")
        inputs = StudyInputs(
            problem, self.sample, self._limits(), is_edited, cut_at, self.risk_free
        )
        self._study_seconds.pop(kind, None)

        def work(progress: Progress | None) -> Any:
            start = thread_time()
            try:
                result = kind.plot(getattr(inputs, kind.trait)(options, progress))
            except FrontierError as error:
                if may_fail:
                    raise
                return str(error)
            self._study_seconds[kind] = thread_time() - start
            return result

        return work

    def _put(self, kind: StudyKind, found: Any, plotted: PlottedFrontier | None) -> None:
        """Show a study, the reason why there is none, or nothing."""
        result, earlier = getattr(found, "source", None), getattr(self, kind.trait)
        others = {other: why for other, why in self._obstacles.items() if other != kind}
        self._obstacles = others | {kind: found} if isinstance(found, str) else others
        overlays = self.overlays
        if result is not None:
            overlays = with_comparison(overlays, found, kind.overlay, plotted)
            overlays = self._in_its_looks(kind, overlays)
        elif kind.overlay in overlays and overlays[kind.overlay].source is earlier:
            overlays = {name: kept for name, kept in overlays.items() if name != kind.overlay}
        if result is not earlier:
            self._store(kind.trait, result)
            self._store("overlays", MappingProxyType(dict(overlays)))

    def _in_its_looks(self, kind: StudyKind, overlays: Overlays) -> Overlays:
        """A study is away while it is made again. It returns in its colours, if they are free."""
        shown = overlays[kind.overlay]
        others = (other for other in overlays.values() if other is not shown)
        taken = {look.color for other in others for look in other.looks}
        looks = self._study_looks.get(kind)
        if looks is None or any(look.color in taken for look in looks):
            looks = self._study_looks[kind] = shown.looks
        return {**overlays, kind.overlay: replace(shown, looks=looks)}

    def _show(self) -> None:
        due = self._due
        if due:
            with self.cross_validation_lock:
                self._restore({"_due": {}})
        for kind, work in due.items():
            self._abandon(kind.job)
            if work is not None:
                self._run(kind.job, work, partial(self._publish, kind, self._held is not None))
        super()._show()

    def _publish(self, kind: StudyKind, holds_axes: bool, found: Any) -> None:
        with self.hold_trait_notifications():
            self._put(kind, found, self._scene.plotted)
            if holds_axes:
                self._held = self._held
