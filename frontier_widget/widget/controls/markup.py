"""The HTML that the widget shows. Every piece of users' text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from ...scene import palette
from ...wording import counted

_THEMED = {palette.INK: "var(--fw-ink)", palette.PAPER: "var(--fw-paper)"}
_FEW_BARS = 6  # more than these may run in two columns


def themed(color: str) -> str:
    """For HTML. bqplot takes the palette's colours as they are, and a style sheet swaps them."""
    return _THEMED.get(color, color)


def tag(name: str, text: str, kind: str = "") -> str:
    return f"<{name}{f' class={kind!r}' if kind else ''}>{escape(text)}</{name}>"


def lines(texts: Iterable[str], kind: str) -> str:
    return "".join(tag("div", text, kind) for text in texts)


def error(text: str) -> str:
    return f'<div class="fw-error" role="alert">{escape(text)}</div>' if text else ""


def explained(text: str, explanation: str) -> str:
    return f'<span title="{escape(explanation)}">{escape(text)}</span>'


def slider_scale(least: float, most: float, now: float | None = None) -> str:
    """For screen readers, to whom the slider beside it would report an index."""
    numbers = " ".join(f"{number:.5g}" for number in (least, most, now) if number is not None)
    return f'<data hidden value="{numbers}"></data>'


def notes(warnings: Sequence[str], others: Sequence[str]) -> str:
    """One line, with the first of them, that unfolds to all."""
    items = [(text, "fw-notice") for text in warnings] + [(text, "") for text in others]
    if not items:
        return ""
    kinds = (warnings, "warning"), (others, "note")
    count = ", ".join(counted(len(texts), noun) for texts, noun in kinds if texts)
    line = tag("b", count) + tag("span", *items[0])
    listed = "".join(tag("li", *item) for item in items)
    return f"<details><summary>{line}</summary><ul>{listed}</ul></details>"


def key(entries: Iterable[str]) -> str:
    """A legend, from entries that are HTML already."""
    joined = "".join(f"<span>{entry}</span>" for entry in entries)
    return f'<div class="fw-key">{joined}</div>' if joined else ""


def color_key(names: Iterable[str], colors: Iterable[str]) -> str:
    return key(_swatch(color) + escape(name) for name, color in zip(names, colors, strict=False))


def figures(values: Mapping[str, str]) -> str:
    cells = (f"<div>{tag('span', name)}{tag('b', value)}</div>" for name, value in values.items())
    spoken = escape(", ".join(f"{name} {value}" for name, value in values.items()))
    return f'<div class="fw-figures" data-spoken="{spoken}">{"".join(cells)}</div>'


def tooltip(
    title: str, values: Mapping[str, str], held: Sequence[tuple[str, str, str]], hint: str
) -> str:
    """`held` has a colour, a name and a weight for each holding."""
    rows = [tag("b", title, "fw-whole")] if title else []
    rows += [tag("span", name) + tag("b", value) for name, value in values.items()]
    rows += ['<hr class="fw-whole">'] if held else []
    rows += [f"<span>{_swatch(c)}{escape(name)}</span>{tag('span', w)}" for c, name, w in held]
    rows += [tag("div", hint, "fw-whole fw-hint")] if hint else []
    return f'<div class="fw-tooltip">{"".join(rows)}</div>'


class Bar(NamedTuple):
    color: str
    name: str
    length: float
    caption: str
    whisker: tuple[float, float] | None = None
    aside: str = ""  # in small print after the caption


def bars(rows: Sequence[Bar]) -> str:
    """Bars on either side of a zero line."""
    ends = [0.0, *(end for bar in rows for end in (bar.length, *(bar.whisker or ())))]
    low, span = min(ends), max(ends) - min(ends) or 1.0
    half, cells = (len(rows) + 1) // 2, []

    def extent(*ends: float) -> str:
        return f"left:{(min(ends) - low) / span:.2%};width:{(max(ends) - min(ends)) / span:.2%}"

    for i, bar in enumerate(rows):
        column, row = divmod(i, half)
        place = f"--place:{2 * row + column}"  # its turn, where the bars run in two columns
        second = ' class="fw-second"' if column else ""
        whisker = f'<u style="{extent(*bar.whisker)}"></u>' if bar.whisker else ""
        aside = tag("small", bar.aside) if bar.aside else ""
        cells.append(
            f'<span{second} style="{place}" title="{escape(bar.name)}">{escape(bar.name)}</span>'
            f'<div style="{place};--zero:{-low / span:.2%}">'
            f'<i style="background:{bar.color};{extent(0, bar.length)}"></i>{whisker}</div>'
            f'<b style="{place}">{escape(bar.caption)}{aside}</b>'
        )
    kind = "fw-bars fw-long" if len(rows) > _FEW_BARS else "fw-bars"
    return f'<div class="{kind}">{"".join(cells)}</div>'


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], chosen: int | None = None) -> str:
    head = "".join(tag("th", column) for column in columns)
    body = "".join(
        ('<tr class="fw-chosen">' if i == chosen else "<tr>")
        + "<td>"
        + "<td>".join(map(escape, row))
        for i, row in enumerate(rows)
    )
    return f'<div class="fw-table"><table><thead><tr>{head}<tbody>{body}</table></div>'


def _swatch(color: str) -> str:
    return f'<i class="fw-swatch" style="background:{color}"></i>'
