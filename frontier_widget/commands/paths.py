"""The files that a command reads, and the promise that it writes over none of them."""

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..data.tables.files import source_files
from ..data.writing import target_of
from ..errors import InputError
from .values import FileToRead, FileToWrite


def settle_paths(arguments: Namespace) -> None:
    """Expand each `~` and pattern that the shell left, and refuse an output that cannot be written.

    That includes any file that is read. This comes before the work, which may be long.
    """
    read = source_files(arguments.data)

    def expanded(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(expanded, value))
        if not isinstance(value, FileToRead):
            return value
        first, *others = source_files(value)
        if others:
            raise InputError(f"{value} matches {len(others) + 1} files; name one of them.")
        read.append(first)
        return FileToRead(first)

    vars(arguments).update({name: expanded(value) for name, value in vars(arguments).items()})
    for output in vars(arguments).values():
        if isinstance(output, FileToWrite):
            _refuse_input(output, read)


def _refuse_input(output: str, read: list[Path]) -> None:
    target = target_of(output)
    for file in read:
        if _is_same(file, target):
            alias = "" if Path(output) == file else f" (as {file})"
            raise InputError(
                f"{output} is also an input{alias}, and would be lost. Choose another name."
            )


def _is_same(first: Path, second: Path) -> bool:
    """Asks the file system, which alone knows its hard links and whether letter case counts."""
    try:
        one, other = first.stat(), second.stat()
    except OSError:  # what is not there cannot be lost
        return False
    if one.st_ino and other.st_ino:
        return os.path.samestat(one, other)
    # Some network drives give every file the number 0.
    return os.path.realpath(first).casefold() == os.path.realpath(second).casefold()
