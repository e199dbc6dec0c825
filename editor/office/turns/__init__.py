"""Splitting a sitting into turns, and joining them again."""
