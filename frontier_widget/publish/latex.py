"""Tables as LaTeX source, in the booktabs style."""

from typing import Literal

import pandas as pd

from ..checks import checks_keywords, switch, whole_number
from ..data.writing import FilePath, write_atomically
from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..solver import Explanation
from ..studies import Backtest, Study
from .tex.escaping import escape
from .tex.latex_grid import Grid, as_longtable, as_tabular, text_cell
from .tex.table_sources import table_of

TableName = Literal["segments", "corners", "holdings", "summary", "band", "assets", "limits"]

_USUAL_DIGITS, _MOST_DIGITS = 5, 17
_MOST_COLUMNS = 10**9  # in effect, no limit
_SYMBOLS = {
    "mu_upper": r"$\mu^{\mathrm{upper}}$",
    "mu_lower": r"$\mu^{\mathrm{lower}}$",
    "a0": "$a_0$",
    "a1": "$a_1$",
    "a2": "$a_2$",
}
_TIGHT = r"\setlength{\tabcolsep}{3pt}"


@checks_keywords
def to_latex(
    source: Frontier | Portfolios | Study | Backtest | Explanation | pd.DataFrame | pd.Series,
    path: FilePath | None = None,
    *,
    table: TableName | None = None,
    digits: int = _USUAL_DIGITS,
    caption: str | None = None,
    label: str | None = None,
    max_columns: int | None = None,
    longtable: bool = False,
    max_assets: int | None = None,
    note: str | None = None,
) -> str:
    r"""A table as LaTeX source, for the booktabs package.

    Parameters
    ----------
    source : Frontier, Portfolios, Study, Backtest, Explanation or DataFrame
    path : str or path, optional
        A file to write it to.
    table : str, optional
        Which of the source's tables; the first of each list is the default. A frontier has
        "segments", "corners" and "holdings", a study "summary" and "band", a backtest "summary",
        and an explanation "assets" and "limits".
        Portfolios have their full table, or "holdings": return, risk and
        the weights that matter, in percent, narrow enough for a page.
    digits : int, default 5
        Decimals, and more in a column that would show only zeros. The holdings table has one,
        unless `digits` is below 5.
    caption, label : str, optional
        Either makes it a numbered table. The caption is plain text.
    max_columns : int, optional
        A wider table continues in further ones, which repeat the row names.
    longtable : bool, default False
        Let it run over pages, with its headings on each. It needs the longtable package.
    max_assets : int, optional
        The most assets that the holdings table names. By default, as many as fit.
    note : str, optional
        Plain text to print under it.

    Returns
    -------
    str

    Examples
    --------
    >>> frontier = fw.examples.rockafellar_uryasev().solve()
    >>> print(fw.to_latex(frontier.dots("mean", 2).to_frame()[["mean", "std"]], digits=3), end="")
    \begin{tabular}{lrr}
    \toprule
     & mean & std \\
    \midrule
    0 & 0.005 & 0.022 \\
    1 & 0.014 & 0.087 \\
    \bottomrule
    \end{tabular}
    >>> latex = fw.to_latex(frontier.dots(), "dots.tex", table="holdings", longtable=True)
    """
    digits, longtable = (
        whole_number(digits, "digits", 0, _MOST_DIGITS),
        switch(longtable, "longtable"),
    )
    if label is not None and set(label) & set("\\{}%#~\n"):
        raise InputError(f"LaTeX cannot use the label {label!r}. Use letters, digits and :-_.")
    width, most = (
        None if value is None else whole_number(value, name, 1, _MOST_COLUMNS)
        for name, value in (("max_columns", max_columns), ("max_assets", max_assets))
    )
    if most and table != "holdings":
        raise InputError('max_assets belongs to the holdings table. Add table="holdings".')
    frame, notes, is_holdings = table_of(source, table, most)
    if is_holdings and digits >= _USUAL_DIGITS:
        digits = 1
    under = escape(" ".join(filter(None, [*notes, note])))
    title = None
    if caption is not None or label is not None:
        title = rf"\caption{{{escape(caption or '')}}}" + (f"\n\\label{{{label}}}" if label else "")

    # Our own wide tables are set close, so that they fit a page as they come.
    is_summary = "promised_mean" in frame.columns
    setting = r"\footnotesize" + _TIGHT if is_summary else _TIGHT if is_holdings else ""
    headings = _headings(frame, is_summary)
    count, parts = max(frame.shape[1], 1), []
    for start in range(0, count, width or count):
        shown = slice(start, start + (width or count))
        grid = Grid.of(frame.iloc[:, shown], headings[shown], digits)
        write = as_longtable if longtable else as_tabular
        parts.append("\n".join(write(grid, setting, title, start > 0, under)) + "\n")
    latex = "\n\\medskip\n".join(parts)
    if path is not None:
        write_atomically(path, latex)
    return latex


def _headings(frame: pd.DataFrame, is_summary: bool) -> list[str]:
    names = list(frame.columns)
    if names[-len(_SYMBOLS) :] == list(_SYMBOLS):
        return [_SYMBOLS.get(name) or text_cell(name) for name in names]
    if not is_summary:
        return [text_cell(name) for name in names]
    stacked = (r"\\".join(map(escape, str(name).split("_"))) for name in names)
    return [rf"\begin{{tabular}}[b]{{@{{}}r@{{}}}}{words}\end{{tabular}}" for words in stacked]
