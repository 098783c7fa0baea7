"""A frontier's parts as plain JSON values, and back."""

from collections.abc import Hashable, Mapping
from math import inf, isfinite
from typing import Any

import numpy as np

from ..arrays import Array, Names
from ..checks import floats, names, number
from ..errors import InputError
from .corners import Corners
from .hyperbolas import Hyperbolas
from .portfolios import Labels
from .stacking import disorder
from .tables import checked_segments

_SWITCHES = ("is_net", "is_yearly")


def write(whole: Mapping[str, Any], cut_at: float | None) -> dict[str, Any]:
    """The fields of an uncut `Frontier`. Optional keys are written only where they say something.

    A typed table is kept as typed, and a solved curve in the form that loses no digits.
    """
    curve, corners = whole["curve"], whole["corner_weights"]
    saved = {"kind": whole["kind"], "assets": list(whole["assets"])}
    if (labels := _plain(whole["labels"] or whole["assets"])) != saved["assets"]:
        saved["labels"] = labels
    saved |= {name: True for name in _SWITCHES if whole[name]}
    saved |= {"cut_at": cut_at, "endless": whole["endless"]}
    if whole["breaks"] or whole["gap"]:
        saved["gap"] = whole["gap"] if isfinite(whole["gap"]) else None
        saved["pieces"] = np.diff([0, *whole["breaks"], len(curve)])[::-1].tolist()
    saved["corners"] = corners and {name: part.tolist() for name, part in vars(corners).items()}
    if whole["typed_table"] is None:
        saved["curve"] = {name: column[::-1].tolist() for name, column in curve.columns().items()}
    else:
        saved["segments"] = whole["typed_table"].tolist()
    return saved


def read(saved: dict[str, Any]) -> tuple[dict[str, Any], float | None]:
    """The fields of the uncut `Frontier`, and the return at which to cut it."""
    try:
        assets, kind = names(saved["assets"], "assets"), saved["kind"]
        cut_at = None if saved["cut_at"] is None else number(saved["cut_at"], "cut_at")
        _require(kind in ("total", "active"), 'kind is neither "total" nor "active"')
        whole = {"endless": saved["endless"]} | {name: saved.get(name, False) for name in _SWITCHES}
        for name, value in whole.items():
            _require(isinstance(value, bool), f"{name} is neither true nor false")
        whole |= {"assets": assets, "kind": kind, "labels": _labels(saved.get("labels"), assets)}
        if "curve" in saved:
            curve, breaks = _curve(saved["curve"], saved.get("pieces"))
        else:
            whole["typed_table"] = checked_segments(saved["segments"])
            curve, breaks = Hyperbolas.from_table(whole["typed_table"]), ()
        if "pieces" in saved:
            whole["gap"] = inf if saved["gap"] is None else checked_gap(saved["gap"])
        rises = cut_at is not None and curve.quadratic[-1] > 0
        _require(
            rises or not whole["endless"],
            "an endless frontier needs a cut and a rising last segment",
        )
        corners = saved["corners"]
        if corners is not None:
            corners = _corners(corners, len(curve) + len(breaks) + 1, len(assets))
    except KeyError as error:
        raise InputError(f"The saved frontier is damaged: {error} is missing.") from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"The saved frontier is damaged: {str(error).rstrip('.')}.") from None
    return whole | {"curve": curve, "breaks": breaks, "corner_weights": corners}, cut_at


def checked_gap(gap: float) -> float:
    """`gap` as a float that is 0 or more, and may be infinite."""
    if isinstance(gap, float) and gap == inf:
        return inf
    if number(gap, "gap") < 0:
        raise InputError(f"gap must be 0 or more, not {gap:g}.")
    return float(gap)


def _plain(label: Hashable) -> Any:
    """Numbers and tuples of them are kept. Any other label, such as a date, becomes its name."""
    if isinstance(label, tuple):
        return [_plain(part) for part in label]
    if isinstance(label, np.integer | np.floating | np.bool_):
        label = label.item()
    is_number = isinstance(label, int) or (isinstance(label, float) and isfinite(label))
    return label if is_number else str(label)


def _hashable(saved: Any) -> Any:
    _require(not isinstance(saved, dict), "a label is neither a number, a name nor a list")
    return tuple(map(_hashable, saved)) if isinstance(saved, list) else saved


def _labels(saved: Any, assets: Names) -> Labels | None:
    is_matched = saved is None or (isinstance(saved, list) and len(saved) == len(assets))
    _require(is_matched, "the labels do not match the assets")
    return _hashable(saved)


def _curve(saved: dict[str, Any], pieces: Any) -> tuple[Hyperbolas, tuple[int, ...]]:
    columns = _finite(list(saved.values()), "curve")
    _require(columns.ndim == 2 and columns.size > 0, "the curve has no segments")
    curve = Hyperbolas(**dict(zip(saved, columns[:, ::-1].copy(), strict=True)))
    sizes = _finite([len(curve)] if pieces is None else pieces, "pieces")
    counts = sizes.ndim == 1 and (sizes >= 1).all() and not (sizes % 1).any()
    _require(counts and sizes.sum() == len(curve), "the pieces do not match the segments")
    breaks = tuple(int(first) for first in sizes[:0:-1].cumsum())
    if fault := disorder(curve, breaks):
        raise ValueError(fault)
    convex = (curve.variance_lower >= 0).all() and (curve.quadratic >= 0).all()
    _require(convex, "a segment is no hyperbola")
    return curve, breaks


def _corners(saved: dict[str, Any], rows: int, count: int) -> Corners:
    base, moving, values = (_finite(saved[part], part) for part in ("base", "moving", "values"))
    _require(base.shape == (count,), "the corners do not match the assets")
    known = np.isin(moving, np.arange(count)).all() and moving.shape == np.unique(moving).shape
    _require(known, "the corners name assets that do not exist")
    _require(values.shape == (rows, len(moving)), "the corners do not match the segments")
    return Corners(base, moving.astype(np.intp), values)


def _finite(values: Any, name: str) -> Array:
    array = floats(values, name)
    _require(np.isfinite(array).all(), f"{name} holds something that is not a finite number")
    return array


def _require(holds: bool | np.bool_, fault: str) -> None:
    if not holds:
        raise ValueError(fault)
