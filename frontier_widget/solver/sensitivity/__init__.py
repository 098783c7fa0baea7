"""Why a portfolio is what it is: the prices of its limits, and what they cost."""

from .explanation import Explanation, Relaxations

__all__ = ["Explanation", "Relaxations"]
