"""Fills the widget from a source of data: the one given to `explore`, or an upload."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ....checks import names
from ....data.loading import Loaded, load_problem
from ....data.sample import Sample
from ....solver.statement import DEFAULTS
from ..transactions import Setting
from .assuming import Assuming
from .edits import NO_EDITS
from .kept_limits import PORTFOLIOS, named_by
from .origin import GivenMoments


class Opening(Assuming):
    _upload_options = Setting()  # those given to `explore` without a source

    def _load(self, source: Any, options: dict[str, Any]) -> None:
        """Show `load_problem(source, **options)`, with those limits and no others."""
        if isinstance(options.get("assets"), Iterator):
            options = options | {"assets": list(options["assets"])}
        reading = {name: value for name, value in options.items() if name not in DEFAULTS}
        ticked = options.get("assets", source.assets if isinstance(source, Sample) else None)
        held = named_by(options, PORTFOLIOS)
        holds_unticked = ticked is not None and not held <= set(names(ticked, "assets"))
        loaded = load_problem(source, warn=False, **(reading if holds_unticked else options))
        with self.hold_trait_notifications():
            self._show_loaded(loaded, GivenMoments(source, reading))
            if holds_unticked:
                limits = {name: value for name, value in options.items() if name in DEFAULTS}
                self._revise(self._with_limits(limits), holds_axes=False)
            elif loaded.sample is not None:
                self._kept = self._kept.updated(loaded.problem, changes=options)

    def _upload(self, paths: list[Path]) -> None:
        """A later history keeps the limits, as a new sample does."""
        source = str(paths[0]) if len(paths) == 1 else list(map(str, paths))
        if self.problem is None:
            self._load(source, self._upload_options or {})
        elif (loaded := load_problem(source, warn=False)).sample is not None:
            self._go_on_with(loaded.sample)
        else:
            self._show_loaded(loaded, GivenMoments(source, {}))

    def _go_on_with(self, sample: Sample) -> None:
        """In a wholly other market, what was said of the old assets could never apply again."""
        with self.hold_trait_notifications():
            known = self.problem.assets if self.sample is None else self.sample.available
            if set(known).isdisjoint(sample.available):
                self._kept, self._kept_for = self._limits().impersonal(), self.problem.limits
                self.assumptions, self._has_my_portfolio = NO_EDITS, False
            self.sample = sample

    def _show_loaded(self, loaded: Loaded, given: GivenMoments) -> None:
        with self.hold_trait_notifications():
            self._start_afresh(loaded.problem)
            self._revise(loaded.problem, holds_axes=False)
            if loaded.sample is not None:
                self.sample = loaded.sample
            else:
                self.notes, self._data_warnings, self._given = loaded.notes, loaded.warnings, given
