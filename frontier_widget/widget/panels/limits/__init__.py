"""The Limits panel: sliders for the limits in force, and forms to add others."""

from .limits_panel import LimitsPanel

__all__ = ["LimitsPanel"]
