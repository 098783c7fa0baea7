"""Expected returns and covariances from a history of returns, one estimator a file."""

from .estimate import estimate

__all__ = ["estimate"]
