"""polars and Arrow tables as pandas ones, which is what the rest of the package reads."""

from typing import Any


def is_arrow(value: Any) -> bool:
    """Whether this is a table or a column of polars or of Arrow."""
    return type(value).__module__.partition(".")[0] in ("polars", "pyarrow")


def from_arrow(value: Any) -> Any:
    """A DataFrame with all of a table's columns, or an array for a column. It needs no pyarrow."""
    import pandas as pd

    if hasattr(value, "collect"):
        value = value.collect()
    if hasattr(value, "column_names"):
        return value.to_pandas()
    if hasattr(value, "get_columns"):
        return pd.DataFrame({column.name: column.to_numpy() for column in value.get_columns()})
    return value.to_numpy() if hasattr(value, "to_list") else value.to_numpy(zero_copy_only=False)


def labelled(value: Any) -> Any:
    """polars and Arrow have no index, so a table's one column of text stands for it.

    Anything of another library is returned as it is.
    """
    if not is_arrow(value):
        return value
    table = from_arrow(value)
    text = [name for name in getattr(table, "columns", ()) if table[name].dtype.kind not in "iufb"]
    return table.set_index(text[0]).rename_axis(None) if len(text) == 1 else table
