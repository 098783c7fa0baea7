"""A scene as plain values, for the page's script to draw at any size."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...frontier import MAX_DOTS, Portfolios
from ...scene import palette
from ...scene.layers import DASHES, Layer
from ...scene.name_placement import shortened
from ...scene.plotted import PlottedFrontier
from ...scene.scene import Scene
from .packing import held_weights, packed

Json = dict[str, Any]

_AXIS_LENGTHS = range(60, 1300, 20)  # pixels; the script takes the ticks of the longest that fits
_GRID = 50_000  # lines are rounded to this many steps across the plot: 0.01 px on a wide one
_THEMED = {palette.INK: "var(--fw-ink)", "#000000": "var(--fw-ink)"}


def described_scene(scene: Scene) -> Json:
    """Everything that the script needs. Dots are left out: it places them from Table 2."""
    display, notation, (x_range, y_range) = scene.display, scene.notation, scene.ranges
    # With its ranges stated, the scene gives no advice on zooming, which a page cannot do.
    scene = replace(
        scene, display=replace(display, dot_mode="curve", x_range=x_range, y_range=y_range)
    )
    assets = _AssetList(scene.plotted)
    layers = [_layer(layer, scene, assets) for layer in scene.layers]
    return {
        "caption": caption(scene),
        "axes": [
            _axis(scene, "x", notation.risk, notation.risk_title),
            _axis(scene, "y", notation.reward, notation.reward_title),
        ],
        "isPercent": notation.percent,
        "isActive": notation.active,
        "riskFree": 0.0 if notation.active else display.risk_free or 0.0,
        "aspectRatio": display.aspect_ratio,
        "dots": {
            "mode": display.dot_mode,
            "count": display.num_dots,
            "pattern": display.dot_pattern,
            "most": min(scene.most_dots, MAX_DOTS),
        },
        "layers": [layer for layer in layers if layer is not None],
        "legend": [_look(layer) for layer in scene.fixed.legend],
        "notices": scene.fixed.notices,
        "assets": [[name, assets.color(name)] for name in assets.positions],
    }


def heading(scene: Scene) -> str:
    """The frontier's name."""
    return next(layer.title for layer in scene.fixed.behind if layer.key == "curve")


def caption(scene: Scene) -> str:
    """The figure in a sentence, for those who cannot see it."""
    assert scene.plotted is not None
    ends, notation = scene.plotted.ends, scene.notation
    means = " to ".join(notation.text(float(end.mean)) for end in ends)
    risks = " to ".join(notation.text(float(end.std)) for end in ends)
    return (
        f"{heading(scene)}: {notation.reward.lower()} from {means}, "
        f"against {notation.risk.lower()} from {risks}."
    )


class _AssetList:
    """The assets that the page's tables of weights mention, each written once."""

    def __init__(self, plotted: PlottedFrontier | None) -> None:
        assert plotted is not None
        self._plotted = plotted
        self._own = {name: i for i, name in enumerate(plotted.frontier.assets)}
        self.positions: dict[str, int] = {}

    def color(self, name: str) -> str:
        return self._plotted.color_of(self._own[name]) if name in self._own else palette.GREY

    def weights_of(self, groups: list[Portfolios]) -> Json | None:
        if not all(group.has_weights for group in groups):
            return None
        held, weights = held_weights(groups)
        names = (groups[0].assets[i] for i in held)
        columns = [self.positions.setdefault(name, len(self.positions)) for name in names]
        return {"assets": columns, **packed(weights)}


def _layer(layer: Layer, scene: Scene, assets: _AssetList) -> Json | None:
    kind, _, name = layer.key.partition(":")
    if kind == "dots":
        dotted = scene.plotted if layer.key == "dots" else scene.overlays[name].content
        assert isinstance(dotted, PlottedFrontier)
        return _look(layer) | {"frontier": _frontier(dotted, assets)}
    if not len(layer):
        return None
    if not layer.is_markers:
        return _look(layer) | {"paths": _paths(scene.fixed.fractions(layer.points))}
    portfolios = scene.display.selected if layer.key == "selected" else layer.portfolios
    is_assets = layer.key in ("assets", "foremost assets")
    markers = {
        "std": layer.points[0].tolist(),
        "mean": layer.points[1].tolist(),
        "names": list(layer.names),
        "labels": [shortened(name) for name in layer.names] if layer.shows_names else [],
        "isAssets": is_assets,
        "canPoint": portfolios is not None,
    }
    if portfolios is not None and not is_assets:  # an asset's weights go without saying
        markers["weights"] = assets.weights_of([portfolios])
    return _look(layer) | markers


def _look(layer: Layer) -> Json:
    is_uniform = len(set(layer.colors)) == 1
    colors = layer.colors[:1] if is_uniform else layer.colors
    return {
        "key": layer.key,
        "title": layer.title,
        "style": layer.style,
        "dashes": DASHES.get(layer.style),
        "size": layer.size,
        "color": _THEMED.get(layer.color, layer.color),
        "colors": None if is_uniform else colors,
        "opacity": layer.opacity,
        "isHollow": layer.is_hollow,
        "marker": layer.marker,
        "midline": DASHES.get(layer.midline or ""),
    }


def _frontier(plotted: PlottedFrontier, assets: _AssetList) -> Json:
    """Tables 2 and 3, from the bottom up. Each piece has one more corner than segments."""
    pieces = plotted.frontier.pieces[::-1]
    return {
        "pieces": [np.column_stack(list(p.curve.columns().values())).tolist() for p in pieces],
        "weights": assets.weights_of([piece.dots("corners") for piece in pieces]),
    }


def _paths(fractions: Array) -> list[list[int]]:
    """Each unbroken run of points as x, y, x, y..., in steps of the grid from the point before."""
    is_break = ~np.isfinite(fractions.sum(axis=1))
    runs = np.split(np.arange(len(fractions)), np.flatnonzero(is_break))
    steps = (np.rint(_GRID * fractions[run[~is_break[run]]]) for run in runs)
    return [list(map(int, np.diff(run, axis=0, prepend=0).ravel())) for run in steps if len(run)]


def _axis(scene: Scene, axis: str, name: str, title: str) -> Json:
    span = scene.ranges["xy".index(axis)]
    choices: list[Json] = []
    for length in _AXIS_LENGTHS:
        ticks = scene.notation.ticks(span, length, axis)
        if not choices or choices[-1]["labels"] != ticks.labels:
            choices.append({"length": length, "values": ticks.values, "labels": ticks.labels})
    return {"name": name, "title": title, "range": span, "grid": _GRID, "ticks": choices}
