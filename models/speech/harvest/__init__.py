"""Finds the reliable frames of a recording from its finished document (Mathias et al., 2005)."""
