"""The parts that the toolbar and the panels are built from."""
