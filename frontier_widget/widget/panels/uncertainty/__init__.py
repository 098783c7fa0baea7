"""The panels of the tab "How sure is this?"."""
