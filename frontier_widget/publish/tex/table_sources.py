"""The table that each kind of result gives, with the notes that must go under it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...dataframes import labelled
from ...errors import InputError
from ...frontier import Frontier, Portfolios
from ...solver import Explanation
from ...studies import Backtest, Study
from .holdings_table import holdings_frame

_BAND = (
    "Nine draws in ten promise a return between low and high. Optimising flatters every draw, so "
    "this is no confidence interval for the true frontier."
)


class NotedTable(NamedTuple):
    frame: pd.DataFrame
    notes: Sequence[str] = ()
    is_holdings: bool = False


def table_of(source: Any, table: str | None, most: int | None) -> NotedTable:
    if isinstance(source, Frontier):
        name = _chosen(table, "a frontier", "segments", "corners", "holdings")
        notes = [_sentence(source.caveat)]
        notes.append("Returns are net of costs." if source.is_net else "")
        if name == "holdings":
            frame, note = holdings_frame(source.dots("corners")[::-1], most)
            return NotedTable(frame, [note, *notes], is_holdings=True)
        frame = source.corners_frame() if name == "corners" else source.segments_frame()
        if len(source.pieces) > 1:  # nothing lies between the rows of two pieces
            frame.insert(0, "piece", source.piece_numbers(name), allow_duplicates=True)
        return NotedTable(frame, notes)
    if isinstance(source, Portfolios):
        notes = [_sentence(source.caveat)]
        if table is not None and _chosen(table, "portfolios", "holdings"):
            frame, note = holdings_frame(source, most)
            return NotedTable(frame, [note, *notes], is_holdings=True)
        return NotedTable(source.to_frame(), notes)
    if isinstance(source, Study):
        if _chosen(table, "a study", "summary", "band") == "band":
            return NotedTable(
                source.band(np.unique(source.summary()["std"])), [_BAND, *source.warnings]
            )
        return NotedTable(source.summary(), source.warnings)
    if isinstance(source, Backtest):
        _chosen(table, "a backtest", "summary")
        return NotedTable(source.summary(), source.warnings)
    if isinstance(source, Explanation):
        name = _chosen(table, "an explanation", "assets", "limits")
        return NotedTable(source.assets if name == "assets" else source.limits, source.notes)
    source = labelled(source)
    if not isinstance(source, pd.DataFrame | pd.Series):
        raise InputError(
            "to_latex takes a Frontier, Portfolios, a Study, a Backtest, an explanation or a "
            f"DataFrame, not a {type(source).__name__}."
        )
    if table is not None:
        raise InputError(
            "table= chooses among several tables, and a DataFrame is one. Leave it out."
        )
    return NotedTable(pd.DataFrame(source), [_sentence(source.attrs.get("caveat", ""))])


def _sentence(caveat: str) -> str:
    return f"{caveat}." if caveat else ""


def _chosen(table: str | None, whose: str, *names: str) -> Any:
    if table not in (None, *names):
        choices = " or ".join(f'"{name}"' for name in names)
        raise InputError(f"For {whose}, table must be {choices}, not {table!r}.")
    return table or names[0]
