"""Promise against delivery: what a study and a backtest show over a frontier."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Array
from ..frontier import Portfolios
from ..studies import Backtest, Study
from .layers import BAND, Layer, Points, broken, points_of
from .palette import Look

_LEVEL = 0.9  # the share of the draws in a band
_TAIL = (1 - _LEVEL) / 2
_BAND_POINTS = 40
# Positions along a frontier, and shares of a range of risk. Both are closer near minimum
# variance, where the curves bend.
_POSITIONS = np.linspace(0, 1, 17) ** 1.3
_ACROSS = np.linspace(0, 1, _BAND_POINTS) ** 2
_AVERAGED = 12  # portfolios
_NAMES = {
    "min_variance": "Min variance",
    "max_sharpe": "Max Sharpe",
    "equal_weight": "Equal weight",
}


class PlottedStudy:
    """A study's bands and curves. All the work is done here, so another thread can do it."""

    def __init__(self, study: Study) -> None:
        self.source, self.problem = study, study.problem
        promised, delivered = _figures(study)
        self._promised, self._delivered = (
            (std.mean(axis=1), mean.mean(axis=1)) for std, mean in (promised, delivered)
        )
        top = float(study.frontier.max_return().std)
        spread = study.band(_risks(promised[0, 0], max(top, self._promised[0][-1])), _LEVEL)
        self._promised_band = _polygon(spread.index, spread["low"], spread["high"])
        self._delivered_band = _delivered_band(
            delivered[0], delivered[1], max(top, self._delivered[0][-1])
        )
        self.averaged = study.average(_AVERAGED)

    def layers(self, name: str, looks: Sequence[Look]) -> Iterator[Layer]:
        """The bands are how the draws vary. Neither says where the true frontier lies."""
        share = f"average and {_LEVEL:.0%} of draws"
        for word, look, line, band, opacity in (
            ("promised", looks[0], self._promised, self._promised_band, 0.16),
            ("delivered", looks[1], self._delivered, self._delivered_band, 0.24),
        ):
            color, title = (look.color,), f"{name}: {word} ({share})"
            area = Layer(f"{word} band:{name}", band, BAND, 0, color, title, in_legend=True)
            yield replace(area, opacity=opacity, midline=look.dashes)
            yield Layer(f"{word}:{name}", line, look.dashes, 1.5, color)
        title, color, found = f"{name}: averaged portfolios", (looks[1].color,), self.averaged
        marks = Layer(f"averaged:{name}", points_of(found), "circle", 8, color, title, True)
        yield replace(marks, portfolios=found, is_hollow=True, is_behind=True)


class PlottedBacktest:
    """What each of a backtest's portfolios promised, joined to what it realised."""

    def __init__(self, test: Backtest) -> None:
        self.source, self.problem = test, test.problem
        figures = ["promised_std", "promised_mean", "std", "mean"]
        self._summary = test.summary()[figures].replace([np.inf, -np.inf], np.nan).dropna()
        self._along = [column for column in test.along_frontier if column in self._summary.index]

    def layers(self, name: str, looks: Sequence[Look]) -> Iterator[Layer]:
        table = self._summary
        pairs = [(row[0::2], row[1::2]) for row in table.to_numpy()]
        yield Layer(
            f"shortfall:{name}", broken(pairs), "solid", 0.8, (looks[1].color,), opacity=0.4
        )
        for word, prefix, look in ("promised", "promised_", looks[0]), ("realised", "", looks[1]):
            title, points = f"{name}: {word}", table[[f"{prefix}std", f"{prefix}mean"]]
            std, mean = points.loc[self._along].to_numpy().T
            line = Layer(f"{word} line:{name}", (std, mean), look.dashes, 1.5, (look.color,), title)
            yield replace(line, in_legend=True, marker=look.shape)
            yield _unweighted(f"{word}:{name}", points, look, f", {word}")
        named = table.loc[[column in _NAMES for column in table.index], ["std", "mean"]]
        yield replace(_unweighted(f"named:{name}", named, looks[1], ""), shows_names=True)


def _figures(study: Study) -> tuple[Array, Array]:
    """Promised and delivered. The axes of each are (std, mean), the positions and the draws."""
    promised, delivered = [], []
    for position in _POSITIONS.tolist():
        portfolios = study.at(position)
        promised.append(points_of(portfolios))
        delivered.append(points_of(study.problem.evaluate(portfolios.weights)))
    return np.swapaxes(promised, 0, 1), np.swapaxes(delivered, 0, 1)


def _risks(least: Array, most: float) -> Array:
    """From the risk that only the band's edge of the draws get down to, up to `most`."""
    start = np.quantile(least, _TAIL)
    return start + _ACROSS * max(most - start, 0.0)


def _delivered_band(std: Array, mean: Array, most: float) -> Points:
    """How the delivered return varies at each true risk, among the draws that get so low.

    As in `Study.band`, a draw stands at its riskiest portfolio for any greater risk.
    """
    risks, order = _risks(std.min(axis=0), most), std.argsort(axis=0)
    std, mean = (np.take_along_axis(values, order, axis=0).T for values in (std, mean))
    found = [np.interp(risks, x, y, left=np.nan) for x, y in zip(std, mean, strict=True)]
    low, high = np.nanquantile(found, [_TAIL, 1 - _TAIL], axis=0)
    return _polygon(risks, low, high)


def _polygon(std: ArrayLike, low: ArrayLike, high: ArrayLike) -> Points:
    std, mean = np.r_[std, np.flip(std)], np.r_[high, np.flip(low)]
    return std[np.isfinite(mean)], mean[np.isfinite(mean)]


def _unweighted(key: str, points: pd.DataFrame, look: Look, suffix: str) -> Layer:
    """Markers for averages over many rebalancings, which no one set of weights stands for."""
    std, mean = points.to_numpy(copy=True).T
    names = [(_NAMES.get(column) or f"Position {column:g}") + suffix for column in points.index]
    found = Portfolios(mean, std, (), None)
    return Layer(key, (std, mean), look.shape, 8, (look.color,), names=names, portfolios=found)
