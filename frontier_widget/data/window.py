"""Returns over a run of periods, as an array: pandas slices too slowly for a drag of the dates."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import pandas as pd

from ..arrays import Array, Mask


@dataclass(frozen=True, eq=False)
class Window:
    values: Array  # a row a period and a column an asset, NaN where there is no return
    periods: pd.Index
    columns: pd.Index
    assets: tuple[Hashable, ...]  # the columns again, as an Index of text is slow to walk

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Window":
        return cls(frame.to_numpy(), frame.index, frame.columns, tuple(frame.columns.tolist()))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice | Mask) -> "Window":
        return replace(self, values=self.values[rows], periods=self.periods[rows])

    def frame(self) -> pd.DataFrame:
        """A table on the same memory."""
        return pd.DataFrame(self.values, self.periods, self.columns, copy=False)
