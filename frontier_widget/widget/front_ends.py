"""What it takes to show a widget in Jupyter, old and new, and on Colab."""

import sys
from typing import Any

import ipywidgets

_VIEW = "application/vnd.jupyter.widget-view+json"


def view_of(widget: ipywidgets.Widget) -> dict[str, Any]:
    """The display data that stands for a widget. ipywidgets 7 has no method that returns it."""
    return {_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def prepare_colab() -> None:
    """Colab draws widgets of other packages only with its custom widget manager turned on."""
    if "google.colab" in sys.modules:
        from google.colab import output

        output.enable_custom_widget_manager()
