"""Values and calls as Python source, wrapped to a readable width."""

import datetime
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ....solver import Constraint

_WIDTH = 88
_INDENT = "    "
_OF_CONSTRAINT = ("assets", "coefficients", "lower", "upper", "name")


@dataclass(frozen=True)
class Code:
    """Source that is written as it stands."""

    text: str


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Any, ...] = ()
    keywords: Mapping[str, Any] = field(default_factory=dict)
    suffix: str = ""


@dataclass(frozen=True)
class Filled:
    """A dict with one value for all `names`, but for those that have their `own`."""

    names: str
    common: float | None
    own: Mapping[str, float | None]


def statement(value: Any, target: str = "") -> str:
    return _wrapped(f"{target} = " if target else "", value, "", "")


def is_literal(value: Any) -> bool:
    """Whether it can be written out, and need not be referred to."""
    plain = str | int | float | os.PathLike | datetime.date | np.generic | pd.Period
    return value is None or isinstance(value, plain)


def _wrapped(before: str, value: Any, after: str, margin: str) -> str:
    line = f"{margin}{before}{_flat(value)}{after}"
    opening, items, closing = _parts(value)
    if len(line) <= _WIDTH or not items:
        return line
    inner, lines = margin + _INDENT, list[str]()
    shares_lines = not isinstance(value, Call | Constraint)
    for label, item in items:
        text = _wrapped(label, item, ",", inner)
        if shares_lines and lines and len(joined := f"{lines[-1]} {text.lstrip()}") <= _WIDTH:
            lines[-1] = joined
        else:
            lines.append(text)
    return "\n".join([f"{margin}{before}{opening}", *lines, f"{margin}{closing}{after}"])


def _flat(value: Any) -> str:
    opening, items, closing = _parts(value)
    return opening + ", ".join(label + _flat(item) for label, item in items) + closing


def _parts(value: Any) -> tuple[str, list[tuple[str, Any]], str]:
    """What opens it, each item with the text before it, and what closes it."""
    if isinstance(value, Constraint):
        stated = {name: getattr(value, name) for name in _OF_CONSTRAINT}
        stated["assets"] = value.assets and list(value.assets)
        value = Call("fw.Constraint", (), {n: v for n, v in stated.items() if v is not None})
    if isinstance(value, Call):
        items = [("", argument) for argument in value.arguments]
        items += [(f"{name}=", argument) for name, argument in value.keywords.items()]
        return f"{value.function}(", items, f"){value.suffix}"
    if isinstance(value, Filled):
        every = f"dict.fromkeys({value.names}, {_flat(value.common)})"
        return (f"{every} | {{", _parts(value.own)[1], "}") if value.own else (every, [], "")
    if isinstance(value, Mapping):
        return "{", [(f"{_flat(key)}: ", item) for key, item in value.items()], "}"
    if isinstance(value, list | tuple | np.ndarray):
        opening, closing = "()" if isinstance(value, tuple) and len(value) == 2 else "[]"
        return opening, [("", item) for item in value], closing
    return _atom(value), [], ""


def _atom(value: Any) -> str:
    if isinstance(value, Code):
        return value.text
    if isinstance(value, datetime.date | np.datetime64):
        moment = pd.Timestamp(value)
        is_day = moment == moment.normalize() and moment.tz is None
        value = moment.date().isoformat() if is_day else moment.isoformat()
    elif isinstance(value, pd.Period):
        value = str(value)
    elif isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str) and '"' not in value:
        return f'"{repr(value)[1:-1]}"'
    return repr(value)
