"""What every panel has."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

import ipywidgets

from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene
from ..controls.elements import box, html
from ..controls.markup import tag

if TYPE_CHECKING:
    from ..view import View


class Panel(ABC):
    """Built when it is first opened, and drawn only while it is open."""

    icon: ClassVar[str]
    purpose: ClassVar[str]

    def __init__(self, view: "View") -> None:
        self.view, self.widget = view, view.widget
        self._drawn_for: Any = None
        title = html("fw-title", tag("span", self.purpose))
        kind = type(self).__name__.removesuffix("Panel").lower()
        self.box = box(f"fw-panel fw-{kind}", title, *self.build())

    @staticmethod
    def suits(plotted: PlottedFrontier) -> bool:
        """Whether there is anything to offer for this frontier."""
        return True

    def refresh(self, scene: Scene) -> None:
        assert scene.plotted is not None
        inputs = self.inputs(scene)
        if inputs != self._drawn_for:
            self._drawn_for = inputs  # first, so that an error here can still be shown
            self.draw(scene, scene.plotted)

    def inputs(self, scene: Scene) -> Any:
        """All that `draw` depends on."""
        return scene

    @abstractmethod
    def build(self) -> list[ipywidgets.Widget]: ...

    @abstractmethod
    def draw(self, scene: Scene, plotted: PlottedFrontier) -> None: ...
