"""A list of assets to tick, with a search."""

from collections.abc import Iterable, Mapping
from itertools import compress
from typing import Any

from traitlets import Tuple, observe

from .elements import update
from .scripted import ScriptedControl, script


class TickList(ScriptedControl):
    """Like an ipywidgets control, it has a `value` to assign and observe: the ticked names."""

    _esm = script("tick_list")
    value = Tuple()

    def __init__(self) -> None:
        super().__init__("fw-tick-list")
        self._actions["tick"] = self._tick
        self.offer(())

    def offer(self, names: Iterable[str], remarks: Mapping[str, str] | None = None) -> None:
        """Set the names to choose from, and a word or two to stand beside some."""
        with self.hold_sync():
            update(self, choices={"names": list(names), "remarks": dict(remarks or {})})
            self._draw_ticks()

    @observe("value")
    def _draw_ticks(self, _: Any = None) -> None:
        ticked = set(self.value)
        self.draw(ticked="".join("1" if name in ticked else "0" for name in self.choices["names"]))

    def _tick(self, fields: dict[str, str]) -> None:
        names, digits = self.choices["names"], fields["ticked"]
        if len(digits) == len(names):  # or else the list has changed since the click
            self.value = tuple(compress(names, map(int, digits)))
