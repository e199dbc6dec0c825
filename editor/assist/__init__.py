"""Proposals in written form, what a job learns, and its open points."""
