"""The traitlet `sample`: a new one is estimated and solved under the limits that stand."""

from typing import Any

import numpy as np

from ....data.sample import Sample
from ....solver import Problem
from ....wording import listed
from .. import sources
from ..actions import Actions
from ..transactions import Setting
from .kept_limits import PER_ASSET, PORTFOLIOS, KeptLimits, named_by
from .origin import restated, said_before, widened


class Sampling(Actions):
    sample = Setting(
        None,
        sources.instance_of(Sample, 'Make one with fw.Sample("prices.csv").'),
        help="The history that the problem is estimated from. Assign one, such as "
        '`w.sample.replace(start="2015")`, and it is solved under the same limits, by name. '
        "Assigning `problem` or `frontier` sets it to None.",
    )

    _kept = Setting(KeptLimits())  # as of the last change of assets; `problem` may be newer
    _kept_for = Setting()  # the limits of the problem that was last stated from `_kept`
    _pinned = Setting(())  # unticked assets that stay in the problem at a weight of 0
    _used = Setting()  # the sample with those assets: what the problem really rests on
    _estimated = Setting()  # a problem with the moments that stand where the user has edited none
    _given = Setting()  # the table of assumptions that those moments came from, if any
    _data_notes = Setting(())
    _data_warnings = Setting(())

    def _warnings(self) -> tuple[str, ...]:
        return self._data_warnings

    def _limits(self) -> KeptLimits:
        problem = self.problem
        if problem is None or problem.limits is self._kept_for:
            return self._kept
        return self._kept.updated(problem, self._pinned)

    def _settle(self) -> None:
        self._settle_inputs()
        super()._settle()

    def _settle_inputs(self) -> None:
        assigned = self._assigned
        has_new_sample = "sample" in assigned and self.sample is not None
        if self._is_replaced():
            given = {name: getattr(self, name) for name in assigned.keys() & sources.SOURCES}
            sources.refuse_conflict(given | {"sample": self.sample if has_new_sample else None})
            self._start_afresh(self.problem if "problem" in assigned else None, has_new_sample)
        if has_new_sample:
            kept = self._limits()
            self._cover(kept.by_name())
            self._follow(self._estimate(kept))
        elif "sample" in assigned:
            self._kept, self._kept_for, self._pinned = KeptLimits(), None, ()

    def _cover(self, limits: dict[str, Any]) -> None:
        """A column that looks like no risky asset comes in once a limit names it."""
        if (covering := self.sample.covering(warn=False, **limits)) is not self.sample:
            self._store("sample", covering)

    def _follow(self, problem: Problem) -> None:
        """Solve the problem of the new inputs. The axes fit it, unless they were asked to stay."""
        held = self._held if "_held" in self._assigned else None
        self._revise(problem)
        self._held = held

    def _is_replaced(self) -> bool:
        """Whether this change brings a problem or a frontier of the user's own."""
        is_revision = "_revised" in self._assigned and self._revised is self.problem
        return bool(self._assigned.keys() & sources.SOURCES) and not is_revision

    def _start_afresh(self, problem: Problem | None, keeps_sample: bool = False) -> None:
        self._kept, self._pinned, self._estimated = KeptLimits(), (), problem
        self._kept_for = self._given = None
        if not keeps_sample:
            self._store("sample", None)

    def _estimate(self, kept: KeptLimits) -> Problem:
        """The sample's problem under these limits, with the notes that go with it."""
        used, limits, pinned = restated(self.sample, kept)
        with said_before():
            problem = used.problem(**limits)
        remarks = kept.remarks(used.assets)
        notes, first = [*used.notes, *remarks], []
        if pinned:
            kept_at_0 = (
                f"Unticked, but in the holdings or benchmark, so kept at 0: {listed(pinned)}."
            )
            count, more = len(used.periods), len(self.sample.periods)
            if count < more:
                kept_at_0 += (
                    f" That still limits the sample to {count:,} of {more:,} returns; take such an "
                    "asset out of the holdings and the benchmark too, to use them all."
                )
                first = [kept_at_0]
            notes = [kept_at_0, *notes]
        self._used = used
        self._kept, self._pinned, self._estimated, self._given = kept, tuple(pinned), problem, None
        self._kept_for, self._data_warnings = problem.limits, (*first, *used.warnings, *remarks)
        if "notes" not in self._assigned or self.notes == self._data_notes:  # not the user's own
            self.notes = notes
        self._data_notes = tuple(notes)
        return problem

    def _with_limits(self, changes: dict[str, Any]) -> Problem:
        if self._is_replaced():  # earlier in the same transaction
            self._start_afresh(self.problem)
        if self.sample is None:
            return super()._with_limits(changes)
        self._cover(changes)
        if "sample" in self._assigned:  # so that the limits can name its assets
            self._follow(self._estimate(self._limits()))
        if changes.keys().isdisjoint(PORTFOLIOS) and not named_by(changes, PER_ASSET):
            return super()._with_limits(self._sparing(self._pinned, self.problem, changes))
        # The holdings or the benchmark may take in unticked assets, or let go of some.
        kept, problem, pinned = self._limits(), self.problem, self._pinned
        named = named_by(changes, PORTFOLIOS)
        if named.intersection(self.sample.available).difference(problem.assets):
            used, pinned = widened(self.sample, kept.held() | named)
            with said_before():
                problem = used.problem(**kept.keywords(used.assets, pinned))
        problem = problem.replace(**self._sparing(pinned, problem, changes))
        self._kept, self._kept_for = kept.updated(problem, pinned, changes), problem.limits
        if pinned and not changes.keys().isdisjoint(PORTFOLIOS):
            return self._estimate(self._kept)
        return problem

    @staticmethod
    def _sparing(
        pinned: tuple[str, ...], problem: Problem, changes: dict[str, Any]
    ) -> dict[str, Any]:
        """The `changes`, with bounds that leave the pinned assets at 0."""
        spared, universe = dict(changes), problem.market.universe
        for side, endless in (("lower", -np.inf), ("upper", np.inf)):
            if pinned and side in changes:
                given = changes[side]
                if given is None or np.isscalar(given):
                    given = [given] * len(problem.assets)
                spared[side] = universe.vector(given, side, getattr(problem, side), endless)
                spared[side][universe.positions(pinned, side)] = 0.0
        return spared
