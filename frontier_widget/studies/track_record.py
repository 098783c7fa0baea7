"""What a backtest's portfolios promised, held and earned."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..data.estimation.deviations import RETURN_ROUNDING
from ..data.history.frequency import span
from ..data.notes import Notes
from ..data.sample import Sample
from ..frontier import Frontier
from ..solver import Problem
from ..wording import counted
from .choices import Column, position_of
from .histories import Windows
from .ledger import Ledger
from .traces import ByDate, Traces

_SUMMARY = ("promised_mean", "promised_std", "mean", "std", "sharpe", "turnover", "max_drawdown")


@dataclass(frozen=True, eq=False)
class Findings:
    """The plain results of walking forward."""

    traces: Traces
    ledger: Ledger
    promised: Array
    failures: dict[tuple[Hashable, Column], str]
    columns: tuple[Column, ...]
    ends: pd.Index  # of the windows
    periods: pd.Index  # out of sample


class Backtest:
    """Portfolios along the frontier, walked forward. Get one from `backtest`.

    Attributes
    ----------
    returns : DataFrame
        Out of sample and after costs: a row a period, a column a portfolio.
    wealth : DataFrame
        What 1 grows to, from the end of the first window.
    weights : dict of DataFrame
        For each portfolio, a row a rebalancing, dated at the end of its window.
    turnover : DataFrame
        What each rebalancing trades, as a share of wealth. The first buys the whole portfolio.
    sample : Sample
    problem : Problem
        That of the whole sample, under the same limits.
    window, step, cost, risk_free
        As they were given.
    kind : {"total", "active"}
        "active" if the frontiers and the summary are against a benchmark.
    failures : dict
        For each (date, portfolio) without an answer, the reason.
    notes, warnings : tuple of str
        What was done, and those of these sentences that may call for action.
    """

    def __init__(
        self, sample: Sample, findings: Findings, cost: float, risk_free: float, notes: Notes
    ) -> None:
        windows, ledger = findings.traces.tracer.histories, findings.ledger
        assert isinstance(windows, Windows)
        self._findings, self._windows = findings, windows
        self.sample, self.problem, self.kind = (
            sample,
            windows.problem,
            findings.traces.tracer.like.kind,
        )
        self.window, self.step = windows.periods, windows.step
        self.cost, self.risk_free = cost, risk_free
        self.failures, self.notes, self.warnings = (
            findings.failures,
            notes.sentences,
            notes.warnings,
        )

        columns, assets = pd.Index(findings.columns, dtype=object), sample.mean.index
        self.returns = pd.DataFrame(ledger.returns, findings.periods, columns, copy=True)
        self.turnover = pd.DataFrame(ledger.traded, findings.ends, columns, copy=True)
        self.wealth = pd.DataFrame(
            self._wealth(), findings.ends[:1].append(findings.periods), columns
        )
        self.weights = {
            column: pd.DataFrame(ledger.weights[:, j], findings.ends, assets, copy=False)
            for j, column in enumerate(findings.columns)
        }

    @property
    def frontiers(self) -> Mapping[Hashable, Frontier]:
        """The frontier of each window that has one, by the date of its end."""
        traces = self._findings.traces
        return ByDate(traces.frontier, self._findings.ends, traces.solved)

    @property
    def problems(self) -> Mapping[Hashable, Problem]:
        """Each window's problem, by the date of its end."""
        return ByDate(self._windows.problem_of, self._findings.ends, np.arange(self._windows.count))

    @property
    def along_frontier(self) -> list[Column]:
        """The portfolios that have a fixed position on the frontier, from the bottom up."""
        positions = {column: position_of(column) for column in self._findings.columns}
        placed = {column: at for column, at in positions.items() if at is not None}
        return sorted(placed, key=placed.__getitem__)

    def summary(self) -> pd.DataFrame:
        """What each portfolio promised and what it did, annualised as the sample is.

        Returns
        -------
        DataFrame
            A row a portfolio. promised_mean and promised_std average what the windows said.
            mean, std and sharpe are out of sample. turnover is what was traded in a year, the
            first purchase aside, and max_drawdown the greatest fall of wealth from a peak.
        """
        findings, per_year, wealth = self._findings, self.sample.periods_per_year, self._wealth()
        ledger, benchmark = findings.ledger, self.problem.benchmark
        is_alive = np.arange(len(findings.periods))[:, None] < ledger.lives
        returns = pd.DataFrame(ledger.returns).where(is_alive)
        if benchmark is not None:
            returns = returns.sub(self._benchmark_returns(benchmark), axis=0)
        mean, std = per_year * returns.mean(), per_year**0.5 * returns.std()
        # Rounding must not give cash, or the benchmark itself, a Sharpe ratio.
        std = std.mask(returns.std() <= RETURN_ROUNDING, 0.0)
        excess = mean - self.risk_free
        excess = excess.mask((std == 0) & (excess.abs() <= per_year * RETURN_ROUNDING), 0.0)
        is_trading = is_alive[:: self.step]
        traded = pd.DataFrame(ledger.traded).where(is_trading)[1:].mean().fillna(0.0)
        table = [
            *(pd.DataFrame(findings.promised[..., k]).where(is_trading).mean() for k in (0, 1)),
            mean,
            std,
            excess / std,
            traded * per_year / self.step,
            (1 - wealth / np.maximum.accumulate(wealth)).max(axis=0),
        ]
        index = pd.Index(findings.columns, dtype=object, name="portfolio")
        return pd.DataFrame(np.column_stack(table), index, list(_SUMMARY))

    def _wealth(self) -> Array:
        return np.pad(
            self._findings.ledger.returns + 1, ((1, 0), (0, 0)), constant_values=1
        ).cumprod(0)

    def _benchmark_returns(self, benchmark: Array) -> Array:
        """It is rebalanced when the portfolios are, at no cost."""
        targets = np.tile(benchmark, (self._windows.count, 1, 1))
        held = np.nan_to_num(self._windows.table[self.window :])
        return Ledger.of(targets, held, self.step, 0.0, None).returns[:, 0]

    def __repr__(self) -> str:
        findings = self._findings
        return (
            f"<Backtest: {counted(len(findings.columns), 'portfolio')}, "
            f"{counted(len(findings.ends), 'window')} of {self.window:,} periods, "
            f"returns {span(findings.periods)}>"
        )
