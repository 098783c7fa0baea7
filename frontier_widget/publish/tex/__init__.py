"""LaTeX source: pgfplots pictures, and the parts of a table."""
