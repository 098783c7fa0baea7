"""Tables that come with their types: those of polars and Arrow, and Parquet and Feather files."""

import datetime
import os
from pathlib import Path
from typing import Any

import pandas as pd

from ...dataframes import from_arrow, is_arrow
from ...errors import InputError
from .files import check_cells, check_size

_PARQUET, _FEATHER = b"PAR1", b"ARRO"


def as_pandas(table: Any) -> Any:
    """A polars or Arrow table as a DataFrame, indexed by its dates. Anything else is untouched."""
    if not is_arrow(table):
        return table
    if hasattr(table, "collect"):
        table = table.collect()
    elif hasattr(table, "to_frame"):
        table = table.to_frame()
    frame = from_arrow(table)
    if not isinstance(frame, pd.DataFrame):
        return frame
    for name, dtype in table.schema.items() if hasattr(table.schema, "items") else ():
        if zone := getattr(dtype, "time_zone", None):  # which NumPy cannot carry
            frame[name] = frame[name].dt.tz_localize("UTC").dt.tz_convert(zone)
    dated = [name for name, column in frame.items() if _holds_dates(column)]
    if len(dated) != 1 or not isinstance(frame.index, pd.RangeIndex):
        return frame
    return frame.drop(columns=dated).set_index(pd.DatetimeIndex(frame[dated[0]]))


def read_frame(path: Path) -> pd.DataFrame | None:
    """The table in a Parquet or Feather file; None for any other file."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return None
    with path.open("rb") as stream:
        if (signature := stream.read(4)) not in (_PARQUET, _FEATHER):
            return None
    check_size(path.stat().st_size, path.name)
    try:
        from pyarrow import ArrowException, feather, parquet
    except ImportError:
        raise InputError(
            f"{path.name} is a Parquet or Feather file, which needs pyarrow. Run pip install "
            "pyarrow, or save the data as CSV."
        ) from None
    try:
        if signature == _FEATHER:
            return feather.read_table(path).to_pandas()
        with parquet.ParquetFile(path) as file:
            check_cells(file.metadata.num_rows, file.metadata.num_columns, path.name)
            return file.read().to_pandas()
    except (ArrowException, OSError) as error:
        raise InputError(f"{path.name} is damaged ({error}). Save or download it again.") from None


def _holds_dates(column: pd.Series) -> bool:
    """Also as text, which is how polars reads them from a CSV file."""
    first = column.iloc[0] if len(column) else None
    if isinstance(first, str) and column.str.fullmatch(r"\d{4}-\d\d-\d\d", na=False).all():
        return bool(pd.to_datetime(column, format="ISO8601", errors="coerce").notna().all())
    return column.dtype.kind == "M" or type(first) is datetime.date
