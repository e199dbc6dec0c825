"""Readers that turn a recogniser's output into a `Source`."""
