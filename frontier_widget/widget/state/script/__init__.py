"""Writes the Python that rebuilds a widget."""
