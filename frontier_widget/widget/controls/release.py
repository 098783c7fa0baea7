"""Closes widgets with all that they hold. ipywidgets closes only the one it is asked to."""

from collections.abc import Sequence
from typing import Any

from ipywidgets import Widget


def release(*things: Any, keep: Sequence[Any] = ()) -> None:
    for thing in things:
        if isinstance(thing, dict):
            release(*thing.values(), keep=keep)
        elif isinstance(thing, list | tuple):
            release(*thing, keep=keep)
        elif isinstance(thing, Widget) and thing.comm is not None and thing not in keep:
            parts = [getattr(thing, key) for key in thing.keys]
            thing.close()
            release(*parts, keep=keep)
