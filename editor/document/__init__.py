"""Tokens, paragraphs, edits and structure: values and pure functions."""
