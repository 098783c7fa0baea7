"""What the draws of a resampling promise, and what they deliver."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Array, Indices, frozen
from ..checks import floats, number, whole_number
from ..data.notes import Notes
from ..errors import InputError
from ..frontier import Frontier, Portfolios
from ..solver import Problem
from ..wording import brief, counted
from .batches import Batch
from .histories import Bootstrap, Normal
from .requirements import positions_of
from .traces import OnDemand, Traces

_MOST_POSITIONS = 10_000
_BAND_POINTS = 40
_SUMMARY = ("mean", "std", "promised_mean", "promised_std", "delivered_mean", "delivered_std")


class Study:
    """The frontiers of many draws. Get one from `resample`.

    A *position* is a fraction of a frontier's own range of returns: 0 is minimum variance, and 1
    the top or the cut. A draw *promises* what its own estimate says of its portfolio, and
    *delivers* what the original estimate says of it.

    Attributes
    ----------
    problem : Problem
        The original, which stands for the truth.
    frontier : Frontier
        The original's.
    draws, periods, seed : int
    method : {"bootstrap", "normal"}
    kind : {"total", "active"}
        "active" if the figures are against a benchmark.
    failures : dict
        For each draw without a frontier, the reason. No figure counts these draws.
    notes, warnings : tuple of str
        What was done, and those of these sentences that may call for action.
    """

    def __init__(self, traces: Traces, notes: Notes) -> None:
        self._traces, histories = traces, traces.tracer.histories
        assert isinstance(histories, Bootstrap | Normal)
        self.problem, self.frontier = histories.problem, traces.tracer.like
        self.draws, self.periods, self.seed = histories.count, histories.periods, histories.seed
        self.method = "bootstrap" if isinstance(histories, Bootstrap) else "normal"
        self.kind = self.frontier.kind
        self.failures = {draw: str(error) for draw, error in traces.failures.items()}
        self.notes, self.warnings = notes.sentences, notes.warnings

    @property
    def solved(self) -> Indices:
        """The numbers of the draws that have a frontier: those behind the rows of `at`."""
        return self._traces.solved

    @property
    def problems(self) -> Sequence[Problem]:
        """Each draw's problem, made when it is asked for."""
        return OnDemand(self._traces.tracer.histories.problem_of, self.draws)

    @property
    def frontiers(self) -> Sequence[Frontier]:
        """Each draw's exact frontier, made when it is asked for. One without raises its error."""
        return OnDemand(self._traces.frontier, self.draws)

    def at(self, position: float) -> Portfolios:
        """Each draw's portfolio at one position, with the return and risk that it promises.

        Parameters
        ----------
        position : float
            From 0 to 1.

        Returns
        -------
        Portfolios
            One for each draw in `solved`.
        """
        position = positions_of(number(position, "position"), "position").item()
        mean, std = self._traces.gathered(lambda batch: _promised(batch, position)).T.copy()
        found: list[Array] = []

        def weigh(rows: Indices) -> Array:
            if not found:
                found.append(self._traces.gathered(lambda batch: _weights(batch, position), True))
            return found[0][rows]

        return Portfolios(mean, std, self.frontier.assets, weigh, self.frontier.labels)

    def delivered(self, position: float) -> Portfolios:
        """The portfolios of `at`, with their return and risk if the original is the truth.

        Parameters
        ----------
        position : float
            From 0 to 1.

        Returns
        -------
        Portfolios
        """
        return self.problem.evaluate(self.at(position).weights)

    def position_of(self, mean: float) -> float:
        """The position at which the original frontier has this return.

        Parameters
        ----------
        mean : float
            A return beyond either end counts as that end.

        Returns
        -------
        float
        """
        bottom, top = self.frontier.min_variance().mean, self.frontier.max_return().mean
        rise = min(max(number(mean, "mean"), bottom), top) - bottom
        return float(rise / (top - bottom)) if rise else 0.0

    def summary(self, positions: int | ArrayLike = 11) -> pd.DataFrame:
        """Promise against delivery along the frontier, on average over the draws.

        Parameters
        ----------
        positions : int or list of float
            So many even positions from 0 to 1, or the positions themselves.

        Returns
        -------
        DataFrame
            By position: the original frontier's mean and std, then promised_mean, promised_std,
            delivered_mean and delivered_std.
        """
        is_count = isinstance(positions, int | np.integer)
        wanted = _even(positions, "positions") if is_count else positions_of(positions, "positions")
        sums = np.zeros((len(wanted), 4))
        for batch in self._traces.each(needs_weights=True):
            for row, position in zip(sums, wanted, strict=True):
                delivered = self.problem.evaluate(_weights(batch, position))
                row[:2] += _promised(batch, position).sum(axis=0)
                row[2:] += delivered.mean.sum(), delivered.std.sum()
        bottom, top = self.frontier.min_variance().mean, self.frontier.max_return().mean
        original = self.frontier.at(mean=bottom + wanted * (top - bottom))
        table = np.column_stack([original.mean, original.std, sums / len(self.solved)])
        return pd.DataFrame(table, pd.Index(wanted, name="position"), list(_SUMMARY))

    def band(self, stds: ArrayLike | None = None, level: float = 0.9) -> pd.DataFrame:
        """How the return that the draws promise at a given risk varies.

        This is no confidence interval for the true frontier: optimising flatters every draw, so
        the band lies too high.

        Parameters
        ----------
        stds : float or list of float, optional
            The risks. By default 40, spread over the original frontier's. A draw is followed past
            its cut, and promises its top at any greater risk than its own.
        level : float
            The share of the draws that lie between low and high.

        Returns
        -------
        DataFrame
            By std: low, median and high. One is NaN if it falls among the draws that cannot get
            their risk so low.
        """
        if stds is None:
            ends = self.frontier.min_variance().std, self.frontier.max_return().std
            stds = np.unique(np.linspace(*ends, _BAND_POINTS))
        risks = np.atleast_1d(floats(stds, "stds"))
        if risks.ndim != 1 or not len(risks) or not (np.isfinite(risks) & (risks >= 0)).all():
            raise InputError(f"stds must be a list of risks, each 0 or more, not {brief(stds)}.")

        def promises(batch: Batch) -> Array:
            assert batch.bundle is not None
            return batch.bundle.means_at_std(risks)

        return _spread(self._traces.gathered(promises), level, pd.Index(risks, name="std"))

    def weight_ranges(self, position: float, level: float = 0.9) -> pd.DataFrame:
        """How each asset's weight at one position varies among the draws.

        Parameters
        ----------
        position : float
            From 0 to 1.
        level : float
            The share of the draws that lie between low and high.

        Returns
        -------
        DataFrame
            By asset: low, median and high.
        """
        assets = pd.Index(list(self.frontier.labels or self.frontier.assets))
        return _spread(self.at(position).weights, level, assets)

    def average(self, num_dots: int = 30) -> Portfolios:
        """Michaud's resampled portfolios: the draws' mean weights at each position.

        Parameters
        ----------
        num_dots : int
            The number of positions, evenly spaced from 0 to 1.

        Returns
        -------
        Portfolios
            Valued under the original, so none lies above its frontier.
        """
        positions = _even(num_dots, "num_dots")
        sums = np.zeros((len(positions), len(self.problem.assets)))
        for batch in self._traces.each(needs_weights=True):
            sums += [_weights(batch, position).sum(axis=0) for position in positions]
        return self.problem.evaluate(sums / len(self.solved))

    def __len__(self) -> int:
        return self.draws

    def __repr__(self) -> str:
        failed = f", {len(self.failures):,} without a frontier" if self.failures else ""
        return (
            f"<Study: {counted(self.draws, f'{self.method} draw')} of {self.periods:,} periods, "
            f"{counted(len(self.problem.assets), 'asset')}{failed}>"
        )


