"""Saves the figure and the tables, and asks before it replaces a file."""

from pathlib import Path
from typing import Any

import ipywidgets

from ...errors import InputError
from ...scene.scene import Scene
from ..controls import markup
from ..controls.elements import box, html, offer, show
from ..frames import TABLES
from .base import Panel

_FIGURE_FORMATS = {".pdf": "PDF", ".svg": "SVG", ".png": "PNG", ".tex": "pgfplots"}
_TABLE_FORMATS = {".csv": "CSV", ".tex": "LaTeX"}


class ExportPanel(Panel):
    name, tab, title = "export", "Export", "Export"
    purpose = "Save a figure or a table"

    def build(self) -> list[ipywidgets.Widget]:
        self._choice = ipywidgets.Dropdown(tooltip="What to save")
        self._name = ipywidgets.Text("frontier.pdf", tooltip="A path from the notebook's folder")
        self._result = html()
        self._asked: Path | None = None
        save, keep = ipywidgets.Button(description="Save"), ipywidgets.Button(description="Keep it")
        replace = ipywidgets.Button(description="Replace it", button_style="warning")
        self._question = box("fw-row", replace, keep)
        self._say("")
        self.wiring.on_change(self._choice, self._suggest_name)
        self.wiring.on_change(self._name, lambda _: self._say(""))
        self.wiring.on_click(save, self._save)
        self.wiring.on_click(replace, lambda: self._save(may_replace=self._asked))
        self.wiring.on_click(keep, lambda: self._say("Nothing was saved."))
        return [box("fw-row", self._choice, self._name, save), self._result, self._question]

    def inputs(self, scene: Scene) -> Any:
        return scene.plotted

    def draw(self, scene: Scene) -> None:
        plotted = self.plotted
        options = [
            (f"Figure as {text}", ("frontier", end)) for end, text in _FIGURE_FORMATS.items()
        ]
        options += [
            (f"{name.title()} as {text}", (name, end))
            for name in TABLES
            if name != "corners" or plotted.frontier.has_corners
            for end, text in _TABLE_FORMATS.items()
        ]
        offer(self._choice, options)

    def _suggest_name(self, choice: tuple[str, str]) -> None:
        """Follow the choice, but keep a name that the user typed."""
        (name, end), typed = choice, Path(self._name.value.strip())
        is_ours = typed.stem in ("", "frontier", *TABLES)
        self._name.value = str(typed.parent / ((name if is_ours else typed.stem) + end))
        self._say("")

    def _save(self, may_replace: Path | None = None) -> None:
        (name, end), typed = self._choice.value, self._name.value.strip()
        self._say("")
        if not typed:
            raise InputError("Type a name for the file.")
        path = Path(typed if Path(typed).suffix else typed + end).expanduser()
        if path.exists() and path != may_replace:
            self._say(f"{path} already exists.", asked=path)
            return
        if name == "frontier":
            self.widget.save_figure(path)
        else:
            self.widget.save_table(name, path)
        self.widget.set_trait("message", "")
        self._say(f"Saved {path.resolve()}")

    def _say(self, text: str, asked: Path | None = None) -> None:
        self._asked = asked
        self._result.value = markup.lines([text] if text else [], "fw-hint")
        show(self._question, asked)
