"""Turns what callers pass into checked numbers, arrays and names."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache, wraps
from inspect import signature
from math import isfinite
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .arrays import Array, Names
from .errors import InputError, UnknownKeyword
from .wording import brief, listed

Check = Callable[[Any, str], Any]  # takes a value and its name; returns the value as it is kept
SINGLE_PRECISION = 1e-6  # the relative error of a short calculation in float32

_P = ParamSpec("_P")
_R = TypeVar("_R")
_BOUNDS = "Give the two ends apart, as in lower=0, upper=0.2; None is no bound."
# Other libraries' keywords: ours in their place, and how to write it.
_FOREIGN = {
    "weight_bounds": ("lower", _BOUNDS),
    "bounds": ("lower", _BOUNDS),
    "min_weights": ("lower", "Use lower=."),
    "max_weights": ("upper", "Use upper=."),
    "max_weight": ("upper", "Use upper=."),
    "market_neutral": ("budget", "Use budget=0, with a negative floor such as lower=-1."),
    "cardinality": ("max_assets", "Use max_assets=."),
    "transaction_costs": ("buy_cost", "Use buy_cost= and sell_cost=, with holdings=."),
    "cov": ("cov_path", "A file of covariances or correlations goes in cov_path=."),
    "frequency": (
        "periods_per_year",
        "periods_per_year= annualises. For monthly returns from daily prices, pass "
        'prices.resample("ME").last().',
    ),
    "previous_weights": ("holdings", "Use holdings=."),
}


def number(value: Any, name: str) -> float:
    """`value` as a finite float."""
    if type(value) is float and isfinite(value):
        return value
    try:
        if isinstance(value, str | bytes | bool | np.complexfloating) or np.ndim(value):
            raise TypeError
        result = float(as_typed(value))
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


def is_single(value: Any) -> bool:
    """Whether this number or array, or any entry of this list or dict, is in single precision."""
    if isinstance(value, Mapping | list | tuple):
        return any(map(is_single, value.values() if isinstance(value, Mapping) else value))
    return getattr(value, "dtype", None) == np.float32


def as_typed(value: Any) -> Any:
    """Single-precision numbers as the decimals that they stand for: 0.04, not 0.03999999910."""
    if isinstance(value, np.float32):
        return float(str(value))
    if isinstance(value, Mapping):
        return {key: as_typed(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [as_typed(entry) for entry in value]
    return value.astype(str).astype(float) if is_single(value) else value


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
            if name in _FOREIGN and _FOREIGN[name][0] in known:
                remedy = _FOREIGN[name][1]
            raise UnknownKeyword(f"There is no option {name}. {remedy}")


def checks_keywords(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Makes a function name the nearest keyword to a wrong one. Its signature stays as it is."""
    known = dict.fromkeys(name for name in signature(function).parameters if name != "self")

    @wraps(function)
    def checked(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        refuse_unknown(keywords, known)
        return function(*arguments, **keywords)

    return checked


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
