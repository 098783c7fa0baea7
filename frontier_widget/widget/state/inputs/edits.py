"""The user's own figures for returns, risks and correlations, by asset name."""

from collections.abc import Hashable, Mapping
from types import MappingProxyType
from typing import Any, TypeAlias

import pandas as pd

from ....checks import number, refuse_unknown
from ....errors import InputError
from ....wording import brief

Pair: TypeAlias = tuple[str, str]
Edits: TypeAlias = Mapping[str, Mapping[Any, float]]  # by kind, then by asset or by pair
ByAsset: TypeAlias = Mapping[Any, float | None] | pd.Series
ByPair: TypeAlias = Mapping[tuple[Hashable, Hashable], float | None]

KINDS = ("mean", "std", "correlation")
NO_EDITS: Edits = MappingProxyType({})


def pair(one: Hashable, other: Hashable) -> Pair:
    """The same for either order."""
    first, second = sorted((str(one), str(other)))
    return first, second


def checked_edits(value: Any, name: str) -> Edits:
    if value is not None and not isinstance(value, Mapping):
        raise InputError(
            f'{name} must be a dict such as {{"mean": {{"A": 0.08}}}}, not {brief(value)}.'
        )
    return merged(NO_EDITS, value or {})


def merged(edits: Edits, changes: Mapping[str, Any]) -> Edits:
    """`edits` with the `changes`, in which None takes an edit back."""
    refuse_unknown(map(str, changes), KINDS)
    result = {}
    for kind in KINDS:
        values = {**edits.get(kind, {}), **_checked(kind, changes.get(kind))}
        if standing := {key: value for key, value in values.items() if value is not None}:
            result[kind] = MappingProxyType(standing)
    return MappingProxyType(result)


def named_in(edits: Edits) -> set[str]:
    pairs = edits.get("correlation", ())
    return {*edits.get("mean", ()), *edits.get("std", ()), *(name for p in pairs for name in p)}


def among(edits: Edits, assets: tuple[str, ...]) -> Edits:
    """Those that bear on a problem of these assets."""
    present = set(assets)
    kept = {
        kind: {
            key: value
            for key, value in values.items()
            if present.issuperset(key if kind == "correlation" else [key])
        }
        for kind, values in edits.items()
    }
    return {kind: values for kind, values in kept.items() if values}


def _checked(kind: str, given: Any) -> dict[Any, float | None]:
    if given is None:
        return {}
    if not isinstance(given, Mapping | pd.Series):
        example = '{("A", "B"): 0.3}' if kind == "correlation" else '{"A": 0.08}'
        raise InputError(f"{kind} must be a dict by name, such as {example}, not {brief(given)}.")
    checked: dict[Any, float | None] = {}
    for label, value in given.items():
        key = _pair_of(label) if kind == "correlation" else str(label)
        whose = " and ".join(key) if kind == "correlation" else key
        figure = checked[key] = None if value is None else number(value, f"The {kind} of {whose}")
        if kind == "std" and figure is not None and figure < 0:
            raise InputError(f"The risk of {whose} must be 0 or more, not {figure:g}.")
    return checked


def _pair_of(label: Any) -> Pair:
    if not isinstance(label, tuple) or len(label) != 2:
        raise InputError(
            f'A correlation belongs to a pair of names, such as ("A", "B"), not {brief(label)}.'
        )
    if str(label[0]) == str(label[1]):
        raise InputError(f"The correlation of {label[0]} with itself is always 1.")
    return pair(*label)
