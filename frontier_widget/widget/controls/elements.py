"""Small building blocks for the controls."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, TypeVar

import ipywidgets
import numpy as np

from ...errors import InputError
from .markup import explained

Control = TypeVar("Control", bound=ipywidgets.DOMWidget)

_outbox: ContextVar[ExitStack | None] = ContextVar("outbox", default=None)


def box(kind: str, *children: ipywidgets.Widget) -> ipywidgets.Box:
    return ipywidgets.Box(children, _dom_classes=kind.split())


def html(kind: str = "", value: str = "") -> ipywidgets.HTML:
    # The last two classes keep MathJax away from names with dollar signs.
    return ipywidgets.HTML(value, _dom_classes=[*kind.split(), "tex2jax_ignore", "mathjax_ignore"])


def caption(text: str) -> ipywidgets.HTML:
    return html("fw-caption", explained(text, text))


def button(text: str, tooltip: str = "", kind: str = "") -> ipywidgets.Button:
    return ipywidgets.Button(description=text, tooltip=tooltip, _dom_classes=kind.split())


def named(control: Control, name: str) -> Control:
    """Give a control that has no description a tooltip, which screen readers take as its name."""
    if control.has_trait("tooltip"):
        control.tooltip = name
    else:  # ipywidgets 7: the page's script takes the name from a hidden label
        control.description = name
        control.add_class("fw-unlabelled")
    return control


def show(widget: ipywidgets.DOMWidget, is_shown: Any) -> None:
    update(widget.layout, display=None if is_shown else "none")


def dim(widget: ipywidgets.DOMWidget, is_stale: bool) -> None:
    """Figures that are being worked out again stay in place, but faint."""
    (widget.add_class if is_stale else widget.remove_class)("fw-stale")


def update(widget: ipywidgets.Widget, **values: Any) -> None:
    """Send the values that differ, all in one message."""
    changed = [(name, new) for name, new in values.items() if _differs(getattr(widget, name), new)]
    if changed:
        with ExitStack() as own:
            (_outbox.get() or own).enter_context(widget.hold_sync())
            for name, value in changed:
                setattr(widget, name, value)


@contextmanager
def sent_together() -> Iterator[None]:
    """Hold back each `update` until the block ends.

    The messages of one change then leave back to back, and the kernel's sending thread does not
    interrupt the work between them.
    """
    with ExitStack() as outbox:
        outbox.callback(_outbox.reset, _outbox.set(outbox))
        yield


def offer(control: ipywidgets.Widget, options: list[tuple[str, Any]]) -> Any:
    """Set a control's options, keeping its choice if that is among them. Returns the choice."""
    chosen, values = control.value, [value for _, value in options]
    if tuple(options) != control.options:
        control.options = options
        control.value = chosen if chosen in values else values[0]
    return control.value


def _differs(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old is None or old.shape != new.shape or old.tobytes() != new.tobytes()
    return old is not None if new is None else old != new


def written(number: float, percent: bool) -> str:
    return f"{100 * number:z.5g}%" if percent else f"{number:z.5g}"


class NumberField(ipywidgets.Text):
    """A number in the units of the axes, or nothing, which stands for the placeholder."""

    def __init__(self, tooltip: str, placeholder: str = "") -> None:
        super().__init__(
            placeholder=placeholder,
            continuous_update=False,
            _dom_classes=["fw-number"],
        )
        self._percent = False
        named(self, tooltip)

    def show(self, number: float | None, percent: bool = False) -> None:
        self._percent = percent
        self.value = "" if number is None else written(number, percent)

    @property
    def number(self) -> float | None:
        return read_number(self.value, self._percent)


def read_number(typed: str, percent: bool) -> float | None:
    """Among percentages, 5 means 5%. A ratio may be 5/4 or 5:4, and nothing typed is None."""
    text = typed.strip().replace("−", "-")
    if not text:
        return None
    above, _, below = text.removesuffix("%").replace(":", "/").partition("/")
    try:
        ratio = Fraction(repr(float(above))) / Fraction(repr(float(below or 1)))
        return float(ratio / 100 if percent or text.endswith("%") else ratio)
    except (ValueError, ArithmeticError):
        example = "5, which means 5%" if percent else "12 or 0.5"
        raise InputError(f"{text!r} is not a number. Type one such as {example}.") from None
