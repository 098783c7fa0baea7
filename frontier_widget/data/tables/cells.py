"""What one cell holds: a number, a date, a missing mark or a word."""

import enum
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ..writing import unguard


class Kind(enum.Enum):
    MISSING = enum.auto()
    NUMBER = enum.auto()
    DATE = enum.auto()
    WORD = enum.auto()


FIGURES = (Kind.NUMBER, Kind.DATE)
COMMON_MISSING = ("", "NA", "N/A", "#N/A", "NaN", "nan", "null", "NULL", "None", ".", "-")
_MISSING = re.compile(
    r"|n[./]?[ad]\.?|-?nan|nat|null|none|nil|missing|<na>|\\n|[-–—]+|\.+|\?"
    r"|#n/?[adv]\b.*|#н/д|\$\$er:.*",
    re.I,
)
UNSAVED = "=?"  # stands for a formula that was saved without its value
SPREADSHEET_ERROR = re.compile(r"#[^\W\d]+(?:/0)?[!?]")

# English first, then German, French, Spanish, Italian, Portuguese and Dutch.
MONTHS = (
    "jan(?:uary?|v|vier|eiro|uari)?|jän(?:ner)?|ene(?:ro)?|gen(?:naio)?",
    "feb(?:ruary?|r|rero|braio|ruari)?|f[eé]v(?:r|rier|ereiro)?",
    "mar(?:ch|s|zo|ço)?|märz?|mrz|mrt|maart",
    "apr(?:ile?)?|a[vb]r(?:il)?",
    "mayo?|maio?|mag(?:gio)?|mei",
    "jun(?:e|io?|ho)?|juin|giu(?:gno)?",
    "jul(?:y|io?|ho)?|juil(?:let)?|lug(?:lio)?",
    "aug(?:ust|ustus)?|ao[uû]t|ago(?:sto)?",
    "sep(?:t|tember|tembre|tiembre)?|set(?:tembre|embro)?",
    "o[ck]t(?:ober|obre|ubre)?|ott(?:obre)?|out(?:ubro)?",
    "nov(?:ember|i?embre|embro)?",
    "d[eé][cz](?:ember|embre|embro)?|dic(?:i?embre)?",
)
_MONTH = "|".join(MONTHS)
WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +"
TIME = r"(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?) ?(?:z|[a-z]{3,4})?(?:[+-]\d\d:?(?:\d\d)?)?"
_DATE = re.compile(
    rf"""(?:{WEEKDAY.replace(" ", "[ ]")})?
    (?: \d{{1,4}} [-/.年년] [ ]? \d\d? [-/.月월] [ ]? \d{{1,4}} [.日일]?
      | \d{{4}} [-/:\s]? [mqw] \d\d? | q\d [-/\s]? \d{{4}}
      | \d{{4}} [-/:年] \d\d? 月? | \d\d? [-/] \d{{4}} | \d{{8}} (?=[t\s])
      | (?:\d{{1,4}} (?:st|nd|rd|th)? [-/.\s]*)? (?:{_MONTH}) [-/.,'\s]* \d{{1,4}}
        (?:(?:st|nd|rd|th)? [-/,\s]+ \d{{2,4}})?
      | \d{{4}} [-/\s] (?:{_MONTH})
    ) (?:,?[t\s]+ {TIME.replace(" ", "[ ]")})?""",
    re.I | re.X,
)

