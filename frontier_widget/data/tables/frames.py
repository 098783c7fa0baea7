"""Tables of other libraries as pandas ones. Neither polars nor pyarrow is imported."""

import datetime
from typing import Any

import pandas as pd


def as_pandas(table: Any) -> Any:
    """A polars or Arrow table as a DataFrame, indexed by its dates. Anything else is untouched."""
    library = type(table).__module__.partition(".")[0]
    if library == "polars" and hasattr(table, "collect"):
        table = table.collect()
    if library == "polars" and hasattr(table, "to_frame"):
        return _from_polars(table)
    if library == "polars" and hasattr(table, "get_columns"):
        frame = pd.DataFrame({column.name: _from_polars(column) for column in table.get_columns()})
    elif library == "pyarrow" and hasattr(table, "schema"):
        frame = (table.read_all() if hasattr(table, "read_all") else table).to_pandas()
    else:
        return table
    dated = [name for name, column in frame.items() if _holds_dates(column)]
    if len(dated) != 1 or not isinstance(frame.index, pd.RangeIndex):
        return frame
    return frame.drop(columns=dated).set_index(pd.DatetimeIndex(frame[dated[0]]))


def _from_polars(column: Any) -> pd.Series:
    """Through NumPy, since polars' own conversion needs pyarrow."""
    if column.dtype.is_decimal():
        column = column.cast(float)
    values = pd.Series(column.to_numpy(), name=column.name or None)
    if zone := getattr(column.dtype, "time_zone", None):
        return values.dt.tz_localize("UTC").dt.tz_convert(zone)
    return values


def _holds_dates(column: pd.Series) -> bool:
    return column.dtype.kind == "M" or (len(column) > 0 and type(column.iloc[0]) is datetime.date)
