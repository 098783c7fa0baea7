"""From the flags to a problem."""

from argparse import Namespace
from functools import cache, partial
from typing import Any

from ..arrays import Names
from ..data.loading import load_problem
from ..solver import Problem
from . import per_asset
from .flags import ESTIMATION, LIMITS, READING, given


def problem_keywords(arguments: Namespace) -> dict[str, Any]:
    """What `explore` would be given, with every file of weights or bounds read."""
    sampling, limits = given(arguments, READING, ESTIMATION), given(arguments, LIMITS)

    @cache
    def assets() -> Names:
        return load_problem(arguments.data, warn=False, **sampling).problem.assets

    decimal, encoding = sampling.get("decimal"), sampling.get("encoding")
    read = partial(per_asset.read_column, decimal=decimal, encoding=encoding)
    for name in limits.keys() & per_asset.KEYWORDS:
        limits[name] = per_asset.stated(name, limits[name], assets, read)
    return sampling | limits


def stated_problem(data: list[str], keywords: dict[str, Any], notes: list[str]) -> Problem:
    """The problem. What was assumed about its data is added to `notes`."""
    loaded = load_problem(data, **keywords)
    notes += loaded.notes
    return loaded.problem
