"""Flags with a value for each asset: one number for all, NAME=X pairs, or a file of them."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import isnan

from ..arrays import Names
from ..checks import names
from ..errors import InputError
from .values import FileToRead, UsageError, bound

# What one use of such a flag says. In a dict, the key None stands for every other asset.
Entry = dict[str | None, float | None] | FileToRead | str
Stated = float | None | list[float] | dict[str, float | None]

PORTFOLIOS = ("holdings", "benchmark")
KEYWORDS = ("lower", "upper", "min_weight", "buy_cost", "sell_cost", "short_cost", *PORTFOLIOS)
_EQUAL = "equal"


def entry(text: str) -> Entry:
    """Numbers, a file, or else a word: "equal" or an asset's name."""
    with suppress(ValueError):
        parts = (part.rpartition("=") for part in text.split(","))
        return {name.strip() or None: bound(value) for name, _, value in parts}
    # A ticker may have a dot too, but then a capital after it, as BRK.B has.
    is_file = os.path.isfile(os.path.expanduser(text)) or re.search(r"\.[a-z]{2,7}$", text)
    return FileToRead(text) if is_file and text != _EQUAL else text


def stated(
    keyword: str,
    entries: Sequence[Entry],
    assets: Callable[[], Names],
    read: Callable[[str, str], list[float] | dict[str, float | None]],
) -> Stated:
    """The argument that these uses of a flag add up to. A later one overrides an earlier.

    `assets` is called only where the names are needed. `read` takes a path and the keyword.
    """
    values: dict[str | None, float | None] = {}
    for given in entries:
        if isinstance(given, FileToRead):
            column = read(given, keyword)
            if isinstance(column, list):
                if len(entries) == 1:
                    return column
                raise InputError(f"{given} names no assets, so it must be the only {keyword}=.")
            values.update(column.items())
        elif isinstance(given, dict):
            values.update(given)
        elif keyword not in PORTFOLIOS:
            raise UsageError(
                f"{keyword}= takes a number, pairs such as A=0.1,B=0.2, or a file; not {given!r}."
            )
        elif given == _EQUAL:
            values[None] = 1 / len(assets())
        else:
            values[given] = 1.0
    named = {name: value for name, value in values.items() if name is not None}
    if None not in values:
        return named
    if named or (keyword in PORTFOLIOS and values[None] is not None):
        return dict.fromkeys(assets(), values[None]) | named
    return values[None]


def read_column(
    path: str, keyword: str, decimal: str | None, encoding: str | None
) -> list[float] | dict[str, float | None]:
    """A file's one column or row of numbers, or the one that is headed by the keyword."""
    from ..data.notes import Notes
    from ..data.tables.cells import name_key
    from ..data.tables.matrix import are_labels, read_matrix

    notes = Notes()
    matrix = read_matrix(path, decimal, encoding, notes).without_totals()
    notes.close()
    has_tickers = matrix.values.shape[1] > 1 and are_labels(matrix.values[:, 0])
    if has_tickers and len(matrix.values) > 1 and matrix.row_labels is None:
        matrix = matrix.labelled_by_column(0)  # tickers that are numbers
    headings = [name_key(heading) for heading in matrix.column_labels or ()]
    wanted = [keyword, "weight", "weights"] if keyword in PORTFOLIOS else [keyword]
    headed = [headings.index(key) for key in map(name_key, wanted) if key in headings]
    if headed or matrix.values.shape[1] == 1:
        labels, numbers = matrix.row_labels, matrix.values[:, headed[0] if headed else 0]
    elif len(matrix.values) == 1:
        labels, numbers = matrix.column_labels, matrix.values[0]
    else:
        raise InputError(
            f"{matrix.source} has several columns of numbers. Keep one beside the assets' names, "
            f'or head the right one "{keyword}".'
        )
    if labels is None:
        return numbers.tolist()
    pairs = zip(names(labels, matrix.source), numbers.tolist(), strict=True)
    return {name: value for name, value in pairs if not isnan(value)}
