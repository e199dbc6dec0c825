"""Splitting a sitting, working in one of its turns, and joining them."""
