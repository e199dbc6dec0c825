"""Measures of how right a text is."""
