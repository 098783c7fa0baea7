"""How a control acts on the widget's state."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets

from ...errors import FrontierError
from ...scene.scene import Scene
from ..state.jobs import explained
from ..state.model import WidgetState

Message = dict[str, Any]


class Wiring:
    """One is shared by the figure, the toolbar and the panels of a widget."""

    def __init__(self, widget: WidgetState, probe: ipywidgets.Widget) -> None:
        self.widget, self.probe = widget, probe
        self._is_writing = False
        self._listeners: dict[str, Callable[[Message], Any]] = {}
        probe.on_msg(
            self.guarded(lambda _, message, __: self._listeners[message["event"]](message))
        )

    @property
    def scene(self) -> Scene:
        return self.widget._scene

    def guarded(self, action: Callable[..., Any]) -> Callable[..., None]:
        """`action` as a callback, whose errors show in the widget and not in a hidden log."""

        def callback(*arguments: Any) -> None:
            with self.widget._pointing():
                if self._is_writing:
                    return
                try:
                    action(*arguments)
                except (FrontierError, KeyboardInterrupt) as error:
                    self.widget.set_trait("message", explained(error))
                except Exception as error:
                    self.widget.set_trait("message", explained(error))
                    raise  # for its traceback

        return callback

    def hear(self, event: str, action: Callable[[Message], Any]) -> None:
        """Act on one kind of message from the page's script."""
        self._listeners[event] = action

    def download(self, name: str, contents: bytes) -> None:
        self.probe.send({"event": "download", "name": name}, [contents])

    def on_change(self, control: ipywidgets.Widget, action: Callable[[Any], Any]) -> None:
        control.observe(self.guarded(lambda change: action(change.new)), "value")

    def on_click(self, button: ipywidgets.Button, action: Callable[[], Any]) -> None:
        button.on_click(self.guarded(lambda _: action()))

    def assigns(self, control: ipywidgets.Widget, name: str) -> None:
        self.on_change(control, lambda value: setattr(self.widget, name, value))

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Marks our own writes to the controls, which must not count as the user's."""
        was_writing, self._is_writing = self._is_writing, True
        try:
            yield
        finally:
            self._is_writing = was_writing
