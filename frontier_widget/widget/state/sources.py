"""The four ways to give the widget its frontier: problem, frontier, segments and corners."""

from dataclasses import replace
from inspect import signature
from typing import Any

from ...checks import Check
from ...data.sample import Sample
from ...errors import InputError
from ...frontier import Frontier
from ...frontier.corners import Corners
from ...frontier.tables import checked_corners
from ...solver import Problem
from ...wording import brief

SOURCES = frozenset({"problem", "frontier", "segments", "corners"})


def instance_of(kind: type, remedy: str) -> Check:
    def check(value: Any, name: str) -> Any:
        if value is not None and not isinstance(value, kind):
            raise InputError(f"{name} must be a {kind.__name__}, not {brief(value)}. {remedy}")
        return value

    return check


def trait_for(source: Any) -> str:
    """The traitlet that takes the constructor's first argument."""
    if isinstance(source, Sample):
        return "sample"
    return "frontier" if isinstance(source, Frontier) else "problem"


def refuse_arguments_of_problem(positional: tuple[Any, ...], keywords: list[str]) -> None:
    if positional or set(keywords) & signature(Problem).parameters.keys():
        raise InputError(
            "Data and limits belong to a Problem: "
            "fw.FrontierWidget(fw.Problem(mean, cov, upper=0.3)), or problem.replace(upper=0.3)."
        )


def refuse_conflict(given: dict[str, Any]) -> None:
    names = sorted(name for name, value in given.items() if value is not None)
    if len(names) > 1 and names != ["corners", "segments"]:
        raise InputError(
            f"Both {names[0]} and {names[-1]} were given. "
            "Give a problem, a frontier, or segments with their corners."
        )


def frontier_from(given: dict[str, Any], present: Frontier | None) -> Frontier | None:
    """The frontier after an assignment of anything but a problem to solve."""
    segments, corners = given.get("segments"), given.get("corners")
    if given.get("frontier") is not None:
        return given["frontier"]
    if segments is not None:
        return Frontier.from_tables(segments, corners)
    if given.keys() & {"frontier", "segments"}:
        present = None
    return _with_corners(present, corners) if "corners" in given else present


def _with_corners(frontier: Frontier | None, corners: Any) -> Frontier | None:
    if corners is None:
        return frontier and replace(frontier, corner_weights=None, uncut=None)
    if frontier is None:
        raise InputError(
            "corners need segments to belong to. Assign segments first, or both at once."
        )
    table, assets = checked_corners(
        corners, len(frontier.segments) + len(frontier.pieces) - 1, None
    )
    if len(assets) == len(frontier.assets) and not hasattr(corners, "columns"):
        assets = frontier.assets
    labels = frontier.labels if assets == frontier.assets else None
    weights = Corners.from_table(table)
    return replace(frontier, corner_weights=weights, assets=assets, labels=labels, uncut=None)
