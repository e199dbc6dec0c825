"""Readers of other programs' abbreviation lists. Each yields an Entry, or what a passed-over entry has."""
