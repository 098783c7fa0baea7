"""The parts of a matplotlib figure: its artists, axes, legend and fonts."""
