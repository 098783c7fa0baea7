"""All of the widget's state and methods, without its looks. Controls and panels act on this."""

from .actions import Actions
from .outputs import Outputs


class WidgetState(Actions, Outputs):
    """Each base adds traitlets, methods or settling rules to `CoreState`."""
