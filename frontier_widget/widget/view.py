"""Puts the figure, the controls and the panels together, and keeps them true to the state."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import ipywidgets

from ..errors import FrontierError
from ..scene.plotted import PlottedFrontier
from ..scene.scene import Scene
from .controls import markup
from .controls.elements import box, html, show, update
from .controls.progress_bar import Progress
from .controls.toolbar import Toolbar
from .figure.canvas import Canvas
from .panels import PANELS, Panel

if TYPE_CHECKING:
    from .widget import FrontierWidget


class View:
    def __init__(self, widget: "FrontierWidget", progress: Progress) -> None:
        self.widget, self.scene = widget, widget._scene
        self._is_writing = False
        self._drawn: Scene | None = None
        self._panels: dict[str, Panel] = {}  # those that have been opened
        self._open: list[Panel] = []
        self._arranged_for: Any = None
        self.canvas, self._toolbar = Canvas(self), Toolbar(self)
        self._legend, self._alerts, self._status = html("fw-legend"), html(), html("fw-status")
        self._drawer = box("fw-panels")
        self._bar = progress.place = box("fw-progress")
        self.refresh(self.scene)

    def parts(self) -> list[Any]:
        """Every widget made here, on show or not."""
        panels = [panel.box for panel in self._panels.values()]
        return [self._rows(controls=True), self.canvas.parts(), panels]

    def guarded(self, action: Callable[..., Any]) -> Callable[..., None]:
        """`action` as a callback, whose errors show in the widget and not in a hidden log."""

        def callback(*arguments: Any) -> None:
            with self.widget._lock:
                if self._is_writing:
                    return
                try:
                    action(*arguments)
                except FrontierError as error:
                    self.widget.set_trait("message", str(error))
                except KeyboardInterrupt:
                    self.widget.set_trait("message", "Interrupted. Nothing was changed.")
                except Exception as error:
                    self.widget.set_trait("message", f"{type(error).__name__}: {error}")
                    raise  # for its traceback

        return callback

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

    def refresh(self, scene: Scene) -> None:
        widget, self.scene = self.widget, scene
        with self.writing():
            alerts = markup.lines([widget.message] if widget.message else [], "fw-error")
            update(self._alerts, value=alerts + markup.lines(scene.notices, "fw-notice"))
            if scene is not self._drawn:
                last, self._drawn = self._drawn, None  # if this is interrupted, the next draws all
                self.canvas.draw(scene, last)
                update(self._legend, value=markup.legend(scene.fixed.legend))
                self._drawn = scene
            if widget.controls:
                self._refresh_controls(scene)
            update(widget, children=self._rows(widget.controls))

    def _refresh_controls(self, scene: Scene) -> None:
        widget, plotted = self.widget, scene.plotted
        update(self._status, value=markup.lines([widget.status, *widget.notes], ""))
        self._toolbar.show_dots(scene.display)
        if self._arranged_for != (plotted, widget.panels):
            self._arrange_panels(plotted)
            self._arranged_for = plotted, widget.panels
        for panel in self._open:
            panel.refresh(scene)

    def _arrange_panels(self, plotted: PlottedFrontier | None) -> None:
        offered = [name for name, panel in PANELS.items() if plotted and panel.suits(plotted)]
        opened = [name for name in offered if name in self.widget.panels]
        self._panels |= {name: PANELS[name](self) for name in opened if name not in self._panels}
        self._open = [self._panels[name] for name in opened]
        self._toolbar.show_tabs(offered)
        self._drawer.children = [panel.box for panel in self._open]
        show(self._drawer, opened)

    def _rows(self, controls: bool) -> tuple[ipywidgets.Widget, ...]:
        bare = self.canvas.box, self._legend, self._bar, self._alerts
        return (self._toolbar.box, *bare, self._status, self._drawer) if controls else bare
