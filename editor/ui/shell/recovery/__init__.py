"""Keeps the typist's work when Redraft or the disk fails."""
