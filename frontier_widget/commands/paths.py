"""The files that a command reads, and the promise that it writes over none of them."""

import os
from collections.abc import Iterable, Iterator
from glob import escape, glob
from pathlib import Path

from ..errors import InputError

_WILDCARDS = frozenset("*?[")


def matches(name: str) -> list[str]:
    """The paths that a name stands for, where the shell has not expanded its `~` or pattern."""
    path = os.path.expanduser(name)
    if os.path.lexists(path) or _WILDCARDS.isdisjoint(path) or "://" in path:
        return [path]
    # Brackets are commoner in the name of a folder than as a choice of letters.
    found = glob(path, recursive=True) or glob(path.replace("[", escape("[")), recursive=True)
    if not found:
        raise InputError(
            f"No file matches {name}. Check the pattern; the working folder is {Path.cwd()}."
        )
    return sorted(found)


def only_match(name: str) -> str:
    """The one path that a name stands for."""
    first, *others = matches(name)
    if others:
        raise InputError(f"{name} matches {len(others) + 1} files, but one is needed. Name it.")
    return first


def refuse_overwriting(inputs: Iterable[str], outputs: Iterable[str]) -> None:
    """Refuse an output that is one of the inputs, or a file that is read from their folders."""
    read = [file for path in inputs for file in _files_in(Path(path))]
    for output in outputs:
        # Resolved as it will be for writing, where absent/../a.csv is a.csv.
        target = os.path.realpath(os.path.expanduser(output))
        for file in read:
            if _is_same(file, target):
                alias = "" if Path(output) == file else f" (as {file})"
                raise InputError(
                    f"{output} is also an input{alias}, and would be lost. Choose another name."
                )


def _files_in(path: Path) -> Iterator[Path]:
    from ..data.tables.files import is_data_file

    if not os.path.isdir(path):
        yield path
        return
    for entry in path.iterdir():
        if is_data_file(entry.name):
            yield from _files_in(entry)


def _is_same(first: Path, second: str) -> bool:
    """Asks the file system, which alone knows its hard links and whether letter case counts."""
    try:
        one, other = os.stat(first), os.stat(second)
    except OSError:  # what is not there cannot be lost
        return False
    if one.st_ino and other.st_ino:
        return os.path.samestat(one, other)
    # Some network drives give every file the number 0.
    return os.path.realpath(first).casefold() == second.casefold()
