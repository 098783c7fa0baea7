"""Turns what callers pass into checked numbers, arrays and names."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np

from .arrays import Array, Names
from .errors import InputError
from .wording import brief, listed

Check = Callable[[Any, str], Any]  # takes a value and its name; returns the value as it is kept


def number(value: Any, name: str) -> float:
    """`value` as a finite float."""
    try:
        if isinstance(value, str | bytes | bool | np.complexfloating) or np.ndim(value):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {brief(value)}.") from None
    if not isfinite(result):
        raise InputError(f"{name} must be a finite number, not {result}.")
    return result


def positive(value: Any, name: str) -> float:
    result = number(value, name)
    if result <= 0:
        raise InputError(f"{name} must be greater than 0, not {result:g}.")
    return result


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    result = number(value, name)
    if result != int(result) or not least <= result <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value}.")
    return int(result)


def floats(value: Any, name: str) -> Array:
    """`value` as an array of floats, which may share the caller's memory."""
    try:
        if hasattr(value, "toarray"):
            value = value.toarray()
        array = np.asanyarray(value)
        if array.dtype.kind in "cmM":
            raise TypeError(f"it holds {array.dtype} values")
        if array.dtype == object and hasattr(value, "to_numpy"):  # pandas' NA
            array = value.to_numpy(dtype=float, na_value=np.nan)
        array = array.astype(float, copy=False)
        return np.asarray(array.filled(np.nan) if hasattr(array, "mask") else array)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold real numbers only, in rows of equal length ({error})."
        ) from None


def names(labels: Any, where: str) -> Names:
    """`labels` as distinct strings."""
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise InputError(f"{where} must be a list of names, such as ['A', 'B'], not {labels!r}.")
    result = tuple(map(str, labels.tolist() if hasattr(labels, "tolist") else labels))
    if len(set(result)) < len(result):
        repeated = [name for name, count in Counter(result).items() if count > 1]
        raise InputError(f"Names are repeated in {where}: {listed(repeated)}. Give each only once.")
    return result


@lru_cache(maxsize=8)
def default_names(count: int) -> Names:
    return tuple(f"Asset {i}" for i in range(1, count + 1))


def refuse_unknown(given: Iterable[str], known: Collection[str]) -> None:
    """Refuse a keyword that is not `known`, and name the nearest one that is."""
    for name in given:
        if name not in known:
            near = get_close_matches(name, known, 1)
            remedy = f"Did you mean {near[0]}?" if near else f"Use {', '.join(known)}."
            raise InputError(f"There is no option {name}. {remedy}")


def optional(check: Check) -> Check:
    return lambda value, name: None if value is None else check(value, name)


def one_of(*choices: str) -> Check:
    def check(value: Any, name: str) -> str:
        if not isinstance(value, str) or value not in choices:
            allowed = ", ".join(map(repr, choices))
            raise InputError(f"{name} must be one of {allowed}, not {brief(value)}.")
        return value

    return check


def switch(value: Any, name: str) -> bool:
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise InputError(f"{name} must be True or False, not {brief(value)}.")
    return bool(value)
