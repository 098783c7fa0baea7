"""All the frontiers of a study, in memory that grows with their number times the assets."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar, overload

import numpy as np
import pandas as pd

from ..arrays import Array, Indices, frozen
from ..data.history.frequency import label
from ..errors import FrontierError
from ..frontier import Frontier
from ..wording import listed
from .batches import Batch, Tracer

_Item = TypeVar("_Item")

# Corner portfolios are kept if they fit in either of these, and else traced again when needed.
_BYTES_A_STUDY = 16_000_000
_BYTES_AN_ASSET = 256  # of each frontier: 32 corners


def allowance(tracer: Tracer) -> float:
    """The bytes that each history's corner portfolios may take."""
    histories = tracer.histories
    return max(_BYTES_A_STUDY / histories.count, _BYTES_AN_ASSET * len(histories.problem.assets))


@dataclass(frozen=True, eq=False)
class Traces:
    """The batches of a study, and what made them."""

    tracer: Tracer
    batches: list[Batch]

    @cached_property
    def solved(self) -> Indices:
        """The numbers of the histories that have a frontier, in order."""
        return frozen(np.sort(np.concatenate([batch.solved for batch in self.batches])))

    @cached_property
    def failures(self) -> dict[int, FrontierError]:
        """Why the others have none."""
        return {number: error for batch in self.batches for number, error in batch.failures.items()}

    def frontier(self, number: int) -> Frontier:
        """One history's frontier."""
        return self.tracer.frontier(self.batches[number // len(self.batches[0].numbers)], number)

    def each(self, needs_weights: bool) -> Iterator[Batch]:
        """The batches that have frontiers."""
        for batch in self.batches:
            if batch.bundle is not None:
                is_lacking = needs_weights and batch.bundle.corners is None
                yield self.tracer.trace(batch.numbers) if is_lacking else batch

    def gathered(self, find: Callable[[Batch], Array], needs_weights: bool = False) -> Array:
        """What `find` gives for each batch, with a row a frontier, in the order of `solved`."""
        parts = [find(batch)[batch.solved.argsort()] for batch in self.each(needs_weights)]
        return np.concatenate(parts)


def commonest(reasons: Mapping[_Item, str], name: Callable[[_Item], str]) -> str:
    """The commonest kind of reason, in the words of its first case. Kinds start alike."""
    kinds = {key: " ".join(reason.split()[:3]) for key, reason in reasons.items()}
    kind = Counter(kinds.values()).most_common(1)[0][0]
    first = next(key for key in reasons if kinds[key] == kind)
    return f"For {name(first)}: {reasons[first]}"


class OnDemand(Sequence[_Item]):
    """A list whose items are made when they are asked for."""

    def __init__(self, make: Callable[[int], _Item], count: int) -> None:
        self._make, self._numbers = make, range(count)

    @overload
    def __getitem__(self, key: int) -> _Item: ...
    @overload
    def __getitem__(self, key: slice) -> list[_Item]: ...
    def __getitem__(self, key: int | slice) -> _Item | list[_Item]:
        if isinstance(key, slice):
            return list(map(self._make, self._numbers[key]))
        return self._make(self._numbers[key])

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return f"<{len(self):,} items, made on demand>"


class ByDate(Mapping[Hashable, _Item]):
    """A dict by date whose values are made when they are asked for. A date may be given as text."""

    def __init__(self, make: Callable[[int], _Item], dates: pd.Index, numbers: Indices) -> None:
        self._make, self._numbers = make, pd.Series(numbers, dates[numbers])

    def __getitem__(self, date: Hashable) -> _Item:
        if date not in self:
            some = listed(map(label, self), 3) or "none"
            raise KeyError(f"{date} is not the end of one window. Those with an answer: {some}.")
        return self._make(int(np.ravel(self._numbers.loc[date])[0]))

    def __contains__(self, date: object) -> bool:
        return date in self._numbers.index and np.size(self._numbers.loc[date]) == 1

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._numbers.index)

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return f"<{len(self):,} items by date, made on demand>"
