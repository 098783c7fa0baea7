"""The traitlets of the widget, and the rules by which they change together."""
