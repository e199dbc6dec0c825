"""Proposals, alternatives, completion and open points in the window."""
