"""Many frontiers at once: how far one can be trusted, by resampling and by walking forward."""

from .backtesting import backtest
from .requirements import NOT_IN_BACKTESTS
from .resampling import resample
from .study import Study
from .track_record import Backtest

__all__ = ["NOT_IN_BACKTESTS", "Backtest", "Study", "backtest", "resample"]
