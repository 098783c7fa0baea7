"""The parametric active-set trace, from a market and its limits to the whole frontier."""

from .whole import trace_frontier

__all__ = ["trace_frontier"]
