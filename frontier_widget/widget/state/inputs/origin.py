"""Where a problem's moments came from, and the problem of a sample under kept limits."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ....data.sample import Sample
from ....errors import FrontierError, FrontierWarning, InputError
from ....solver import Problem
from ....wording import listed
from .edits import Edits
from .kept_limits import KeptLimits


@dataclass(frozen=True, eq=False)
class GivenMoments:
    """A table of assumptions, as `explore` was given it."""

    source: Any
    options: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Origin:
    """All that a problem rests on but its limits."""

    data: Sample | GivenMoments | Problem
    edits: Edits


def widened(sample: Sample, held: set[str]) -> tuple[Sample, list[str]]:
    """The sample with its unticked assets that are `held`, and their names."""
    ticked = set(sample.assets)
    pinned = [name for name in sample.available if name in held and name not in ticked]
    if not pinned:
        return sample, pinned
    assets = [name for name in sample.available if name in ticked or name in held]
    if tuple(name for name in assets if name in ticked) != sample.assets:  # the user's own order
        assets = [*sample.assets, *pinned]
    try:
        return sample.replace(assets=assets, warn=False), pinned
    except FrontierError as error:
        raise InputError(
            f"{listed(pinned)} must stay in the problem while in the holdings or the benchmark. "
            f"{error}"
        ) from None


def restated(sample: Sample, kept: KeptLimits) -> tuple[Sample, dict[str, Any], list[str]]:
    """The sample to estimate on, the limits for its assets, and the names of the pinned ones."""
    used, pinned = widened(sample, kept.held())
    return used, kept.keywords(used.assets, pinned), pinned


@contextmanager
def said_before() -> Iterator[None]:
    """Limits that are only stated again have drawn their warnings already."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FrontierWarning)
        yield
