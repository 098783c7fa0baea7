"""What a workbook's XML says and calamine drops: percent formats, errors, unsaved formulas."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from .cells import UNSAVED
from .files import ZIP, Part

Cell = tuple[int, int]

_BUILT_IN_PERCENT = {"9", "10"}  # the standard's numbers for 0% and 0.00%
_PLACE = rb'(?=[^>]*? r="([A-Z]+)(\d+)")'
_CELL = rb"<(?:\w+:)?c(?= )"
_FILLED = re.compile(rb' r="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_ERROR = re.compile(_CELL + rb'(?=[^>]*? t="e")' + _PLACE + rb"[^#]*(#[^<]*)<")
_FORMULA = re.compile(
    _CELL + _PLACE + rb"([^>]*)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*<[^>]*>)\s*"
    rb"(?:<(?:\w+:)?v>([^<]*))?"
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


@dataclass
class Markup:
    """Of one sheet. Rows and columns count from 0."""

    size: Cell = (0, 0)
    percent: list[Cell] = field(default_factory=list)
    texts: dict[Cell, str] = field(default_factory=dict)  # that stand in place of the cells' values


def read_markup(part: Part) -> defaultdict[str, Markup]:
    """By the name of the sheet. The binary formats have none."""
    found = defaultdict[str, Markup](Markup)
    if part.content.startswith(ZIP):
        archive = zipfile.ZipFile(io.BytesIO(part.content))
        if "xl/workbook.xml" in archive.namelist():
            styles = _percent_styles(archive)
            for name, member in _sheet_members(archive).items():
                found[name] = _from_xlsx(archive.read(member), styles)
        elif "content.xml" in archive.namelist():
            found.update(_from_ods(archive.read("content.xml")))
    return found


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in links
    }
    return {
        sheet.attrib["name"]: members[link]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and members.get(link) in archive.namelist()
    }


def _percent_styles(archive: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT | {
        code.get("numFmtId")
        for code in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code.get("formatCode", ""))  # a quoted % is a word
    }
    cells = styles.iterfind("{*}cellXfs/{*}xf")
    return [number for number, style in enumerate(cells) if style.get("numFmtId") in formats]


def _from_xlsx(xml: bytes, percent_styles: list[int]) -> Markup:
    markup, filled = Markup(), _FILLED.findall(xml)
    columns = {letters: _column(letters) for letters in {letters for letters, _ in filled}}
    if filled:
        markup.size = (int(filled[-1][1]), max(columns.values()) + 1)
    if percent_styles:
        styled = rb'(?=[^>]*? s="(?:%b)")' % "|".join(map(str, percent_styles)).encode()
        places = re.findall(_CELL + styled + _PLACE, xml)
        markup.percent = [(int(row) - 1, columns[at]) for at, row in places if at in columns]
    if b't="e"' in xml:
        markup.texts = {(int(r) - 1, columns[at]): e.decode() for at, r, e in _ERROR.findall(xml)}
    formulas = _FORMULA.findall(xml) if re.search(rb"[<:]f[ >]", xml) else []
    # XlsxWriter saves 0 as the value of every formula. An empty text is a real result.
    are_zeros = len(formulas) > 1 and all(value == b"0" for *_, value in formulas)
    for letters, row, attributes, value in formulas:
        if are_zeros or not (value or b't="str"' in attributes):
            markup.texts[int(row) - 1, columns[letters]] = UNSAVED
    return markup


def _column(letters: bytes) -> int:
    return sum(26**place * (letter - ord("@")) for place, letter in enumerate(letters[::-1])) - 1


def _from_ods(xml: bytes) -> dict[str, Markup]:
    found: dict[str, Markup] = {}
    if b'"percentage"' not in xml and b":formula=" not in xml:
        return found
    for table in ElementTree.fromstring(xml).iter(_TABLE + "table"):
        markup = found[table.get(_TABLE + "name", "")] = Markup()
        top = 0
        for line in table.iter(_TABLE + "table-row"):
            rows, left = range(top, top + int(line.get(_TABLE + "number-rows-repeated", 1))), 0
            for cell in line:
                columns = range(left, left + int(cell.get(_TABLE + "number-columns-repeated", 1)))
                has_value = len(cell) or any(key.endswith("value") for key in cell.attrib)
                if cell.get(_TABLE + "formula") and not has_value:
                    markup.texts |= {(row, column): UNSAVED for row in rows for column in columns}
                elif cell.get(_OFFICE + "value-type") == "percentage":
                    markup.percent += [(row, column) for row in rows for column in columns]
                left = columns.stop
            top = rows.stop
    return found
