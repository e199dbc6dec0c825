"""Counts in the window: of the open job, and by typist and period."""
