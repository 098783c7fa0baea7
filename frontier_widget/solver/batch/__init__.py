"""Many small frontiers at once: traced in lockstep, checked, and kept in a few long arrays."""

from .bundle import Bundle
from .lockstep import suits, trace_batch

__all__ = ["Bundle", "suits", "trace_batch"]
