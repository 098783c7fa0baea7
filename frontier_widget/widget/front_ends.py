"""What it takes to show a widget in Jupyter, old and new, and on Colab."""

import sys
from typing import Any

import anywidget
import ipywidgets

_VIEW = "application/vnd.jupyter.widget-view+json"


class ScriptedWidget(anywidget.AnyWidget):
    """An anywidget that keeps its script when it is embedded in a page."""

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> dict[str, Any]:
        # `embed_minimal_html` drops defaults, and anywidget makes the script and the style one.
        return super().get_state(key, drop_defaults=False)


def view_of(widget: ipywidgets.Widget) -> dict[str, Any]:
    """The display data that stands for a widget. ipywidgets 7 has no method that returns it."""
    return {_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def prepare_colab() -> None:
    """Colab draws widgets of other packages only with its custom widget manager turned on."""
    if "google.colab" in sys.modules:
        from google.colab import output

        output.enable_custom_widget_manager()
