"""What the frontier is made from: the sample, and the assumptions laid over its estimates."""
