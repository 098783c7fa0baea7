"""The bqplot figure, which draws the scene."""

from functools import partial
from typing import Any

import bqplot
import numpy as np

from ...scene import palette
from ...scene.layers import Layer, leader_lines
from ...scene.name_placement import FONT_SIZE
from ...scene.scene import Scene
from ..controls.elements import box, update
from ..controls.release import release
from ..controls.wiring import Wiring
from .axis import new_axes, new_figure, set_axis
from .marks import mark_key, mark_state, new_mark
from .pointer import Pointer


class Canvas:
    def __init__(self, wiring: Wiring) -> None:
        self._widget, self._pointer = wiring.widget, Pointer(wiring)
        self._x, self._y = new_axes()
        self._scales = {"x": self._x.scale, "y": self._y.scale}
        self._marks: dict[Any, bqplot.Mark] = {}
        self._layers: dict[Any, Layer] = {}
        self._leaders = new_mark(leader_lines([]), self._scales)
        self._names = bqplot.Label(
            scales=self._scales,
            colors=[palette.INK],
            default_size=FONT_SIZE,
            font_weight="normal",
            align="middle",
        )
        self.figure = new_figure([self._x, self._y], [])
        self.box = box("fw-plot", self.figure, wiring.probe)
        for name, scale in self._scales.items():
            scale.observe(wiring.guarded(partial(self._follow_scale, name)), ["min", "max"])

    def parts(self) -> list[Any]:
        marks = [self._names, self._leaders, self._marks]
        return [self.box, self._pointer.tooltip, self._x, self._y, marks]

    def draw(self, scene: Scene, last: Scene | None) -> None:
        """Send only what differs from the `last` scene."""
        has_new_frame = last is None or scene.fixed is not last.fixed
        if has_new_frame:
            self._frame(scene)
        self._draw_layers(scene.layers)
        if has_new_frame or (last and scene.size != last.size):
            for axis in zip((self._x, self._y), scene.ranges, scene.ticks, strict=True):
                set_axis(*axis)
            labels = scene.labels()
            text, x, y = (np.array([label[i] for label in labels]) for i in range(3))
            update(self._names, text=text, x=x, y=y)
            update(self._leaders, **mark_state(leader_lines(labels)))

    def _frame(self, scene: Scene) -> None:
        (x_range, y_range), notation = scene.ranges, scene.notation
        # Room for the densest ticks at any size: a margin that followed the size could loop.
        left = max(64, 16 * int((notation.ticks(y_range, np.inf, "y").width + 48) // 16))
        right = max(20, int(notation.ticks(x_range, np.inf, "x").width / 2))
        margin = {"top": 10, "right": right, "bottom": 48, "left": left}
        update(self._x, label=notation.risk_title)
        update(self._y, label=notation.reward_title, label_offset=f"{left - 15}px")
        update(self.figure, fig_margin=margin)
        update(self.figure.layout, **_css_size(scene.display.aspect_ratio, margin))

    def _draw_layers(self, layers: list[Layer]) -> None:
        before, drawn = self._marks, self._layers
        self._layers = {mark_key(layer): layer for layer in layers}
        self._marks = {
            key: before.get(key) or self._new_mark(layer) for key, layer in self._layers.items()
        }
        for key, layer in self._layers.items():
            if layer is not drawn.get(key):
                update(self._marks[key], **mark_state(layer))
        if list(before) != list(self._marks):
            ours = [*before.values(), self._leaders, self._names]
            theirs = [mark for mark in self.figure.marks if mark not in ours]
            self.figure.marks = [*self._marks.values(), self._leaders, self._names, *theirs]
            gone = [mark for key, mark in before.items() if key not in self._marks]
            release(gone, keep=[self._pointer.tooltip, *self._scales.values()])

    def _new_mark(self, layer: Layer) -> bqplot.Mark:
        mark = new_mark(layer, self._scales)
        if layer.is_markers and layer.key != "selected":
            self._pointer.watch(mark, layer)
        return mark

    def _follow_scale(self, name: str, _: Any) -> None:
        """Someone else moved a scale: the user's own code, or a bqplot interaction."""
        low, high = self._scales[name].min, self._scales[name].max
        if None in (low, high):
            setattr(self._widget, f"{name}_range", None)
        elif low < high:  # or else the other end is about to move too
            setattr(self._widget, f"{name}_range", (low, high))


def _css_size(aspect_ratio: float | None, margin: dict[str, int]) -> dict[str, str]:
    """The figure's layout. The page works it out from the room there is, with no trip to Python."""
    across, down = margin["left"] + margin["right"], margin["top"] + margin["bottom"]
    if aspect_ratio is None:
        return {"width": "100%", "height": "var(--fw-fill, 478px)"}
    width = f"min(100cqw - {across}px, (var(--fw-room, 538px) - {down}px) * {aspect_ratio!r})"
    return {
        "width": f"calc({width} + {across}px)",
        "height": f"calc({width} / {aspect_ratio!r} + {down}px)",
    }
