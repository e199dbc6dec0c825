"""Foot pedals: what their reports mean, and how they are read."""
