"""Makes the options that a function takes as `**options` visible to Shift-Tab."""

from collections.abc import Callable, Mapping
from inspect import Parameter, cleandoc, formatannotation, signature
from re import sub
from textwrap import fill
from typing import Any, TypeVar

from .options import Option

Function = TypeVar("Function", bound=Callable[..., Any])

_WIDTH = 88


def described(options: Mapping[str, Option]) -> str:
    """The options as entries of a numpydoc Parameters section."""
    entries = []
    for name, option in options.items():
        kind = sub(r"\b(\w+\.)+(?=\w)", "", formatannotation(option.annotation))
        meaning = fill(option.help, _WIDTH, initial_indent="    ", subsequent_indent="    ")
        entries.append(f"{name} : {kind}, default {option.default!r}\n{meaning}")
    return "\n".join(entries)


def lists_options(options: Mapping[str, Option]) -> Callable[[Function], Function]:
    """Spell out `**options` in a function's signature, and at `{options}` in its docstring.

    Options that the function already names are left to it.
    """

    def decorate(function: Function) -> Function:
        stated = signature(function)
        own = [p for p in stated.parameters.values() if p.kind is not Parameter.VAR_KEYWORD]
        rest = {name: option for name, option in options.items() if name not in stated.parameters}
        added = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=o.default, annotation=o.annotation)
            for name, o in rest.items()
        ]
        vars(function)["__signature__"] = stated.replace(parameters=[*own, *added])
        function.__doc__ = cleandoc(function.__doc__ or "").replace("{options}", described(rest))
        return function

    return decorate
