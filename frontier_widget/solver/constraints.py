"""A limit on a group of assets, or on any weighted sum of the weights."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, frozen
from ..checks import as_typed, checks_keywords, floats, names, number, refuse_unknown
from ..dataframes import labelled
from ..errors import InfeasibleError, InputError
from ..wording import listed
from .labels import Universe, labels_of


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Constraint:
    """Keeps the total weight of `assets`, or the sum of `coefficients` times weights, in a range.

    Parameters
    ----------
    assets : list of names, optional
        The group whose weights are summed.
    coefficients : dict, Series or array, optional
        In place of `assets`, a number for each asset, such as its beta. Those left out count as 0.
    lower, upper : float, optional
        The least and the most that the sum may be. Give one or both; equal ones fix the sum.
    name : str, optional
        What messages, `Problem.explain` and the widget call it.

    Examples
    --------
    >>> shares = fw.Constraint(assets=["S&P 500", "Small Cap"], upper=0.6, name="Shares")
    >>> problem = fw.examples.rockafellar_uryasev().replace(constraints=[shares])
    >>> problem.solve().max_return().weights
    array([0. , 0.4, 0.6])
    """

    assets: Iterable[Hashable] | None = None
    coefficients: ArrayLike | Mapping[Any, float] | None = None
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
        """A copy with some of `assets`, `coefficients`, `lower`, `upper` and `name` changed."""
        refuse_unknown(changes, vars(self))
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


Constraint.__init__ = checks_keywords(Constraint.__init__)  # type: ignore[method-assign]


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
    coefficients = as_typed(labelled(coefficients))
    if hasattr(coefficients, "columns") and 1 in coefficients.shape:
        coefficients = coefficients.iloc[:, 0] if len(coefficients) > 1 else coefficients.iloc[0]
    labels = labels_of(coefficients, where)
    if isinstance(coefficients, Mapping):
        coefficients = list(coefficients.values())
    values = floats(coefficients, where)
    if values.ndim != 1:
        raise InputError(f"{where} must be one number an asset, not of shape {values.shape}.")
    return (
        frozen(values.copy()) if labels is None else dict(zip(labels, values.tolist(), strict=True))
    )
