"""The column beside the plot: a card for each open tab, which holds that tab's open panels."""

from functools import partial
from typing import Any

import ipywidgets

from ..scene.scene import Scene
from .controls.elements import box, html, show, update
from .controls.markup import tag
from .controls.wiring import Wiring
from .panels import PANELS, TABS, Panel

# This card stays open below any other, so that a control and its result are in view together.
_COMPANION = "Holdings"


class Sidebar:
    def __init__(self, wiring: Wiring) -> None:
        self._cards = [_Card(wiring, tab) for tab in TABS]
        self._widget = wiring.widget
        self._arranged_for: Any = None
        self.tabs = [card.button for card in self._cards]
        self.box = box("fw-panels")

    def parts(self) -> list[Any]:
        return [self.box, *(card.parts() for card in self._cards)]

    def draw(self, scene: Scene) -> None:
        offered = [name for name, panel in PANELS.items() if panel.suits(self._widget)]
        if self._arranged_for != (offered, self._widget.panels):
            for card in self._cards:
                card.arrange(offered)
            cards = sorted(self._cards, key=lambda card: card.tab == _COMPANION)
            update(self.box, children=tuple(card.box for card in cards if card.open))
            show(self.box, self.box.children)
            self._arranged_for = offered, self._widget.panels
        for card in self._cards:
            for panel in card.open:
                panel.refresh(scene)


class _Card:
    """One tab of the toolbar, and the card that it opens."""

    def __init__(self, wiring: Wiring, tab: str) -> None:
        self._wiring, self._widget, self.tab = wiring, wiring.widget, tab
        self._names = [name for name, panel in PANELS.items() if panel.tab == tab]
        self._panels: dict[str, Panel] = {}  # those that have been opened
        self._switches: dict[str, ipywidgets.ToggleButton] = {}
        self._latest = ""  # the panel that the tab opens
        self.open: list[Panel] = []
        self.box: ipywidgets.Box | None = None
        purposes = " ".join(PANELS[name].purpose for name in self._names)
        self.button = ipywidgets.ToggleButton(
            description=tab, tooltip=f"{tab}: {purposes}", _dom_classes=["fw-tab"]
        )
        wiring.on_change(self.button, self._toggle)

    def parts(self) -> list[Any]:
        return [self.button, self.box, *(panel.parts() for panel in self._panels.values())]

    def arrange(self, offered: list[str]) -> None:
        ours = [name for name in self._names if name in offered]
        opened = [name for name in ours if name in self._widget.panels]
        for name in opened:
            if name not in self._panels:
                self._panels[name] = PANELS[name](self._wiring)
        self.open = [self._panels[name] for name in opened]
        self._latest = next((n for n in (*opened, self._latest, *ours) if n in ours), "")
        update(self.button, value=bool(opened))
        show(self.button, ours)
        if not opened:
            return
        if self.box is None:
            self._build()
        self._heading.value = tag("span", self.open[0].purpose)
        update(self._body, children=tuple(panel.box for panel in self.open))
        for name, switch in self._switches.items():
            update(switch, value=name in opened)
            show(switch, name in ours and len(ours) > 1)

    def _build(self) -> None:
        for name in self._names:
            title, purpose = PANELS[name].title, PANELS[name].purpose
            switch = ipywidgets.ToggleButton(description=title, tooltip=f"{title}: {purpose}")
            self._wiring.on_change(switch, partial(self._switch_to, name))
            self._switches[name] = switch
        self._heading, self._body = html("fw-title"), box("fw-card-body")
        head = box("fw-card-head", self._heading, box("fw-segmented", *self._switches.values()))
        self.box = box("fw-card", head, self._body)

    def _toggle(self, is_on: bool) -> None:
        kept = [name for name in self._widget.panels if name not in self._names]
        if is_on and self.tab != _COMPANION:
            kept = [name for name in kept if PANELS[name].tab == _COMPANION]
        self._widget.panels = [*kept, self._latest] if is_on else kept

    def _switch_to(self, name: str, _: bool) -> None:
        with self._wiring.writing():
            self._switches[name].value = True  # a second click leaves it on
        others = [other for other in self._widget.panels if other not in self._names]
        self._widget.panels = [*others, name]
