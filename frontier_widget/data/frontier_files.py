"""Frontiers on disk: one JSON file, or the paper's two tables."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError
from ..frontier import Frontier
from ..frontier.tables import SEGMENT_COLUMNS
from ..wording import brief
from .notes import Notes
from .tables.cells import Kind, clean_name, name_key
from .tables.decoding import decode
from .tables.files import read_parts
from .tables.matrix import Matrix, are_labels, read_matrix
from .writing import FilePath, csv_bytes, guard, write_atomically, write_together

FORMAT, VERSION = "frontier-widget", 2
_LARGEST_TABLE_2 = 5_000_000  # bytes: some 40,000 segments
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t", ".dat": "\t", "": "\t"}
_SEGMENT_HEADINGS = ("upper|max|high|top", "lower|min|low|bottom", "a0", "a1", "a2")
_SAME_RETURN = 1e-4  # relative: where two segments of a printed table meet
_SAME_BUDGET = 0.02  # of the gross weight: what rounding in print can do to a corner's sum


def write_frontier(
    frontier: Frontier, path: FilePath, corners_path: FilePath | None = None
) -> None:
    """Save a frontier, whole in one JSON file or as the paper's two tables.

    Parameters
    ----------
    frontier : Frontier
        One in several pieces, or with a `gap`, can be saved only as JSON.
    path : str or path
        A `.json` file for everything, or a `.csv`, `.tsv` or `.txt` file for the segments.
    corners_path : str or path, optional
        Beside a table of segments, the file for the corners.

    Examples
    --------
    >>> fw.write_frontier(fw.examples.rockafellar_uryasev().solve(), "frontier.json")
    >>> len(fw.read_frontier("frontier.json").segments)
    3
    """
    if not isinstance(frontier, Frontier):
        raise InputError(f"The first argument must be a Frontier, not {brief(frontier)}.")
    if _is_json(path):
        _refuse_corners(corners_path)
        state = frontier.to_state()
        version = 2 if "pieces" in state else 1  # the oldest that holds it, for older readers
        saved = {"format": FORMAT, "version": version, **state}
        lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in saved.items())
        write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")
        return
    require_tables_can_hold(frontier)
    files = {path: _table_bytes(frontier.segments_frame(), path)}
    if corners_path is not None:
        files[corners_path] = _table_bytes(frontier.corners_frame(), corners_path)
        if Path(path).expanduser().resolve() == Path(corners_path).expanduser().resolve():
            raise InputError("The segments and the corners need two different paths.")
    write_together(files)
    notes = Notes()
    lost = []
    if frontier.kind != "total":
        lost.append('its kind, "active"')
    if frontier.is_net:
        lost.append("that its returns are net of costs")
    if frontier.is_cut:
        lost.append("the ray past its cut")
    if corners_path is not None and any(
        name != clean_name(guard(name)) for name in frontier.assets
    ):
        lost.append("the spacing in its assets' names")
    if lost:
        notes.warn(f"The tables cannot hold {' or '.join(lost)}. A .json file keeps everything.")
    notes.close()


def require_tables_can_hold(frontier: Frontier) -> None:
    """Refuse a frontier that the two tables would pass off as an ordinary, exact one."""
    if frontier.breaks:
        what = f"a frontier in {len(frontier.breaks) + 1:,} pieces, from max_assets or min_weight"
    elif frontier.gap:
        what = "the gap of a search that stopped early"
    else:
        return
    raise InputError(f"The two tables cannot hold {what}. Save it as JSON, in a .json file.")


def read_frontier(
    path: FilePath,
    corners_path: FilePath | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Frontier:
    """Load a frontier from a JSON file, or from the paper's two tables.

    Parameters
    ----------
    path : str or path
        A `.json` file from `write_frontier`, or the table of segments (Table 2).
    corners_path : str or path, optional
        The table of corners (Table 3). Without it, a table of segments gives no weights.
    decimal : {".", ","}, optional
        The tables' decimal mark, where it cannot be told.
    encoding : str, optional
        The files' encoding, where it cannot be told.

    Returns
    -------
    Frontier

    Examples
    --------
    >>> frontier = fw.examples.rockafellar_uryasev().solve()
    >>> fw.write_frontier(frontier, "segments.csv", "corners.csv")
    >>> fw.read_frontier("segments.csv", "corners.csv").corners.shape
    (4, 3)
    """
    notes = Notes()
    if _is_json(path):
        _refuse_corners(corners_path)
        return _from_json(path, encoding, notes)

    def matrix(file: FilePath) -> Matrix:
        return read_matrix(file, decimal, encoding, notes).without_totals()

    first, second = matrix(path), None if corners_path is None else matrix(corners_path)
    # There is one corner more than there are segments.
    if second and len(second.values) < len(first.values) and _is_table_2(second):
        raise InputError(
            f"{second.source} holds the segments, so it goes first and {first.source} second."
        )
    segments = _segments(first)
    corners = None if second is None else _corners(second, len(segments))
    notes.close()
    if corners is None:
        return Frontier.from_tables(segments)
    return Frontier.from_tables(segments, corners.complete(), corners.column_labels)


def holds_frontier(path: FilePath, decimal: str | None = None, encoding: str | None = None) -> bool:
    """Whether a file is a saved frontier or a table of segments, as opposed to a history."""
    if _is_json(path):
        return True
    if not os.path.isfile(path) or os.path.getsize(path) > _LARGEST_TABLE_2:
        return False
    try:
        return _is_table_2(read_matrix(path, decimal, encoding, Notes()).without_totals())
    except InputError:
        return False


def _is_table_2(matrix: Matrix) -> bool:
    if _headed_columns(matrix):
        return True
    if not 5 <= matrix.values.shape[1] <= 6:
        return False
    table = matrix.table
    if Kind.DATE in map(table.kind, range(len(table.columns))):
        return False  # a steady price would pass the next test
    # Each segment starts where the next one ends.
    upper, lower = matrix.values[:, -5:-3].T
    meets = np.isclose(lower[:-1], upper[1:], rtol=_SAME_RETURN, atol=0) | (lower[1:] == upper[:-1])
    return bool(2 * meets.sum() >= len(meets))


def _is_json(path: FilePath) -> bool:
    return _name(path).endswith((".json", ".json.gz"))


def _name(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, not {brief(path)}.")
    return Path(path).name.lower()


def _refuse_corners(corners_path: FilePath | None) -> None:
    if corners_path is not None:
        raise InputError("A .json file holds the corners too. Leave out corners_path.")


def _table_bytes(frame: pd.DataFrame, path: FilePath) -> bytes:
    suffix = Path(_name(path)).suffix
    if suffix not in _SEPARATORS:
        raise InputError(
            f"Cannot write a table as {suffix}. Use .csv, .tsv or .txt for the two tables, "
            "or one .json file for the whole frontier."
        )
    return csv_bytes(frame, _SEPARATORS[suffix])


def _from_json(path: FilePath, encoding: str | None, notes: Notes) -> Frontier:
    part = read_parts(path)[0]
    text = decode(part, encoding, notes)
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{part.source} is not valid JSON ({error}). Save it again with write_frontier."
        ) from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f"{part.source} is not a frontier. Give a file from write_frontier.")
    version = saved.get("version")
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"{part.source} is damaged: its format version is {brief(version)}.")
    if version > VERSION:
        raise InputError(
            f"{part.source} has format version {version}, newer than the version {VERSION} "
            "that this release reads. Upgrade frontier-widget."
        )
    if version < 2:  # where these keys had no meaning, and so are ignored
        saved = {key: value for key, value in saved.items() if key not in ("pieces", "gap")}
    elif "pieces" not in saved:
        raise InputError(f"{part.source} is damaged: it has format version 2, but no pieces.")
    return Frontier.from_state(saved)


def _headed_columns(matrix: Matrix) -> list[int]:
    """The five columns of Table 2, if their headings tell them apart."""
    keys = [name_key(name) for name in matrix.column_labels or ()]
    found = [[i for i, key in enumerate(keys) if re.search(h, key)] for h in _SEGMENT_HEADINGS]
    return [columns[0] for columns in found] if all(len(c) == 1 for c in found) else []


def _segments(matrix: Matrix) -> Array:
    if columns := _headed_columns(matrix):
        return matrix.complete()[:, columns]
    labels = matrix.column_labels or ()
    absent = [name for name in SEGMENT_COLUMNS if name not in labels]
    if len(absent) == 1 and all(label in (*SEGMENT_COLUMNS, "segment") for label in labels):
        raise InputError(f"{matrix.source} has no numbers under {absent[0]}. Add that column.")
    if matrix.column_labels is None and matrix.values[0, -5:].tolist() == [0, 1, 2, 3, 4]:
        matrix = matrix.labelled_by_first_row()  # as pandas saves an array
    while matrix.values.shape[1] > 5 and are_labels(matrix.values[:, 0]):
        matrix = matrix.labelled_by_column(0)
    if matrix.values.shape[1] != 5:
        raise InputError(
            f"{matrix.source} has {matrix.values.shape[1]} columns of numbers, but a table of "
            f"segments has five: {', '.join(SEGMENT_COLUMNS)}. The corners go in the second file."
        )
    return matrix.complete()


def _corners(matrix: Matrix, segments: int) -> Matrix:
    values = matrix.values
    if matrix.column_labels is None and len(values) == segments + 2 and are_labels(values[0]):
        matrix = matrix.labelled_by_first_row()
    keys = [name_key(name) for name in matrix.column_labels or ()]
    headed = [i for i, key in enumerate(keys) if key in ("", "corner")]
    values, i = matrix.complete(), min(headed, default=0)
    if values.shape[1] > 1 and are_labels(values[:, i]):
        # Every corner invests the same budget, which row numbers would spoil.
        is_steadier = np.ptp(values.sum(axis=1) - values[:, i]) < np.ptp(values.sum(axis=1))
        if is_steadier or 0 in headed:
            matrix = matrix.labelled_by_column(i)
    sums = matrix.values.sum(axis=1)
    if np.ptp(sums) > _SAME_BUDGET * np.abs(matrix.values).sum(axis=1).max():
        row = int(np.abs(sums - np.median(sums)).argmax())
        raise InputError(
            f"{matrix.source}, row {matrix.table.rows[row + matrix.first_row]} has weights that "
            f"sum to {sums[row]:.5g}, unlike the other corners. Correct it; keep only weights."
        )
    return matrix
