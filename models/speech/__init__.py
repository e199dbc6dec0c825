"""Speech recognition: from samples to word lattices."""
