"""Frontiers under `max_assets` and `min_weight`, by branch and bound over whole frontiers."""

from .obstacles import require_possible
from .piece_checks import verify_pieces
from .supervision import StopSearch, search

__all__ = ["StopSearch", "require_possible", "search", "verify_pieces"]
