"""What a figure shows: layers, ranges, ticks, names and colours. It draws nothing itself."""
