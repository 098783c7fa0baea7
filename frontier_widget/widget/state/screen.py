"""What a screen asks beyond print: a limit on dots, and a size for the plot area."""

from typing import Any

from ...checks import whole_number
from ...errors import InputError
from ...scene import options
from ...scene.scene import Size

MOST_DOTS = 2_000
DEFAULT_SIZE: Size = (600.0, 480.0)  # until a browser reports


def refuse_crowd(count: int, name: str) -> None:
    if count > MOST_DOTS:
        raise InputError(f"{name} has {count:,} dots; a screen takes up to {MOST_DOTS:,}.")


def _dot_pattern(value: Any, name: str) -> tuple[float, ...] | None:
    pattern = options.OPTIONS[name].check(value, name)
    refuse_crowd(len(pattern or ()), name)
    return pattern


# Stricter than those of print.
CHECKS: dict[str, options.Check] = {
    "num_dots": lambda value, name: whole_number(value, name, 2, MOST_DOTS),
    "dot_pattern": _dot_pattern,
}


def expected_size(aspect_ratio: float | None, reported: Size | None) -> Size:
    """The plot area after a change of shape, until a browser reports it."""
    size = reported or DEFAULT_SIZE
    return size if aspect_ratio is None else (size[0], size[0] / aspect_ratio)
