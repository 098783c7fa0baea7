"""The bytes of a file, unpacked and within the size limit."""

import glob
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ...errors import InputError
from ..writing import FilePath

MAX_BYTES = 500_000_000
"""The most that a file may hold, before and after unpacking."""
MAX_CELLS = 100_000_000
MAX_ROWS = 20_000_000

DATA_SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".gz"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".pq", ".feather"),
)
ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TIGHTEST_GZIP = 1032  # bytes unpacked for each byte packed
_OTHER_FORMATS = {
    **{bytes([0x80, n]): "a pickle, which could run code and is never loaded" for n in range(2, 6)},
    b"PAR1": "a Parquet file, which is not read from an archive, nor as a frontier",
    b"%PDF": "a PDF document",
    b"MATLAB 5": "a MATLAB file",
    b"\x93NUMPY": "a NumPy file",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}


class Part(NamedTuple):
    """A file, or a member of an archive. `source` names it in messages."""

    source: str
    stem: str
    content: bytes


def source_files(source: FilePath | Iterable[FilePath]) -> list[Path]:
    """Every file that a path, a folder, a pattern such as `data/*.csv` or a list stands for."""
    if not isinstance(source, str | os.PathLike):
        return [file for item in source for file in source_files(item)]
    if "://" in str(source):
        raise InputError(f"{source} is a web address. Download the file and give its path.")
    if not str(source):
        raise InputError("The path is empty. Give the path of a file.")
    path = Path(os.path.expanduser(source))
    if os.path.isdir(path):
        found = [file for file in path.iterdir() if is_data_file(file.name)]
    elif not os.path.exists(path) and re.search(r"[*?]|\[.+]", str(path)):
        found = [Path(name) for name in glob.glob(_pattern(path), recursive=True)]
        if not is_data_file(path.name):  # such as data/*, which also matches notes and pictures
            found = [file for file in found if is_data_file(file.name)] or found
        found = [file for file in found if not file.name.startswith("~$")]
    else:
        return [path]
    if not (files := sorted(filter(os.path.isfile, found))):
        raise InputError(
            f"There is no file to read in {source}. "
            f"Check the path; the working folder is {Path.cwd()}."
        )
    return files


def _pattern(path: Path) -> str:
    """Brackets in the name of a folder that exists are no pattern."""
    folder = next((parent for parent in path.parents if os.path.isdir(parent)), Path())
    return os.path.join(glob.escape(str(folder)), path.relative_to(folder))


def read_parts(path: FilePath) -> list[Part]:
    """The file at `path`, or the data files in it if it is an archive."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, not a {type(path).__name__}.")
    if "://" in str(path):
        raise InputError(f"{path} is a web address. Download the file and give its path.")
    file = Path(path).expanduser()
    try:
        check_size(file.stat().st_size, file.name)
        with file.open("rb") as stream:
            content = _read(stream, file.name)
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. "
            f"Check the path; the working folder is {Path.cwd()}."
        ) from None
    try:
        return _unpack(Part(file.name, stem_of(file.name), content))
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as e:
        raise InputError(f"Cannot unpack {file.name}: {e}. Save or download it again.") from None


def is_data_file(name: str) -> bool:
    """Leaves out notes, and the hidden files that macOS and Excel put beside the real ones."""
    path = PurePosixPath(name.lower())
    return path.suffix in DATA_SUFFIXES and not path.name.startswith((".", "~$", "readme"))


def check_cells(rows: int, columns: int, source: str) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} is too large: the limits are {MAX_ROWS:,} rows and {MAX_CELLS:,} cells. "
            "Keep fewer assets or dates."
        )


def _unpack(part: Part, room: int | None = None) -> list[Part]:
    """`room` is what is left of the limit for a member of a zip archive."""
    source, stem, content = part
    if content.startswith(_GZIP):
        # The trailer states the size, but can understate it, so the reading is bounded too.
        stated = int.from_bytes(content[-4:], "little")
        if stated <= _TIGHTEST_GZIP * len(content):  # or else the file is cut short
            check_size(stated, source, room)
        content = _read(gzip.GzipFile(fileobj=io.BytesIO(content)), source, room)
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"{source} is {what}. Save the data as CSV or .xlsx.")
    if not content.startswith(ZIP):
        return [Part(source, stem, content)]
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_size(sum(member.file_size for member in archive.infolist()), source, room)
    if _WORKBOOK_MEMBERS.intersection(archive.namelist()):
        return [Part(source, stem, content)]
    names = sorted(filter(is_data_file, archive.namelist()))
    if not names or room is not None:
        raise InputError(f"{source} holds no CSV or text file or workbook. Add one.")
    parts: list[Part] = []
    room = MAX_BYTES
    for name in names:
        parts += _unpack(Part(f"{name} in {source}", stem_of(name), archive.read(name)), room)
        room -= len(parts[-1].content)
    return parts


def _read(stream: io.BufferedIOBase, source: str, room: int | None = None) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 26):
        chunks.append(chunk)
        size += len(chunk)
        check_size(size, source, room)
    return b"".join(chunks)


def check_size(size: int, source: str, room: int | None = None) -> None:
    if size > (MAX_BYTES if room is None else room):
        raise InputError(
            f"{source} is too large: the limit is {MAX_BYTES / 1e6:g} MB, packed or unpacked. "
            "Keep fewer assets or dates."
        )


def stem_of(name: str) -> str:
    """`BRK.B` for `BRK.B.csv.gz`."""
    path = PurePosixPath(name)
    while path.suffix.lower() in (*DATA_SUFFIXES, ".zip"):
        path = path.with_suffix("")
    return path.name
