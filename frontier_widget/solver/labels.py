"""Matches labelled inputs to the assets by name, never by position."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, Indices, Names
from ..checks import default_names, floats, names
from ..dataframes import labelled
from ..errors import InputError, warn
from ..wording import listed

_MOST_SEARCHED = 5_000  # names among which a misspelt one is looked for


def labels_of(value: Any, where: str) -> Names | None:
    """The keys of a dict or the index of a pandas object; None for anything else."""
    if isinstance(value, Mapping):
        return names(value.keys(), where)
    return names(value.index, where) if hasattr(value, "iloc") else None


def is_row_count(labels: Names) -> bool:
    """Whether these are the labels 0, 1, 2, ... that pandas gives when nobody names anything."""
    return all(label == str(i) for i, label in enumerate(labels))


def as_positions(labels: Names, where: str, other: str) -> Names:
    """The assets of a labelled input that is paired with an unlabelled one.

    Labels such as 1, 2, 0 are the positions of a table that was sorted afterwards.
    """
    if not labels[0].isdecimal() or is_row_count(labels):
        return labels
    positions = tuple(map(str, range(len(labels))))
    if set(labels) != set(positions):
        return labels
    warn(
        f"{where} is labelled {listed(labels, 4)} and {other} has no labels, so each label is "
        f"taken as a position in {other}. To pair them in the order given, pass {where} as an "
        "array; to be sure, label both."
    )
    return positions


def order_of(labels: Names | None, wanted: Names, where: str, other: str) -> Indices | None:
    """The positions in `labels` of the `wanted` names, or None if they are in order already."""
    if labels is None or labels == wanted:
        return None
    position, known = {label: i for i, label in enumerate(labels)}, set(wanted)
    if known == position.keys():
        return np.array([position[name] for name in wanted])
    if len(labels) == len(wanted) and is_row_count(labels):
        return None
    faults = [
        f"only {side} has {listed(extra)}"
        for side, extra in (
            (where, [label for label in labels if label not in known]),
            (other, [name for name in wanted if name not in position]),
        )
        if extra
    ]
    raise InputError(
        f"The names in {where} and {other} differ: {'; '.join(faults)}. Use the same names in both."
    )


class Universe:
    """The assets of a problem, and the reading of anything that is given per asset."""

    def __init__(self, assets: Names) -> None:
        self.assets = assets

    @cached_property
    def _position(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.assets)}

    def positions(self, keys: Iterable[Any], where: str) -> Indices:
        """Where these assets are. Assets that nobody named also answer to 0, 1, 2, ..."""
        position, count = self._position, len(self.assets)
        keys = list(map(str, keys))
        if keys and keys[0] not in position and self.assets == default_names(count):
            position = {str(i): i for i in range(count)} | position
        if unknown := [key for key in keys if key not in position]:
            by_case = {name.casefold(): name for name in self.assets[:_MOST_SEARCHED]}
            close = get_close_matches(unknown[0].casefold(), by_case, 1)
            hint = f"Did you mean {by_case[close[0]]}? " if close else ""
            raise InputError(
                f"Unknown assets in {where}: {listed(unknown)}. {hint}"
                f"The problem's assets are {listed(self.assets)}."
            )
        return np.array([position[key] for key in keys], dtype=np.intp)

    def vector(self, value: Any, where: str, rest: Any = 0.0, none: float | None = None) -> Array:
        """A new array of one number an asset, from an array, a dict or a Series.

        Assets left out get `rest`. `none` is the infinity that None stands for, if any is allowed.
        """
        value = labelled(value)
        if hasattr(value, "columns") and len(value) == 1 < len(value.columns):
            value = value.iloc[0]
        labels = labels_of(value, where)
        if isinstance(value, Mapping):
            value = list(value.values())
        if none is not None and (isinstance(value, list | tuple) or _holds_objects(value)):
            value = [none if entry is None else entry for entry in value]
        given = floats(value, where)
        if given.ndim == 2 and given.shape[1] == 1:
            given = given[:, 0]
        expected = len(self.assets if labels is None else labels)
        if given.shape != (expected,):
            raise InputError(
                f"{where} must have one number for each of the {len(self.assets)} assets, but its "
                f"shape is {given.shape}. To give only some assets, use a dict by name."
            )
        result = np.full(len(self.assets), rest, dtype=float)
        where_given = self._places(labels, where)
        result[where_given] = given
        self.require_finite(result, where, none)
        return result

    def matrix(self, value: Any, where: str) -> Array:
        """A new array of rows with one column an asset."""
        value = labelled(value)
        if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
            return np.array([self.vector(row, where) for row in value])
        if isinstance(value, Mapping) or (hasattr(value, "iloc") and value.ndim == 1):
            return self.vector(value, where)[None, :]
        given = np.atleast_2d(floats(value, where))
        if given.size == 0:
            return np.zeros((0, len(self.assets)))
        labels = names(value.columns, where) if hasattr(value, "columns") else None
        if given.ndim != 2 or (labels is None and given.shape[1] != len(self.assets)):
            raise InputError(
                f"{where} must have one column for each of the {len(self.assets)} assets, but "
                f"its shape is {given.shape}."
            )
        result = np.zeros((len(given), len(self.assets)))
        result[:, self._places(labels, where)] = given
        for i in np.flatnonzero(~np.isfinite(result).all(axis=1)):
            self.require_finite(result[i], f"Row {i} of {where}")
        return result

    def require_finite(self, values: Array, where: str, allowed: float | None = None) -> None:
        wrong = ~np.isfinite(values)
        if allowed is not None:
            wrong &= values != allowed
        if wrong.any():
            found = listed(f"{self.assets[i]} ({values[i]})" for i in np.flatnonzero(wrong))
            remedy = "or None for no bound" if allowed else "or leave the asset out"
            raise InputError(
                f"{where} has NaN or infinity for {found}. Give a finite number, {remedy}."
            )

    def _places(self, labels: Names | None, where: str) -> Indices | slice:
        if labels is None or labels == self.assets:
            return slice(None)
        unnamed = len(labels) == len(self.assets) and is_row_count(labels)
        if unnamed and not any(label in self._position for label in labels):
            return slice(None)
        return self.positions(labels, where)


def _holds_objects(value: Any) -> bool:
    return getattr(value, "dtype", None) == np.dtype(object) and np.ndim(value) == 1
