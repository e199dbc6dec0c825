"""Turns recognised words into a formatted draft, by a profile learned from finished documents."""
