"""Recognising in the background, and the rules of folders."""
