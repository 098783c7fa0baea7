"""Puts each traitlet's help and default where Shift-Tab shows them."""

from inspect import Parameter, cleandoc, signature
from textwrap import fill
from typing import Any, TypeVar

from .transactions import Setting

Class = TypeVar("Class", bound=type)


def settings(cls: Any, read_only: bool) -> dict[str, Setting]:
    """The public ones, those of the most basic class first."""
    return {
        name: trait
        for base in reversed(cls.__mro__)
        for name, trait in vars(base).items()
        if isinstance(trait, Setting) and name[0] != "_" and trait.read_only == read_only
    }


def documented(cls: Class) -> Class:
    """Fill {settable} and {read_only} in the docstring, and list the keywords in the signature."""
    settable = settings(cls, read_only=False)
    entries = {
        "{settable}": [
            _entry(f"{name} : default {trait.default_value!r}", trait)
            for name, trait in settable.items()
        ],
        "{read_only}": [_entry(*item) for item in settings(cls, read_only=True).items()],
    }
    cls.__doc__ = cleandoc(cls.__doc__ or "")
    for gap, lines in entries.items():
        cls.__doc__ = cls.__doc__.replace(gap, "\n".join(lines))
    init = vars(cls)["__init__"]
    stated = signature(init)
    *named, rest = (p for p in stated.parameters.values() if p.kind != Parameter.VAR_POSITIONAL)
    keywords = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=trait.default_value)
        for name, trait in settable.items()
    ]
    init.__signature__ = stated.replace(parameters=[*named, *keywords, rest])
    return cls


def _entry(heading: str, trait: Setting) -> str:
    return heading + "\n" + fill(trait.help, 88, initial_indent="    ", subsequent_indent="    ")
