"""The portfolios that a backtest chooses in each window, and what they promise."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from ..arrays import Array
from ..checks import number, one_of
from ..errors import FrontierError, InputError
from ..wording import listed
from .batches import Batch, Tracer
from .requirements import positions_of
from .traces import allowance
from .workers import Tick

_Name: TypeAlias = Literal["min_variance", "max_sharpe", "equal_weight"]
Column: TypeAlias = _Name | float

_DEFAULT = (*get_args(_Name), *(tenth / 10 for tenth in range(1, 10)))


def columns_of(portfolios: Iterable[Column] | Column | None) -> tuple[Column, ...]:
    """The names and positions that `portfolios` lists, checked."""
    if portfolios is None:
        return _DEFAULT
    is_list = isinstance(portfolios, Iterable) and not isinstance(portfolios, str)
    columns = tuple(
        one_of(*get_args(_Name))(entry, "A name in portfolios")
        if isinstance(entry, str)
        else positions_of(number(entry, "A position in portfolios"), "one in portfolios").item()
        for entry in (portfolios if is_list else [portfolios])  # type: ignore[union-attr]
    )
    if not columns or len(set(columns)) < len(columns):
        raise InputError(
            f"portfolios must list each once, and at least one, not [{listed(columns)}]."
        )
    return columns


def position_of(column: Column) -> float | None:
    """None for the portfolios that have no fixed position."""
    return {"min_variance": 0.0}.get(column) if isinstance(column, str) else column


@dataclass(frozen=True, eq=False)
class Choices:
    """Each array has a row a window and then a row a portfolio, NaN where there is no answer."""

    batch: Batch
    weights: Array
    promised: Array  # the mean and the std
    failures: dict[tuple[int, Column], str]


@dataclass(frozen=True, eq=False)
class Chooser:
    """All that a worker needs to choose."""

    tracer: Tracer
    columns: tuple[Column, ...]
    risk_free: float
    equal_weights: Array  # a row a window

    def __call__(self, numbers: range, tick: Tick | None) -> Choices:
        equal, assets = self.equal_weights[numbers.start : numbers.stop], self.tracer.like.assets
        batch = self.tracer.trace(numbers, tick, equal)
        weights = np.full((len(numbers), len(self.columns), len(assets)), np.nan)
        promised = np.full((len(numbers), len(self.columns), 2), np.nan)
        choices = Choices(batch.within(allowance(self.tracer)), weights, promised, {})
        bundle, rows = batch.bundle, batch.solved - numbers.start
        for j, column in enumerate(self.columns):
            if column == "equal_weight":
                weights[:, j], promised[:, j] = equal, batch.valued
                continue
            choices.failures.update({(k, column): str(e) for k, e in batch.failures.items()})
            if bundle is None:
                continue
            if (position := position_of(column)) is None:
                places, is_plain = bundle.tangencies(self.risk_free)
            else:
                places, is_plain = batch.places(position), np.ones(len(bundle), bool)
            weights[rows, j] = bundle.weights(*places)
            promised[rows, j] = np.transpose(
                [bundle.curve.mean(*places), bundle.curve.std(*places)]
            )
            for window in batch.solved[~is_plain].tolist():
                row = window - numbers.start
                try:
                    best = self.tracer.frontier(batch, window).max_sharpe(self.risk_free)
                    weights[row, j], promised[row, j] = best.weights, (best.mean, best.std)
                except FrontierError as error:
                    weights[row, j] = promised[row, j] = np.nan
                    choices.failures[window, column] = str(error)
        return choices
