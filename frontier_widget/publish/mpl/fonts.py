"""Users' text in matplotlib: plain, and in a font that has its letters."""

from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager

_NO_GLYPH = "□"
_HEADER = 512  # bytes: enough to hold the names of a font's tables


def plain_text(text: str) -> dict[str, Any]:
    """The properties of a `Text` that prints this as it stands, on one line or several."""
    families, missing = _families(text)
    shown = "".join(_NO_GLYPH if letter in missing else letter for letter in text)
    return {"text": shown, "fontfamily": families, "parse_math": False, "usetex": False}


def missing_letters(text: str) -> str:
    """The letters that no installed font has."""
    return _families(text)[1]


def is_truetype(text: str) -> bool:
    """Whether all the fonts that this text needs are."""
    return all(map(_has_truetype_file, _families(text)[0]))


def _has_truetype_file(family: str) -> bool:
    with open(_file(family), "rb") as font:
        start = font.read(_HEADER)
    return b"glyf" in start or b"CFF" not in start


def _families(text: str) -> tuple[list[str], str]:
    """The style's fonts and as many others as the text needs; and the letters that none has."""
    families, missing = list(mpl.rcParams["font.family"]), ""
    if text.isascii():
        return families, missing
    files = [_file(family) for family in families]
    for letter in dict.fromkeys(text.replace("\n", "")):
        if not any(ord(letter) in _letters(file) for file in files):
            if family := _family_with(letter):
                families.append(family)
                files.append(_file(family))
            else:
                missing += letter
    return families, missing


def _file(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))


@cache
def _letters(file: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError):  # a font that was removed, or that FreeType cannot scale
        return frozenset()


@cache
def _family_with(letter: str) -> str | None:
    return next((name for name, file in _installed() if ord(letter) in _letters(file)), None)


@cache
def _installed() -> list[tuple[str, str]]:
    """The regular face of each family with its file, the plainest first."""
    manager = font_manager.fontManager
    # matplotlib lists the fonts once, so it misses those that were installed later.
    for file in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        try:
            manager.addfont(file)
        except (OSError, RuntimeError):
            continue
    names = {
        font.name
        for font in manager.ttflist
        if font.style == "normal"
        and font.weight in (400, "normal", "regular")
        # This one has a placeholder for every letter.
        and not font.name.replace(" ", "").lstrip(".").startswith("LastResort")
    }
    ranked = sorted(
        names,
        key=lambda name: ("Sans" not in name, "Mono" in name, not _has_truetype_file(name), name),
    )
    return [(name, _file(name)) for name in ranked]
