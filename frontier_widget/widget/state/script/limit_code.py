"""Limits and weights as keywords, in their shortest form."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from ....frontier import Portfolios
from ....solver import Problem
from ....solver.statement import DEFAULTS
from ..inputs.kept_limits import PER_ASSET, PORTFOLIOS
from .syntax import Filled

_FEWEST_FILLED = 4  # assets that share a value before dict.fromkeys is the shorter way


def limits_of(
    problem: Problem, ticked: tuple[str, ...], names: str | None, in_full: Collection[str] = ()
) -> dict[str, Any]:
    """`names` is an expression for the `ticked` assets; any others are pinned at 0.

    The keywords `in_full` give a value for every asset, even where that is the default.
    """
    limits, pinned = problem.stated(), set(problem.assets).difference(ticked)
    for keyword, given in list(limits.items()):
        if keyword in PORTFOLIOS:
            limits[keyword] = _compact(dict.fromkeys(ticked, 0.0) | given, [0.0], names, pinned)
        elif keyword in PER_ASSET and isinstance(given, Mapping):
            default = PER_ASSET[keyword]
            assets = ticked if keyword in ("lower", "upper") else problem.assets
            values = {name: given.get(name, default) for name in assets}
            if len(distinct := set(values.values())) > 1:
                unsaid = [] if keyword in in_full else [default]
                limits[keyword] = _compact(values, unsaid, names, pinned)
            elif distinct == {default}:
                del limits[keyword]
            else:
                limits[keyword] = distinct.pop()
    return limits


def changes_from(before: dict[str, Any], problem: Problem, names: str) -> dict[str, Any]:
    """For `Problem.replace`, to get from the limits stated `before` to those of `problem`."""
    now = problem.stated()
    changes = {
        keyword: value
        for keyword, value in limits_of(problem, problem.assets, names, in_full=before).items()
        if keyword not in before or before[keyword] != now[keyword]
    }
    lifted = DEFAULTS | {"upper": None}
    return changes | {keyword: lifted[keyword] for keyword in before if keyword not in now}


def weights_of(portfolio: Portfolios, names: str) -> Any:
    weights = dict(zip(portfolio.assets, portfolio.weights.tolist(), strict=True))
    return _compact(weights, [0.0], names, ())


def _compact(
    values: dict[str, Any], unsaid: list[Any], names: str | None, others: Collection[str]
) -> Any:
    """Without the values that go `unsaid`. The expression `names` lists all but the `others`."""
    common, count = Counter(values.values()).most_common(1)[0]
    if names is None or common in unsaid or count < _FEWEST_FILLED:
        return {name: value for name, value in values.items() if value not in unsaid}
    own = {name: value for name, value in values.items() if value != common or name in others}
    return Filled(names, common, own)
