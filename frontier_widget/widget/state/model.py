"""All of the widget's state and methods, without its looks. Controls and panels act on this."""

from .outputs import Outputs
from .script.scripting import Scripting


class WidgetState(Scripting, Outputs):
    """Each base adds traitlets, methods or settling rules to `CoreState`."""
