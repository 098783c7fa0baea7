"""The parametric active-set trace, from a scaled programme to the corners of its frontier."""
