"""Small HTML tables for a notebook's output."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from ..arrays import Indices

_ROWS = 12


def shown_rows(count: int) -> Indices:
    """All of a short table's rows, or the first and last few of a long one's."""
    return np.arange(count) if count <= _ROWS else np.r_[0:5, count - 5 : count]


def html_table(
    caption: str, columns: Sequence[str], rows: Iterable[tuple[int, Iterable[float]]]
) -> str:
    """A table of numbered rows, with an ellipsis wherever the numbers skip."""
    head = "".join(f"<th>{escape(column)}</th>" for column in ("", *columns))
    body, previous = [], None
    for label, values in rows:
        if previous is not None and label != previous + 1:
            body.append("<tr><th>⋮</th>" + "<td></td>" * len(columns) + "</tr>")
        cells = "".join(f"<td>{value + 0.0:.5g}</td>" for value in values)
        body.append(f"<tr><th>{label}</th>{cells}</tr>")
        previous = label
    # The classes keep MathJax away from names with dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(caption)}</p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(body)}</tbody></table></div>"
    )