CURRENCY = (
    r"(?:US|AU|CA|HK|NZ|[ACRS])?\$|[€£¥₹₩₽₺₪円元]|kr\.?|zł|Kč|Fr\.|Rs\.?|GBp|USD|EUR|GBP|GBX|JPY|CHF"
    r"|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|RUB|TRY|BRL|MXN|ZAR"
)
_NUMBER = re.compile(
    rf"(?P<before>(?:[-+( ]|{CURRENCY})*)(?P<digits>\d(?:[\d.,' ]*\d)?\.?|[.,]\d+)"
    rf"(?P<exponent>[eED][-+]?\d+)?(?P<after>(?:[-) %]|{CURRENCY})*)"
)
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]+)?")
_LONGEST_FIGURE = 60  # characters
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_DIGITS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}})"
        rf"(?:[{mark}]\d*)?"
    )
    for mark, other in ((".", ","), (",", r"\."))
}
_SIMPLE_COLUMN = {
    mark: re.compile(
        rf"(?:-?(?:[$€£¥] ?)?(?:[1-9][0-9]?[0-9]?(?:[{other}' \xa0\u202f][0-9]{{3}})++|[0-9]++)"
        rf"(?:[{mark}][0-9]++)?(?:[ \xa0]?[%€])? *\n)*+"
    )
    for mark, other in (".,", ",.")
}
_TO_SHAPE = str.maketrans("23456789", "11111111")
_TO_POINT = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans(
    "−–’\xa0\u202f\u2009\u3000￥", "--'    ¥", "\u200b\u200e\u200f"
)


def plain(cell: str) -> str:
    """Without padding, and with typographic signs and spaces as their ASCII forms."""
    return (cell if cell.isascii() else cell.translate(_TO_ASCII)).strip()


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    if _PLAIN_NUMBER.fullmatch(cell):
        return Kind.NUMBER
    cell = plain(cell)
    if _MISSING.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell):
        return Kind.MISSING
    if len(cell) > _LONGEST_FIGURE:
        return Kind.WORD
    if cell == UNSAVED or to_number(cell, ".") is not None or to_number(cell, ",") is not None:
        return Kind.NUMBER
    return Kind.DATE if _DATE.fullmatch(cell) else Kind.WORD


def to_number(cell: str, decimal: str) -> float | None:
    """The number in a plain cell, whatever its percent or currency sign; None if there is none."""
    match = _NUMBER.fullmatch(cell)
    if not match:
        return None
    before, digits, exponent, after = match.groups("")
    sign = _SIGNS.get(re.sub(r"[^-+()]", "", before + after)) if before or after else 1
    if exponent and "," not in digits:  # nobody groups thousands before an exponent
        decimal = "."
    if sign is None or not _DIGITS[decimal].fullmatch(digits):
        return None
    return sign * float(digits.translate(_TO_POINT[decimal]) + exponent.replace("D", "e"))


def to_numbers(cells: Iterable[Any], decimal: str) -> list[float] | None:
    """A whole column at once, if all its cells are text as simple as `$1,234.50` or `-2,5 %`."""
    try:
        text = "\n".join(cells)
    except TypeError:
        return None
    if not _SIMPLE_COLUMN[decimal].fullmatch(text + "\n"):
        return None
    for sign in "$€£¥% \xa0\u202f'" + ("." if decimal == "," else ","):
        text = text.replace(sign, "")
    return list(map(float, text.replace(",", ".").split()))


def shape_of(text: str) -> str:
    """With 1 for every digit but 0. A million numbers have only a few shapes."""
    return text.translate(_TO_SHAPE)


def decimal_evidence(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """The decimal mark that most of these cells prove, and a cell that could be read both ways."""
    votes, doubtful = {".": 0, ",": 0}, None
    by_shape = defaultdict(list)
    for cell in cells:
        by_shape[shape_of(cell)].append(cell)
    for alike in by_shape.values():
        cell = plain(alike[0])
        point, comma = to_number(cell, "."), to_number(cell, ",")
        if point is None or comma is None:
            votes["."] += 0 if point is None else len(alike)
            votes[","] += 0 if comma is None else len(alike)
        elif point != comma and (doubtful is None or "," in cell):
            doubtful = cell
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None, doubtful


def is_whole(cell: str) -> bool:
    return cell.strip().isdecimal()


def clean_name(cell: object) -> str:
    """A label without padding, line breaks, or the guard that keeps it from being a formula."""
    if isinstance(cell, str) and cell.isascii() and cell.isalnum():
        return str(cell)
    text = re.sub(r"\x1b\[[\d;]*m|[\u200b\ufeff]", "", str(cell))
    return unguard(unicodedata.normalize("NFC", " ".join(text.split())))


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """The same for `Adj Close`, `adj_close` and `<ADJCLOSE>`."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())
