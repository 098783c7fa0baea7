"""The one piece of JavaScript, for what only the browser knows: size, zooms, pans and typing."""

from importlib.resources import files

import anywidget

_ASSETS = files("frontier_widget.widget") / "assets"


class Probe(anywidget.AnyWidget):
    """Sits beside the figure, which tells Python none of it. It also brings the style sheet."""

    _esm = (_ASSETS / "probe.js").read_text(encoding="utf-8")
    _css = (_ASSETS / "style.css").read_text(encoding="utf-8")
