"""Controls that a script in `assets/controls` draws, alike on every version of ipywidgets."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

from traitlets import Any as AnyTrait

from ..front_ends import ScriptedWidget
from .elements import update
from .wiring import Wiring

_SCRIPTS = files("frontier_widget.widget") / "assets" / "controls"


def script(name: str) -> str:
    return "\n".join((_SCRIPTS / f"{part}.js").read_text("utf-8") for part in ("shared", name))


class ScriptedControl(ScriptedWidget):
    """The kernel alone sets what it shows. What the user does comes back as messages."""

    shown = AnyTrait().tag(sync=True)
    choices = AnyTrait().tag(sync=True)  # the part that seldom changes, and so is seldom sent

    def __init__(self, kind: str) -> None:
        super().__init__(_dom_classes=["fw-scripted", kind])
        self._actions: dict[str, Callable[..., Any]] = {}
        self.on_msg(self._hear)

    def listen(self, wiring: Wiring, **actions: Callable[..., Any]) -> None:
        """An action for each event, which takes the event's fields as keywords."""
        self._actions |= {event: wiring.guarded(_spread(act)) for event, act in actions.items()}

    def draw(self, **shown: Any) -> None:
        update(self, shown=shown)

    def _hear(self, _: Any, message: dict[str, Any], buffers: list[memoryview]) -> None:
        fields = {name: value for name, value in message.items() if name not in ("event", "view")}
        try:
            self._actions[message["event"]](fields | ({"buffers": buffers} if buffers else {}))
        finally:
            self.send({"answered": message.get("view")})


def _spread(action: Callable[..., Any]) -> Callable[[dict[str, Any]], Any]:
    return lambda fields: action(**fields)
