"""A frontier's parts as plain JSON values, and back."""

from typing import Any

import numpy as np

from ..arrays import Array, Names
from ..checks import floats, names, number
from ..errors import InputError
from .corners import Corners
from .hyperbolas import Hyperbolas
from .portfolios import Labels
from .tables import checked_segments


def write(
    curve: Hyperbolas, typed_table: Array | None, corner_weights: Corners | None
) -> dict[str, Any]:
    """A typed table is kept as typed, and a solved curve in the form that loses no digits."""
    saved: dict[str, Any] = {"corners": None}
    if typed_table is None:
        saved["curve"] = {name: column[::-1].tolist() for name, column in curve.columns().items()}
    else:
        saved["segments"] = typed_table.tolist()
    if corner_weights is not None:
        saved["corners"] = {name: part.tolist() for name, part in vars(corner_weights).items()}
    return saved


def write_facts(
    assets: Names, labels: Labels | None, is_net: bool, is_yearly: bool
) -> dict[str, Any]:
    """The optional keys, each only where it says something."""
    saved: dict[str, Any] = {}
    if labels is not None and (plain := [_plain(label) for label in labels]) != list(assets):
        saved["labels"] = plain
    if is_net:
        saved["is_net"] = True
    if is_yearly:
        saved["is_yearly"] = True
    return saved


def _plain(label: Any) -> Any:
    if isinstance(label, tuple):
        return [_plain(part) for part in label]
    if isinstance(label, np.integer | np.floating | np.bool_):
        label = label.item()
    is_number = isinstance(label, int) or (isinstance(label, float) and np.isfinite(label))
    return label if is_number else str(label)


def _label(saved: Any) -> Any:
    return tuple(map(_label, saved)) if isinstance(saved, list) else saved


def read(saved: dict[str, Any]) -> tuple[dict[str, Any], float | None]:
    """The fields of the uncut `Frontier`, and the return at which to cut it."""
    try:
        assets, kind, endless = names(saved["assets"], "assets"), saved["kind"], saved["endless"]
        cut_at = None if saved["cut_at"] is None else number(saved["cut_at"], "cut_at")
        _require(kind in ("total", "active"), 'kind is neither "total" nor "active"')
        _require(isinstance(endless, bool), "endless is neither true nor false")
        facts = {name: saved.get(name, False) for name in ("is_net", "is_yearly")}
        for name, value in facts.items():
            _require(isinstance(value, bool), f"{name} is neither true nor false")
        if saved.get("labels") is not None:
            facts["labels"] = _label(saved["labels"])
            _require(len(facts["labels"]) == len(assets), "the labels do not match the assets")
        table = checked_segments(saved["segments"]) if "curve" not in saved else None
        curve = _curve(saved["curve"]) if table is None else Hyperbolas.from_table(table)
        rises = cut_at is not None and curve.quadratic[-1] > 0
        _require(rises or not endless, "an endless frontier needs a cut and a rising last segment")
        corner_weights = (
            None if saved["corners"] is None else _corners(saved["corners"], curve, len(assets))
        )
    except KeyError as error:
        raise InputError(f"The saved frontier is damaged: {error} is missing.") from None
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"The saved frontier is damaged: {str(error).rstrip('.')}.") from None
    return {
        "curve": curve, "corner_weights": corner_weights, "assets": assets, "kind": kind,
        "typed_table": table, "endless": endless, **facts,
    }, cut_at  # fmt: skip


def _curve(saved: dict[str, Any]) -> Hyperbolas:
    columns = _finite(list(saved.values()), "curve")
    _require(columns.ndim == 2 and columns.size > 0, "the curve has no segments")
    curve = Hyperbolas(**dict(zip(saved, columns[:, ::-1].copy(), strict=True)))
    joined = (curve.rise >= 0).all() and (curve.mean_lower[1:] == curve.mean_upper[:-1]).all()
    _require(joined, "the segments do not follow one another from the top down")
    convex = (curve.variance_lower >= 0).all() and (curve.quadratic >= 0).all()
    _require(convex, "a segment is no hyperbola")
    return curve


def _corners(saved: dict[str, Any], curve: Hyperbolas, count: int) -> Corners:
    base, moving, values = (_finite(saved[part], part) for part in ("base", "moving", "values"))
    _require(base.shape == (count,), "the corners do not match the assets")
    known = np.isin(moving, np.arange(count)).all() and moving.shape == np.unique(moving).shape
    _require(known, "the corners name assets that do not exist")
    _require(values.shape == (len(curve) + 1, len(moving)), "the corners do not match the segments")
    return Corners(base, moving.astype(np.intp), values)


def _finite(values: Any, name: str) -> Array:
    array = floats(values, name)
    _require(np.isfinite(array).all(), f"{name} holds something that is not a finite number")
    return array


def _require(holds: Any, fault: str) -> None:
    if not holds:
        raise ValueError(fault)
