"""The script for what only the browser knows: sizes, the mouse, the keys and the theme."""

from importlib.resources import files
from importlib.resources.abc import Traversable

from ..front_ends import ScriptedWidget

_ASSETS = files("frontier_widget.widget") / "assets"


def _joined(folder: Traversable, suffix: str) -> str:
    found = sorted(folder.iterdir(), key=lambda file: file.name)
    return "\n".join(file.read_text("utf-8") for file in found if file.name.endswith(suffix))


class Probe(ScriptedWidget):
    """Sits beside the figure, which tells Python none of it. It also brings the style sheets."""

    _esm = _joined(_ASSETS / "probe", ".js")
    _css = _joined(_ASSETS, ".css")
