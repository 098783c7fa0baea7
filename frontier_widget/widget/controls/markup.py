"""The HTML that the widget shows. Every piece of users' text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from ...scene import palette
from ...scene.layers import Layer

_THEMED = {palette.INK: "var(--fw-ink)", palette.PAPER: "var(--fw-paper)"}
_SHAPES = {
    "circle": '<circle cx="11" cy="7" r="4"/>',
    "ring": '<circle cx="11" cy="7" r="4.5" fill="none" stroke-width="1.6"/>',
    "square": '<rect x="8" y="4" width="6" height="6"/>',
    "solid": '<path d="M1 7H21" stroke-width="2.5"/>',
    "dashed": '<path d="M1 7H21" stroke-width="1.5" stroke-dasharray="5 3"/>',
    "dotted": '<path d="M1 7H21" stroke-width="2" stroke-dasharray="2 3"/>',
}


def themed(color: str) -> str:
    return _THEMED.get(color, color)


def tag(name: str, text: str, kind: str = "") -> str:
    return f"<{name}{f' class={kind!r}' if kind else ''}>{escape(text)}</{name}>"


def lines(texts: Iterable[str], kind: str) -> str:
    return "".join(tag("div", text, kind) for text in texts)


def legend(layers: Iterable[Layer]) -> str:
    entries = []
    for layer in layers:
        color = themed(layer.color)
        icon = f'<svg width="22" height="14" style="fill:{color};stroke:{color}">'
        entries.append(f"<span>{icon}{_SHAPES[layer.style]}</svg>{escape(layer.title)}</span>")
    return _key(entries)


def color_key(names: Iterable[str], colors: Iterable[str]) -> str:
    pairs = zip(names, colors, strict=False)
    return _key([f"<span>{_swatch(color)}{escape(name)}</span>" for name, color in pairs])


def figures(values: Mapping[str, str]) -> str:
    cells = (f"<div>{tag('span', name)}{tag('b', value)}</div>" for name, value in values.items())
    return f'<div class="fw-figures">{"".join(cells)}</div>'


def tooltip(title: str, values: Mapping[str, str], held: Sequence[tuple[str, str, str]]) -> str:
    """`held` has a colour, a name and a weight for each holding."""
    rows = [tag("b", title, "fw-whole")] if title else []
    rows += [tag("span", name) + tag("b", value) for name, value in values.items()]
    rows += ['<hr class="fw-whole">'] if held else []
    rows += [f"<span>{_swatch(c)}{escape(name)}</span>{tag('span', w)}" for c, name, w in held]
    return f'<div class="fw-tooltip">{"".join(rows)}</div>'


def bars(rows: Sequence[tuple[str, str, float, str]]) -> str:
    """One bar for each colour, name, weight and caption, on either side of a zero line."""
    weights = [0.0, *(row[2] for row in rows)]
    low, span = min(weights), max(weights) - min(weights) or 1.0
    cells = [
        f'<span title="{escape(name)}">{escape(name)}</span>'
        f'<div style="--zero:{-low / span:.2%}"><i style="background:{color};'
        f'left:{(min(weight, 0) - low) / span:.2%};width:{abs(weight) / span:.2%}"></i></div>'
        f"{tag('b', caption)}"
        for color, name, weight, caption in rows
    ]
    return f'<div class="fw-bars">{"".join(cells)}</div>'


def table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(tag("th", column) for column in columns)
    body = "".join(f"<tr><td>{'<td>'.join(map(escape, row))}" for row in rows)
    return f'<div class="fw-table"><table><thead><tr>{head}<tbody>{body}</table></div>'


def _swatch(color: str) -> str:
    return f'<i class="fw-swatch" style="background:{color}"></i>'


def _key(entries: Sequence[str]) -> str:
    return f'<div class="fw-key">{"".join(entries)}</div>' if entries else ""
