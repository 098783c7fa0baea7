"""Downloads or saves the figure, the tables and the script. It asks before it replaces a file."""

from pathlib import Path
from typing import Any

import ipywidgets

from ...data.writing import write_atomically
from ...errors import InputError
from ...scene.scene import Scene
from .. import table_files
from ..controls import markup
from ..controls.elements import box, button, caption, html, named, offer, show
from ..frames import TABLES
from .base import Panel

_FIGURE_FORMATS = {
    ".pdf": "PDF",
    ".svg": "SVG",
    ".png": "PNG",
    ".tex": "pgfplots",
    ".html": "a live page",
}
_TABLE_FORMATS = {".csv": "CSV", ".tex": "LaTeX"}
_SIZES = [("As on the screen", ""), ("One column", "column"), ("Full width", "page")]
_STYLES = {"compact": "Main holdings only", "longtable": "Run over pages"}


class ExportPanel(Panel):
    name, tab, title = "export", "Export", "Export"
    purpose = "Take it away"

    def build(self) -> list[ipywidgets.Widget]:
        on_click = self.wiring.on_click
        self._choice = named(ipywidgets.Dropdown(_dom_classes=["fw-wide"]), "What to save")
        self._size = named(ipywidgets.Dropdown(options=_SIZES), "The figure's size in print")
        self._styles = {
            name: ipywidgets.Checkbox(description=text, indent=False)
            for name, text in _STYLES.items()
        }
        self._name = named(ipywidgets.Text("frontier.pdf"), "A path from the notebook's folder")
        self._result, self._code = html(), html()
        self._asked: Path | None = None
        download = button("Download", "To this computer, through the browser", "fw-primary")
        save = button("Save", "To the machine on which the notebook runs")
        replace, keep = button("Replace it"), button("Keep it")
        self._reveal = ipywidgets.ToggleButton(description="Show the code")
        script = button("Download the script", "A Python file that rebuilds what is shown")
        self._question = box("fw-row", replace, keep)
        self._sizing = box("fw-row", caption("Size"), self._size)
        self._styling = box("fw-row", caption("Table"), *self._styles.values())
        self._say("")
        self.wiring.on_change(self._choice, self._choose)
        self.wiring.on_change(self._name, lambda _: self._say(""))
        self.wiring.on_change(self._reveal, lambda _: self.redraw())
        on_click(download, self._download)
        on_click(save, self._save)
        on_click(replace, lambda: self._save(may_replace=self._asked))
        on_click(keep, lambda: self._say("Nothing was saved."))
        on_click(
            script, lambda: self.wiring.download("frontier.py", self.widget.to_code().encode())
        )
        return [
            box("fw-row", caption("What"), self._choice),
            box("fw-row", caption("File name"), self._name),
            self._sizing,
            self._styling,
            box("fw-row", caption(""), download, save),
            self._result,
            self._question,
            html(value=markup.lines(["Rebuild it from code"], "fw-heading")),
            box("fw-row", self._reveal, script),
            self._code,
        ]

    def inputs(self, scene: Scene) -> Any:
        return scene if self._reveal.value else scene.plotted

    def draw(self, scene: Scene) -> None:
        options = [
            (f"Figure as {text}", ("frontier", end)) for end, text in _FIGURE_FORMATS.items()
        ]
        options += [
            (f"{name.title()} as {text}", (name, end))
            for name in TABLES
            if name != "corners" or self.plotted.frontier.has_corners
            for end, text in _TABLE_FORMATS.items()
        ]
        options.append(("Whole frontier as JSON", ("frontier", ".json")))
        name, end = offer(self._choice, options)
        show(self._sizing, name == "frontier" and end not in (".html", ".json"))
        show(self._styling, name != "frontier" and end == ".tex")
        show(self._styles["compact"], name != "segments")
        is_shown = self._reveal.value
        self._code.value = markup.tag("pre", self.widget.to_code(), "fw-code") if is_shown else ""

    def _choose(self, choice: tuple[str, str]) -> None:
        """The file's name follows the choice, unless the user typed it."""
        (name, end), typed = choice, Path(self._name.value.strip())
        is_ours = typed.stem in ("", "frontier", *TABLES)
        self._name.value = str(typed.parent / ((name if is_ours else typed.stem) + end))
        self._say("")
        self.redraw()

    def _path(self) -> Path:
        self._say("")
        if not (typed := self._name.value.strip()):
            raise InputError("Type a name for the file.")
        return Path(typed if Path(typed).suffix else typed + self._choice.value[1]).expanduser()

    def _contents(self, path: Path) -> bytes:
        from ...publish.saving import file_contents, format_of

        name = self._choice.value[0]
        if path.suffix.lower() == ".json":
            return table_files.as_json(self.widget.frontier)
        if name == "frontier":
            kind = format_of(path)
            size = None if kind == "html" else self._size.value or None
            return file_contents(self.wiring.scene, kind, size)
        suffix = table_files.suffix_of(path)
        style = {key: switch.value and suffix == ".tex" for key, switch in self._styles.items()}
        style["compact"] &= name != "segments"
        return self.widget._table_file(name, suffix, **style)

    def _download(self) -> None:
        path = self._path()
        self.wiring.download(path.name, self._contents(path))
        self._succeed(f"Sent {path.name} to the browser.")

    def _save(self, may_replace: Path | None = None) -> None:
        path = self._path()
        if path.exists() and path != may_replace:
            self._say(f"{path} already exists.", asked=path)
            return
        write_atomically(path, self._contents(path))
        self._succeed(f"Saved {path.resolve()}")

    def _succeed(self, text: str) -> None:
        self.widget.set_trait("message", "")
        self._say(text)

    def _say(self, text: str, asked: Path | None = None) -> None:
        self._asked = asked
        self._result.value = markup.lines([text] if text else [], "fw-hint")
        show(self._question, asked)
