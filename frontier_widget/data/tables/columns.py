"""Typed columns, from delimited lines or from a DataFrame."""

import io
import os
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Indices
from ...errors import InputError
from .sheet import Sheet
from .table import Column

# Before 3.1, pandas rounds the last digits of a number unless it is told not to.
_EXACT = {"float_precision": "round_trip"} if re.match(r"2\.|3\.0", pd.__version__) else {}
_MOST_THREADS = 4
_CELLS_A_THREAD = 500_000  # fewer do not repay starting it
_ROWS_A_CHUNK = 100_000  # whose tokens still fit the processor's cache


def read_columns(sheet: Sheet, rows: Indices, width: int, **options: Any) -> list[Column]:
    """Parses a large table in chunks, side by side: pandas lets other threads run meanwhile."""

    def parse(chunk: Indices) -> list[Column]:
        content = sheet.lines.joined(chunk)
        try:
            body = pd.read_csv(
                io.BytesIO(content),
                sep=sheet.separator,
                header=None,
                names=range(width),
                keep_default_na=False,
                skipinitialspace=b" " in content,
                skip_blank_lines=False,
                low_memory=False,
                **options,
                **_EXACT,
            )
        except pd.errors.ParserError:
            body = pd.DataFrame()
        if len(body) != len(chunk) or not isinstance(body.index, pd.RangeIndex):
            raise InputError(f"{sheet.source} has quotation marks inside its cells. Remove them.")
        return frame_columns(body)

    threads = min(os.cpu_count() or 1, _MOST_THREADS, len(rows) * width // _CELLS_A_THREAD)
    chunks = np.array_split(rows, min(len(rows), max(1, threads, len(rows) // _ROWS_A_CHUNK)))
    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            parts = list(pool.map(parse, chunks))
    else:
        parts = list(map(parse, chunks))
    return parts[0] if len(parts) == 1 else list(map(_stacked, zip(*parts, strict=True)))


def frame_columns(frame: pd.DataFrame) -> list[Column]:
    """The floats come out together, as making a Series of each of thousands is slow."""
    is_float = frame.dtypes.to_numpy() == np.dtype(float)
    floats = iter(frame.iloc[:, is_float].to_numpy().T)
    return [
        next(floats) if is_float[column] else as_column(frame.iloc[:, column])
        for column in range(frame.shape[1])
    ]


def as_column(values: pd.Series | pd.Index) -> Column:
    dtype = values.dtype
    if isinstance(dtype, pd.PeriodDtype):
        return pd.PeriodIndex(values).to_timestamp(how="end").normalize().array
    if dtype.kind == "M":
        return pd.DatetimeIndex(values).array
    if isinstance(dtype, pd.CategoricalDtype) and pd.api.types.is_string_dtype(dtype.categories):
        return values.array
    if dtype.kind in "iuf":
        is_plain = isinstance(dtype, np.dtype)
        return values.to_numpy() if is_plain else values.to_numpy(float, na_value=np.nan)
    cells = values.to_numpy(object)
    return cells.astype(float) if pd.api.types.infer_dtype(cells) == "decimal" else cells


def _stacked(parts: tuple[Column, ...]) -> Column:
    if all(isinstance(part, pd.Categorical) for part in parts):
        return pd.api.types.union_categoricals(list(parts))
    return np.concatenate([np.asarray(part) for part in parts])
