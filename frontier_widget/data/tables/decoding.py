"""From bytes to text."""

import codecs
import re

import charset_normalizer

from ...errors import InputError
from ..notes import Notes
from .files import Part

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_START = 4096  # bytes, which show what a file is
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
# What other code pages look like when read as the Western one.
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[^\x00-\x7f\xa0]{4}|[³¹¿¯£¥][a-z]|[¡-¿][À-ÿ]|\ufffd")


def to_utf8(part: Part, encoding: str | None, notes: Notes) -> bytes:
    """Spares a plain ASCII file, as most large ones are, two copies."""
    content = part.content
    is_plain = content.isascii() and b"\0" not in content and not content.endswith(b"\x1a")
    if is_plain and encoding is None and not _CONTROL.search(content[:_START].decode()):
        return content
    return decode(part, encoding, notes).encode(errors="replace")


def decode(part: Part, encoding: str | None, notes: Notes) -> str:
    content = part.content
    encoding = encoding or _marked(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise InputError(
                f"{part.source} cannot be read as {encoding} ({error}). "
                "Pass the right encoding=, or save it as UTF-8."
            ) from None
        text = _legacy(part, notes)
    if len(_CONTROL.findall(text[:_START])) > 4:
        raise InputError(f"{part.source} is not a text file. Save the data as CSV or .xlsx.")
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:_START]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4 > 8 * start[1 - offset :: 2].count(0):
            return encoding
    return None


def _legacy(part: Part, notes: Notes) -> str:
    """Text that is not UTF-8. Digits are the same in every code page, so only names are at risk."""
    # Thousands of numbers would drown the few words that show the code page.
    runs = re.findall(rb"[A-Za-z\x80-\xff][ @-~\x80-\xff]*", part.content[:1_000_000])
    words = b" ".join(word for word in dict.fromkeys(runs) if not word.isascii())
    escaped = words.decode("utf-8", "surrogateescape")
    stray = sum(ord(letter) in _STRAY_BYTES for letter in escaped)
    if not words or 2 * stray <= sum(not letter.isascii() for letter in escaped):
        notes.add(f"{part.source} is UTF-8 but for some bytes, which were read as cp1252.")
        return part.content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    encoding, tell = "cp1252", notes.add
    if _NOT_WESTERN.search(words.decode(encoding, "replace")):
        best = charset_normalizer.from_bytes(words, cp_isolation=_CODE_PAGES).best()
        encoding, tell = best.encoding if best else encoding, notes.warn
    tell(
        f"{part.source} is not UTF-8. It was read as {encoding}; if names are off, pass encoding=."
    )
    return part.content.decode(encoding, "replace")
