"""Finds a widget's parts, and plays the browser's side."""

import html
import re
from contextlib import contextmanager
from unittest.mock import patch

import bqplot
import ipywidgets
import numpy as np
from ipykernel.comm import Comm

from frontier_widget.widget.figure.probe import Probe

PANELS = ("holdings", "composition", "landmarks", "limits", "axes", "tables", "export")


def live_widgets():
    registry = getattr(ipywidgets.widgets.widget, "_instances", None)  # ipywidgets 8
    return set(ipywidgets.Widget.widgets if registry is None else registry)


def shown(widget, kind=ipywidgets.DOMWidget):
    if widget.layout.display == "none":
        return []
    inner = [part for child in getattr(widget, "children", ()) for part in shown(child, kind)]
    return [widget, *inner] if isinstance(widget, kind) else inner


def control(widget, name, kind=ipywidgets.DOMWidget):
    """The one control on show whose description or tooltip starts with `name`."""
    (found,) = (
        part
        for part in shown(widget, kind)
        if getattr(part, "description", "").startswith(name)
        or (getattr(part, "tooltip", None) or "").startswith(name)
    )
    return found


def field(widget, name):
    return control(widget, name, ipywidgets.Text)


def slider(widget, name):
    return control(widget, name, ipywidgets.SelectionSlider)


def press(widget, name):
    control(widget, name, ipywidgets.Button).click()


def finish(widget):
    """Wait for the work on threads, and for any that it starts."""
    while jobs := list(widget._jobs.values()):
        for job in jobs:
            job.thread.join()


def place_of(widget, portfolio):
    """In fractions of the plot area, as the browser reports the pointer."""
    point = portfolio.std, portfolio.mean
    return [
        (at - low) / (high - low) for at, (low, high) in zip(point, ranges(widget), strict=True)
    ]


def markup(widget):
    return "".join(part.value for part in shown(widget, ipywidgets.HTML))


def text(widget):
    return html.unescape(re.sub("<[^>]*>", " ", markup(widget)))


def mark_at(widget, portfolios, kind=bqplot.Scatter):
    """The foremost mark that shows exactly these portfolios, or None."""
    x, y = np.atleast_1d(portfolios.std), np.atleast_1d(portfolios.mean)
    marks = (mark for mark in reversed(widget.figure.marks) if type(mark) is kind)
    return next((m for m in marks if np.array_equal(m.x, x) and np.array_equal(m.y, y)), None)


def names(widget):
    (labels,) = (mark for mark in widget.figure.marks if isinstance(mark, bqplot.Label))
    return list(labels.text)


def ranges(widget):
    return tuple((axis.scale.min, axis.scale.max) for axis in widget.figure.axes)


def from_probe(widget, **message):
    shown(widget, Probe)[0]._handle_custom_msg(message, [])


def point_at(mark, index, event):
    mark._handle_custom_msg({"event": event, "data": {"index": index}}, [])


@contextmanager
def traffic():
    """Collects the sender and the size in bytes of each message to the browser."""
    sent = []

    def record(widget, message, buffers=None):
        sent.append((widget, len(str(message)) + sum(b.nbytes for b in buffers or ())))

    # ipywidgets 7 sends nothing while a comm's kernel is None.
    with patch.object(ipywidgets.Widget, "_send", record), patch.object(Comm, "kernel", False):
        yield sent
