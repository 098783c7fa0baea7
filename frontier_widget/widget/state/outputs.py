"""The methods that take tables and figures out of the widget."""

import pandas as pd
from IPython.display import Image

from ...data.writing import FilePath
from ...errors import InputError
from .. import frames
from .core import CoreState


class Outputs(CoreState):
    def holdings(self) -> pd.Series:
        """The selected portfolio's weights, largest first, with small ones pooled."""
        if self.selected is None:
            raise InputError("No portfolio is selected. Click a dot, or assign selected.")
        return frames.holdings(self.selected)

    def composition(self) -> pd.DataFrame:
        """The most held assets' weights at each corner, by return, with the others pooled."""
        return frames.composition(self._plotted())

    def table(self, name: str = "dots") -> pd.DataFrame:
        """The "dots" on show, the "segments" or the "corners", with labels."""
        return frames.table(name, self._plotted().frontier, self.dots)

    def save_table(self, name: str, path: FilePath) -> None:
        """Write `table(name)` as .csv, or as a booktabs table for .tex."""
        frames.save(self.table(name), path)

    def save_figure(self, path: FilePath) -> None:
        """Write what is shown as .pdf, .svg or .png, or as pgfplots source for .tex."""
        from ...publish.figure import save_scene

        self._plotted()
        save_scene(self._scene, path)

    def snapshot(self) -> Image:
        """A plain image of the present state, which shows in every viewer of the notebook."""
        return Image(self._png(dpi=200), format="png", retina=True, alt=self.status)

    def _png(self, dpi: float) -> bytes:
        from ...publish.figure import image

        self._plotted()
        return image(self._scene, "png", dpi)
