"""The plot in the browser."""
