"""A limit on a group of assets, or on any weighted sum of the weights."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, frozen
from ..checks import floats, names, number
from ..errors import InfeasibleError, InputError
from ..wording import listed
from .labels import Universe, labels_of


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Constraint:
    """Keeps the total weight of `assets`, or the sum of `coefficients` times weights, in a range.

    `assets` is a list of names. `coefficients` is a dict or Series by name, or an array.
    Give `lower`, `upper` or both; equal ones fix the sum. `name` appears in messages and in the
    widget.
    """

    assets: Any = None
    coefficients: Any = None
    lower: float | None = None
    upper: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        title = "A constraint" if self.name is None else f"The constraint {self.name}"
        if (self.assets is None) == (self.coefficients is None):
            raise InputError(f"{title} needs either assets= or coefficients=, and not both.")
        own: dict[str, Any] = {"name": None if self.name is None else str(self.name)}
        for side, endless in (("lower", -np.inf), ("upper", np.inf)):
            value = getattr(self, side)
            absent = value is None or (isinstance(value, float) and value == endless)
            own[side] = None if absent else number(value, f"{title}'s {side}")
        if own["lower"] is None and own["upper"] is None:
            raise InputError(f"{title} limits nothing. Give it lower=, upper= or both.")
        if None not in (own["lower"], own["upper"]) and own["lower"] > own["upper"]:
            raise InfeasibleError(
                f"{title} has lower = {own['lower']:g} above upper = {own['upper']:g}. "
                "Reduce the first or raise the second."
            )
        if self.assets is None:
            own["coefficients"] = _copied(self.coefficients, f"{title}'s coefficients")
        else:
            own["assets"] = names(self.assets, f"{title}'s assets")
            if not own["assets"]:
                raise InputError(f"{title} has no assets. Name at least one.")
        for field, value in own.items():
            object.__setattr__(self, field, value)

    def replace(self, **changes: Any) -> "Constraint":
        """A copy with some arguments changed."""
        return replace(self, **changes)

    def row(self, universe: Universe) -> Array:
        """Its coefficient for each asset."""
        where = "a constraint" if self.name is None else f"the constraint {self.name}"
        if self.assets is None:
            return universe.vector(self.coefficients, where)
        row = np.zeros(len(universe.assets))
        row[universe.positions(self.assets, where)] = 1.0
        return row

    def __repr__(self) -> str:
        on = "coefficients=..." if self.assets is None else f"assets=[{listed(self.assets)}]"
        rest = {key: getattr(self, key) for key in ("lower", "upper", "name")}
        given = "".join(f", {key}={value!r}" for key, value in rest.items() if value is not None)
        return f"Constraint({on}{given})"


def checked_constraints(constraints: Any) -> tuple[Constraint, ...]:
    if constraints is None:
        return ()
    result = tuple(constraints) if isinstance(constraints, Iterable) else (constraints,)
    if not all(isinstance(constraint, Constraint) for constraint in result):
        raise InputError(
            "constraints must be a list of fw.Constraint, such as "
            '[fw.Constraint(assets=["A", "B"], upper=0.3)]. Matrices go in A_ub and A_eq.'
        )
    return result


def _copied(coefficients: Any, where: str) -> dict[str, float] | Array:
    labels = labels_of(coefficients, where)
    if isinstance(coefficients, Mapping):
        coefficients = list(coefficients.values())
    values = floats(coefficients, where)
    if values.ndim != 1:
        raise InputError(f"{where} must be one number an asset, not of shape {values.shape}.")
    return (
        frozen(values.copy()) if labels is None else dict(zip(labels, values.tolist(), strict=True))
    )
