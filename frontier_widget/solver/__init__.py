"""Markowitz problems, and the parametric trace that solves them."""

from . import classic
from .branching import StopSearch
from .constraints import Constraint
from .covariance import FactorCovariance
from .problem import Problem, solve
from .sensitivity import Explanation
from .verification import Verification

__all__ = [
    "Constraint",
    "Explanation",
    "FactorCovariance",
    "Problem",
    "StopSearch",
    "Verification",
    "classic",
    "solve",
]
