"""The methods that take tables and figures out of the widget."""

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING, Literal

import pandas as pd
from IPython.display import HTML, Image

from ...checks import switch
from ...data.writing import FilePath, write_atomically
from ...errors import InputError, warn
from ...scene.scene import Scene
from .. import frames, table_files
from .core import CoreState

if TYPE_CHECKING:  # these load matplotlib, which waits until a picture is wanted
    from ...publish.html import Page
    from ...publish.paper import FigureSize

TableName = Literal["dots", "segments", "corners"]

_SNAPSHOT_DPI, _FALLBACK_DPI = 200, 120


class Outputs(CoreState):
    def holdings(self) -> pd.Series:
        """The selected portfolio's weights, as the Holdings panel shows them.

        Returns
        -------
        Series
            From the largest long to the largest short position, with small ones pooled.
        """
        return frames.holdings(self._selection())

    def trades(self) -> pd.DataFrame:
        """What must be traded to get from the problem's `holdings` to the selected portfolio.

        Returns
        -------
        DataFrame
            That of `Problem.trades`: each asset's holding, weight, trade and cost.
        """
        if self.problem is None:
            raise InputError(
                "Trades start from a Problem's holdings, and there is none. Assign problem."
            )
        return self.problem.trades(self._selection())

    def composition(self) -> pd.DataFrame:
        """The numbers behind the composition chart.

        Returns
        -------
        DataFrame
            The most held assets' weights at each corner, by return, with the others pooled.
        """
        return frames.composition(self._plotted())

    def table(self, name: TableName = "dots") -> pd.DataFrame:
        """One of the three tables, with labels.

        Parameters
        ----------
        name : {"dots", "segments", "corners"}
            The dots on show, or the paper's Table 2 or 3.

        Returns
        -------
        DataFrame
        """
        return frames.table(name, self._plotted().frontier, self.dots)

    def save_table(
        self, name: TableName, path: FilePath, *, compact: bool = False, longtable: bool = False
    ) -> None:
        """Write one of the three tables to a file.

        Parameters
        ----------
        name : {"dots", "segments", "corners"}
            As in `table`.
        path : str or path
            Its name ends in .csv, or in .tex for a booktabs table.
        compact, longtable : bool
            For .tex, only the holdings that matter, and a table that may run over pages.
        """
        style = {"compact": compact, "longtable": longtable}
        write_atomically(path, self._table_file(name, table_files.suffix_of(path), **style))

    def _table_file(self, name: TableName, suffix: str, **style: bool) -> bytes:
        return table_files.contents(name, self._plotted().frontier, self.dots, suffix, style)

    def save_figure(self, path: FilePath, size: "FigureSize | None" = None) -> None:
        """Write what is shown to a file.

        Parameters
        ----------
        path : str or path
            Its name ends in .pdf, .svg or .png, in .tex for pgfplots source, or in .html for a live
            page that needs no kernel.
        size : float, (float, float), "column" or "page", optional
            The whole figure's width, or its width and height, in inches. By default the plot area
            has the shape that it has on the screen.

        Examples
        --------
        >>> w = fw.FrontierWidget(fw.examples.rockafellar_uryasev())
        >>> w.save_figure("frontier.pdf", size="column")
        """
        from ...publish.saving import save_scene

        save_scene(self._drawable(), path, size)

    def snapshot(self, interactive: bool = False) -> "Image | Page":
        """The present state in a form that stays in the notebook, and needs no kernel.

        Parameters
        ----------
        interactive : bool
            Give the live page of `to_html` in place of a plain image.

        Returns
        -------
        IPython.display.Image or str
            Either shows itself as the last line of a cell.
        """
        if switch(interactive, "interactive"):
            from ...publish.html import page_of

            return page_of(self._drawable())
        return _Picture(self._png(_SNAPSHOT_DPI), self.status)

    def _fallback_picture(self) -> bytes | None:
        """It is only for viewers with no kernel, so no failure of it may stop the widget."""
        try:
            return self._png(_FALLBACK_DPI)
        except Exception as error:
            warn(f"The widget has no picture for viewers without a kernel: {error}")
            return None

    def _png(self, dpi: float) -> bytes:
        from ...publish.figure import image

        return image(self._drawable(), "png", dpi)

    def _drawable(self) -> Scene:
        self._plotted()
        return self._scene


class _Picture(Image):
    def __init__(self, data: bytes, description: str) -> None:
        super().__init__(data, format="png", retina=True)
        self.alt = description  # IPython 7 takes no such argument

    def _display_(self) -> HTML:
        """For marimo, whose own way with an image fails on recent versions of IPython."""
        source = "data:image/png;base64," + b64encode(self.data).decode()
        return HTML(f'<img src="{source}" width="{self.width}" alt="{escape(self.alt)}">')
