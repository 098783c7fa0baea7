"""Writing files: all or nothing, and with text that a spreadsheet will not run."""

import csv
import os
import re
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError

FilePath = str | os.PathLike[str]

# Apostrophes already there count too, so that `unguard` undoes `guard` for every text.
_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]")


def write_atomically(path: FilePath, content: bytes | str) -> None:
    """Write a file so that a failure leaves the old one as it was. Text is written as UTF-8."""
    write_together({path: content})


def write_together(files: Mapping[FilePath, bytes | str]) -> None:
    """Write several files, replacing none until all have been written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = target_of(path)
            draft = drafts[target] = target.with_name(f".{uuid.uuid4().hex}.tmp")
            with open(draft, "xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for target, draft in drafts.items():
            path = target
            draft.replace(target)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it in other programs, "
            "or choose another place."
        ) from error
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def target_of(path: FilePath) -> Path:
    """The file that `path` stands for, if it can be written. A link is written through."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of the file to write, not a {type(path).__name__}.")
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {target.parent}. Create it.")
    if target.exists() and not target.is_file():
        raise InputError(f"Cannot write {path}: it is a folder or a device. Give a file name.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    return target


def write_csv(frame: pd.DataFrame, path: FilePath) -> None:
    """Write a table, with its row labels, as a CSV file that is safe to open in a spreadsheet."""
    write_atomically(path, csv_bytes(frame))


def csv_bytes(frame: pd.DataFrame, separator: str = ",") -> bytes:
    """The table as CSV, with every digit of its numbers."""
    safe = frame.rename(index=guard, columns=guard)
    safe.index = safe.index.set_names([guard(name) for name in safe.index.names])
    for position, dtype in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, safe.iloc[:, position].map(guard))
    text = safe.to_csv(sep=separator, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def guard(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
