"""Expected returns and covariances from a history or from views, one estimator a file."""

from .black_litterman import View, black_litterman
from .equilibrium import implied_returns
from .estimate import estimate

__all__ = ["View", "black_litterman", "estimate", "implied_returns"]
