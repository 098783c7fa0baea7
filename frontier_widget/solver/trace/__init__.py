"""The parametric active-set trace, from a market and its limits to the whole frontier."""

from .whole import is_feasible, trace_frontier

__all__ = ["is_feasible", "trace_frontier"]
