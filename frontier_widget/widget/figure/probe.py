"""The one piece of JavaScript, for what only the browser knows: size, zooms, pans and typing."""

from importlib.resources import files

import anywidget

_ASSETS = files("frontier_widget.widget") / "assets"


class Probe(anywidget.AnyWidget):
    """Sits beside the figure, which tells Python none of it. It also brings the style sheets."""

    _esm = (_ASSETS / "probe.js").read_text(encoding="utf-8")
    _css = "".join(
        sheet.read_text(encoding="utf-8")
        for sheet in sorted(_ASSETS.iterdir(), key=lambda file: file.name)
        if sheet.name.endswith(".css")
    )
