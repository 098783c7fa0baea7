"""A DataFrame as the cells of a LaTeX table, and the environments around them."""

import math
import numbers
from typing import Any, NamedTuple

import pandas as pd

from .escaping import escape

_NOISE = 1e-12  # a column that is no larger is rounding error, which should print as zero
_FIGURES = 3  # shown of a column's largest number, where its decimals would show none
# Not a \caption, which would take a table number of its own.
_CONTINUED = r"\tablename~\thetable{} (continued)"


class Grid(NamedTuple):
    alignment: str
    head: list[str]
    rows: list[str]

    @classmethod
    def of(cls, frame: pd.DataFrame, headings: list[str], digits: int) -> "Grid":
        corner = text_cell(tuple(name for name in frame.index.names if name is not None))
        if frame.index.name == "std":  # a band's risks are figures like the rest
            columns = [_cells(frame.index.to_series(), digits)]
        else:
            columns = [[text_cell(name) for name in frame.index]]
        columns += [_cells(column, digits) for _, column in frame.items()]
        sides = ["r" if pd.api.types.is_numeric_dtype(kind) else "l" for kind in frame.dtypes]
        return cls(
            "l" + "".join(sides),
            [r"\toprule", " & ".join([corner, *headings]) + r" \\", r"\midrule"],
            [" & ".join(row) + r" \\" for row in zip(*columns, strict=True)],
        )


def as_tabular(
    grid: Grid, setting: str, title: str | None, is_sequel: bool, note: str
) -> list[str]:
    lines = [rf"\begin{{tabular}}{{{grid.alignment}}}", *grid.head, *grid.rows]
    lines += [r"\bottomrule", r"\end{tabular}"]
    if setting:
        lines = [r"\noindent{" + setting + "%", *lines[:-1], lines[-1] + "}"]
    if note:
        lines.append(_note(note))
    if title is None:
        return lines
    heading = _CONTINUED + r"\par\smallskip" if is_sequel else title
    return [r"\begin{table}", r"\centering", heading, *lines, r"\end{table}"]


def as_longtable(
    grid: Grid, setting: str, title: str | None, is_sequel: bool, note: str
) -> list[str]:
    """Every longtable steps the table counter, so one that has no number of its own steps back."""
    continued = [] if title is None else [rf"\caption*{{{_CONTINUED}}} \\"]
    is_numbered = title is not None and not is_sequel
    step_back = r"\addtocounter{table}{-1}"
    return [
        r"% Needs \usepackage{booktabs,longtable}.",
        "{" + setting + (step_back if title and is_sequel else ""),
        rf"\begin{{longtable}}{{{grid.alignment}}}",
        *([rf"{title} \\"] if is_numbered else continued),
        *(*grid.head, r"\endfirsthead"),
        *(*continued, *grid.head, r"\endhead"),
        *(r"\bottomrule", r"\endfoot"),
        *grid.rows,
        r"\end{longtable}" + (step_back if title is None else "") + "}",
        *([_note(note)] if note else []),
    ]


def _note(text: str) -> str:
    return rf"\par\smallskip\noindent{{\footnotesize {text}\par}}"


def text_cell(name: Any) -> str:
    if isinstance(name, tuple):
        return " ".join(map(text_cell, name)).strip()
    if isinstance(name, pd.Timestamp) and name == name.normalize():
        return name.strftime("%Y-%m-%d")
    if isinstance(name, float):  # a position such as 0.30000000000000004
        name = float(f"{name:.12g}")
    return escape(name)


def _cells(column: pd.Series, digits: int) -> list[str]:
    if pd.api.types.is_float_dtype(column.dtype):
        largest = column.abs().replace(math.inf, math.nan).max()
        if digits and pd.notna(largest) and _NOISE < largest < 10.0**-digits:
            digits = _FIGURES - 1 - math.floor(math.log10(largest))
    return [_cell(value, digits) for value in column]


def _cell(value: Any, digits: int) -> str:
    if pd.isna(value) is True:
        return "--"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return text_cell(value)
    if math.isinf(value):
        return r"$\infty$" if float(value) > 0 else r"$-\infty$"
    text = str(value) if isinstance(value, numbers.Integral) else f"{value:z.{digits}f}"
    return text.replace("-", "$-$")
