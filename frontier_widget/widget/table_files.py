"""The widget's tables as the contents of files."""

from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..checks import one_of
from ..data.frontier_files import require_tables_can_hold, write_frontier
from ..data.writing import FilePath, csv_bytes
from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..publish.latex import to_latex
from . import frames


def suffix_of(path: FilePath) -> str:
    suffix = Path(path).suffix.lower() if isinstance(path, str | PathLike) else ""
    if suffix not in (".csv", ".tex"):
        raise InputError(f"Cannot save a table as {path}. End its name in .csv or .tex.")
    return suffix


def as_json(frontier: Frontier) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, "frontier.json")
        write_frontier(frontier, path)
        return path.read_bytes()


def contents(
    name: str, frontier: Frontier, dots: Portfolios, suffix: str, style: dict[str, bool]
) -> bytes:
    """`style` has the switches compact and longtable."""
    one_of(*frames.TABLES)(name, "The table")
    if suffix == ".csv":
        if any(style.values()):
            raise InputError("compact and longtable are for .tex. A .csv file has every number.")
        if name != "dots":
            require_tables_can_hold(frontier)
        frame = frames.table(name, frontier, dots)
        if frontier.gap:  # a file of numbers has no other place to say that a search stopped early
            frame.insert(2, "gap", frontier.gap, allow_duplicates=True)
        return csv_bytes(frame)
    if style["compact"] and name == "segments":
        raise InputError('The segments have no holdings to be compact about. Save the "corners".')
    source = dots if name == "dots" else frontier
    table: Any = "holdings" if style["compact"] else None if name == "dots" else name
    return to_latex(source, table=table, longtable=style["longtable"]).encode()
