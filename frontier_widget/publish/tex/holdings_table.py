"""A compact table of portfolios: their return and risk, and the holdings that matter."""

import numpy as np
import pandas as pd

from ...arrays import Array, Indices
from ...errors import InputError
from ...frontier import Portfolios
from ...scene.name_placement import shortened, text_width
from ...scene.notation import looks_like_fractions
from ...wording import counted

_MATTERS = 0.01  # the least weight, in some portfolio, of an asset that is named
_UNHELD = 1e-10  # a smaller weight is rounding error
_MOST_ACROSS = 5  # up to so many portfolios have a column each; more have a row each
_MOST_DOWN = 30  # assets with a row each
# In points, for LaTeX's article class.
_TEXT_WIDTH, _FONT_SIZE, _COLUMN_GAP, _DIGIT = 345.0, 10.0, 6.0, 5.2
_FIXED_COLUMNS, _OTHER = 124.0, 26.0  # the row's number, Return, Risk and Other; and Other alone


def holdings_frame(portfolios: Portfolios, most: int | None) -> tuple[pd.DataFrame, str]:
    """The table, in percent, and the note that explains it. It names at most `most` assets."""
    if not len(portfolios):
        raise InputError("There are no portfolios to make a table of. Take some dots first.")
    weights = np.atleast_2d(portfolios.weights)
    mean, std = np.atleast_1d(portfolios.mean, portfolios.std)
    is_across = len(weights) <= _MOST_ACROSS
    peaks = np.abs(weights).max(axis=0, initial=0.0)
    # An asset that the top portfolio alone holds matters less than one that runs through them all.
    ranked = np.argsort(-(peaks + np.abs(weights).sum(axis=0)), kind="stable")
    ranked = ranked[peaks[ranked] >= min(_MATTERS, peaks.max() / 2)]
    names = [shortened(portfolios.assets[i]) for i in ranked]
    count = most or (_MOST_DOWN if is_across else _fitting(names, weights))
    named, names = ranked[:count], names[:count]

    is_percent = looks_like_fractions(mean, std)
    scale = 100 if is_percent else 1
    columns, headings = [scale * mean, scale * std], ["Return", "Risk", *names]
    columns += list(100 * np.where(np.abs(weights) > _UNHELD, weights, np.nan)[:, named].T)
    note = "All figures are in percent." if is_percent else "Weights are in percent."
    others, pooled = _pooled(weights, named)
    if others:
        columns, headings = [*columns, 100 * pooled], [*headings, "Other"]
        note += f" Other is the net weight of {counted(others, 'more asset')}."
    frame = pd.DataFrame(np.column_stack(columns), pd.RangeIndex(1, len(mean) + 1), headings)
    if len(frame) == 1:
        frame.index = pd.Index(["Portfolio"])
    return frame.T if is_across else frame, note


def _pooled(weights: Array, named: Indices) -> tuple[int, Array]:
    """How many other assets are held, and their sum in each portfolio that holds any."""
    rest = np.delete(weights, named, axis=1)
    is_held = np.abs(rest) > _UNHELD
    return int(is_held.any(axis=0).sum()), np.where(is_held.any(axis=1), rest.sum(axis=1), np.nan)


def _fitting(names: list[str], weights: Array) -> int:
    """How many of these assets' columns fit across a page beside the fixed ones."""
    figures = (f"{100 * end:.1f}" for end in (weights.min(), weights.max()))
    number = _DIGIT * max(map(len, figures))
    room = _TEXT_WIDTH - _FIXED_COLUMNS - max(number - _OTHER, 0)
    widths = [max(text_width(name, _FONT_SIZE), number) + _COLUMN_GAP for name in names]
    return max(int(np.searchsorted(np.cumsum(widths), room)), 1)
