"""What follows from a fix: the search, the candidates, their ranking and the memory."""
