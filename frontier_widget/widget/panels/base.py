"""What every panel has."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import ipywidgets

from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene
from ..controls.elements import box
from ..controls.wiring import Wiring
from ..state.model import WidgetState


class Panel(ABC):
    """Built when it is first opened, and drawn only while it is open."""

    name: ClassVar[str]  # in `w.panels`; its box has the CSS class fw-<name>
    tab: ClassVar[str]  # the word in the toolbar, which several panels may share
    title: ClassVar[str]  # tells it from the others of its tab
    purpose: ClassVar[str]  # its heading

    def __init__(self, wiring: Wiring) -> None:
        self.wiring, self.widget = wiring, wiring.widget
        self._drawn_for: Any = None
        self.box = box(f"fw-panel fw-{self.name}", *self.build())

    @staticmethod
    def suits(widget: WidgetState) -> bool:
        """Whether there is anything to offer."""
        return widget.frontier is not None

    @property
    def plotted(self) -> PlottedFrontier:
        return self.widget._plotted()

    def refresh(self, scene: Scene) -> None:
        inputs = self.inputs(scene)
        if inputs != self._drawn_for:
            self._drawn_for = inputs  # first, so that an error here can still be shown
            self.draw(scene)

    def redraw(self) -> None:
        """After a change in the panel alone, of which the widget's state knows nothing."""
        self._drawn_for = None
        with self.wiring.writing():
            self.refresh(self.wiring.scene)

    def inputs(self, scene: Scene) -> Any:
        """All that `draw` depends on."""
        return scene

    def parts(self) -> list[Any]:
        """Every widget made here, to be closed with the panel."""
        return [self.box]

    @abstractmethod
    def build(self) -> list[ipywidgets.Widget]: ...

    @abstractmethod
    def draw(self, scene: Scene) -> None: ...
