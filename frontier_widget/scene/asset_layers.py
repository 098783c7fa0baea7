"""Each asset held alone, as markers. One that has a colour of its own also has its name."""

from dataclasses import replace

from . import palette
from .layers import NOWHERE, Layer, points_of
from .plotted import PlottedFrontier, SingleAssets

MOST_NAMED_ASSETS = 25


def asset_layers(plotted: PlottedFrontier | None, on_paper: bool) -> list[Layer]:
    """A few assets, each with its name; or a grey cloud of many, in which print names a few."""
    assets = None if plotted is None else plotted.single_assets
    if plotted is None or assets is None:
        return [Layer("assets", NOWHERE, "square", 10, (palette.GREY,), "Assets")]
    if len(assets.names) <= MOST_NAMED_ASSETS:
        return [replace(_named("assets", assets, 10, plotted, on_paper), in_legend=on_paper)]
    cloud = Layer(
        "assets",
        points_of(assets.portfolios),
        "square",
        5,
        (palette.GREY,),
        "Assets",
        in_legend=True,
        names=assets.names,
        portfolios=assets.portfolios,
        opacity=0.75,
    )
    leading = plotted.leading_assets if on_paper else None  # on screen, the pointer names them
    return [cloud, _named("leading assets", leading, 8, plotted, on_paper)] if leading else [cloud]


def _named(
    key: str, assets: SingleAssets, size: float, plotted: PlottedFrontier, on_paper: bool
) -> Layer:
    colors = (palette.SLATE,) if on_paper else tuple(map(plotted.color_of, assets.positions))
    return Layer(
        key,
        points_of(assets.portfolios),
        "square",
        min(size, 8) if on_paper else size,
        colors,
        "Assets",
        names=assets.names,
        shows_names=True,
        portfolios=assets.portfolios,
    )