def _promised(batch: Batch, position: float) -> Array:
    assert batch.bundle is not None
    curve, places = batch.bundle.curve, batch.places(position)
    return np.column_stack([curve.mean(*places), curve.std(*places)])


def _weights(batch: Batch, position: float) -> Array:
    assert batch.bundle is not None
    return batch.bundle.weights(*batch.places(position))


def _even(count: object, name: str) -> Array:
    count = whole_number(count, name, 2, _MOST_POSITIONS)
    return frozen(np.arange(count) / (count - 1))


def _spread(values: Array, level: float, index: pd.Index) -> pd.DataFrame:
    """The quantiles of each column, as NumPy interpolates them, and NaN next to minus infinity."""
    if not 0 < (level := number(level, "level")) <= 1:
        raise InputError(f"level is a share between 0 and 1, such as 0.9, not {level:g}.")
    ordered = np.sort(values, axis=0)
    ordered[np.isinf(ordered)] = np.nan
    ranks = (len(values) - 1) * np.array([1 - level, 1, 1 + level]) / 2
    below, above = ordered[np.floor(ranks).astype(int)], ordered[np.ceil(ranks).astype(int)]
    quantiles = below + (ranks % 1)[:, None] * (above - below)
    return pd.DataFrame(quantiles.T, index, ["low", "median", "high"])
