"""From text to a sheet: line ends, comments and the separator."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from ...errors import InputError
from .cells import FIGURES, TIME, Kind, kind_of, shape_of
from .files import MAX_CELLS, Part, check_cells
from .lines import Lines
from .sheet import Sheet, split, spread, tabbed

_SEPARATORS = "\t;,|"
_MOST_LINES_A_CELL = 100
_SPACE_HANDICAP = 0.8  # spaces also cut numbers out of titles and names, so they must win clearly
_TOKEN = re.compile(
    rf""" "([^"]*)"
    | ( (?: \d\d?\.?[ ][^\W\d]{{3,9}}\.?[ ]\d{{4}}(?!\S) | [^\W\d]{{3,9}}\.?[ ]\d\d?,[ ]\d{{4}}
        | adj[.]?[ ]close | stock[ ]splits | capital[ ]gains | [^ \t]+ )
        (?: [ ]{TIME.replace(" ", "[ ]")}(?!\S) | [ ][%€](?!\S) )? )""",
    re.X | re.I,
)
_ONLY_FIGURES = re.compile(r"(?:[-+\d.,/eE \t]++|NA|NaN|nan|null)*+")
_RULE = re.compile(r"[+|: ]*[-=_]{3}[-=_+|: ]*|```\w*")


def text_sheet(part: Part, text: bytes, decimal: str | None) -> Sheet:
    """`text` is in UTF-8."""
    if re.match(rb"\s*(<(!doctype|html|\?xml|table)|\{\s*\"|\[\s*[\[{])", text, re.I):
        raise InputError(f"{part.source} is HTML, XML or JSON, not a table. Save the data as CSV.")
    if b"\r" in text:
        text = re.sub(rb"\r+\n", b"\n", text) if b"\r\r" in text else text.replace(b"\r\n", b"\n")
        text = text.replace(b"\r", b"\n")
    if len(text) > MAX_CELLS:  # a shorter text's lines are cheap to count once they are found
        check_cells(text.count(b"\n"), 1, part.source)
    lines = Lines(text if text.endswith(b"\n") else text + b"\n")
    check_cells(len(lines), 1, part.source)
    lines = _without_comments(_with_quotes_joined(lines))
    if declared := re.fullmatch(r'"?sep=([\t -,:-~])"?[,;\t]*', lines[0]):
        lines, separator = lines.changed({0: ""}), declared[1]
    else:
        separator = _separator(lines, decimal, part.source)
    if separator == " ":
        lines = Lines.of(_spaces_to_tabs(list(lines)))
        return Sheet(part.source, part.stem, part.stem, lines, "\t", spaced=True)
    return Sheet(part.source, part.stem, part.stem, lines, separator)


def _with_quotes_joined(lines: Lines) -> Lines:
    """Put a row with line breaks inside a quoted cell on one line, leaving blanks in its place."""
    changes: dict[int, str] = {}
    for row, last in pairwise(np.flatnonzero(lines.has_open_quote).tolist()):
        opens = row not in changes and re.search(r'(?:^|[\t;,|]) *"(?:[^"]|"")*$', lines[row])
        if opens and last - row < _MOST_LINES_A_CELL:
            changes |= dict.fromkeys(range(row, last + 1), "")
            changes[row] = " ".join(lines[line] for line in range(row, last + 1))
    return lines.changed(changes)


def _without_comments(lines: Lines) -> Lines:
    """Blank out comments and ruled lines, but keep a header that NumPy wrote as a comment."""
    first = next((row for row in range(len(lines)) if lines[row].strip()[:1] not in "#"), 0)
    changes = {}
    may_be_one = lines.starting_with(b"#+|=_`-")
    if may_be_one.any():
        may_be_one &= lines.starting_with(b"#") | ~lines.starting_with(b"0123456789.", 1)
    for row in np.flatnonzero(may_be_one).tolist():
        line = lines[row]
        if _RULE.fullmatch(line):
            changes[row] = ""
        elif re.match(r"#(?![\t;,|])", line) and kind_of(_pieces(line)[0]) is not Kind.MISSING:
            is_header = (
                row == first - 1
                and kind_of(_pieces(lines[first])[0]) in FIGURES
                and not any(kind_of(piece) in FIGURES for piece in _pieces(line[1:]))
            )
            changes[row] = line.lstrip("# ") if is_header else ""
    return lines.changed(changes)


def _pieces(line: str) -> list[str]:
    return re.split(r"[\t;,| ]+", line.strip())


def _separator(lines: Lines, decimal: str | None, source: str) -> str:
    """The separator that leaves the most digits inside well-formed numbers and dates."""
    filled = np.flatnonzero(lines.is_filled)
    sample = [lines[row][:200] for row in (*filled[:10], *spread(filled, 40))]

    shapes = list(map(shape_of, sample))

    def score(separator: str) -> float:
        rows = [_tokens(line) if separator == " " else split(line, separator) for line in shapes]
        if separator != " ":
            rows = [cells for cells in rows if len(cells) > 1]
        figures = (cell for cells in rows for cell in cells if kind_of(cell) in FIGURES)
        return sum(map(str.isdigit, "".join(figures))) * (
            _SPACE_HANDICAP if separator == " " else 1
        )

    best = max(_SEPARATORS + " ", key=score)
    return ";" if best == "," and _is_one_column(sample, decimal, source) else best


def _is_one_column(sample: list[str], decimal: str | None, source: str) -> bool:
    """Whether each comma lies inside a number, as in a column of 0,25 or of 1,234.5."""
    words = [line for line in sample if kind_of(line) is Kind.WORD]
    numbers = [line for line in sample if kind_of(line) is Kind.NUMBER]
    if len(numbers) <= len(words) or any("," in line for line in words):
        return False
    if words or any(re.search(r"^-0,|,0\d", line) for line in numbers):
        return True
    if decimal is None and len(numbers) > 2 and not any("." in line for line in numbers):
        raise InputError(
            f"In {source}, {numbers[0]!r} could be one number or two. "
            'Pass decimal="," for one, or decimal="." for two.'
        )
    return decimal == ","


def _tokens(line: str) -> list[str]:
    if _ONLY_FIGURES.fullmatch(line):
        return line.split()
    return [match[2] or match[1] for match in _TOKEN.finditer(line)]


def _spaces_to_tabs(lines: list[str]) -> list[str]:
    rows = map(_spaced_cells, spread(lines, 200))
    records = [cells for cells in rows if any(kind_of(cell) in FIGURES for cell in cells)]
    width = Counter(map(len, records)).most_common(1)[0][0] if records else 1
    labelled = 2 * sum(kind_of(cells[0]) is Kind.WORD for cells in records) > len(records)

    def convert(line: str) -> str:
        if _ONLY_FIGURES.fullmatch(line):
            return "\t".join(line.split())
        wide = re.split(r"\s{2,}|\t", line.strip())
        fits = len(wide) == width or len(wide) == width - 1 > 1
        if fits and all(kind_of(cell) is Kind.WORD for cell in wide):  # names with spaces in them
            return tabbed(cell.strip('"') for cell in wide)
        cells = _spaced_cells(line)
        words = sum(kind_of(cell) is Kind.WORD for cell in cells)
        if words == len(cells) > width and (
            labelled or re.match("corner|hyperbolic", line, re.I)
        ):  # "Corner Portfolio x1 x2 x3"
            cells = [" ".join(cells[: words - width + 1]), *cells[words - width + 1 :]]
        elif len(cells) > words > len(cells) / 2 and len(cells) != width:  # a sentence
            cells = [line.strip()]
        return tabbed(cells)

    return [convert(line) for line in lines]


def _spaced_cells(line: str) -> list[str]:
    """The words before a row's first figure are one label."""
    tokens = _tokens(line)
    first = next((i for i, token in enumerate(tokens) if kind_of(token) is not Kind.WORD), 0)
    is_label = first > 1 and kind_of(tokens[first]) is Kind.NUMBER
    return [" ".join(tokens[:first]), *tokens[first:]] if is_label else tokens
