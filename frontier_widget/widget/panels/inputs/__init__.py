"""The panels of the tab Data."""
