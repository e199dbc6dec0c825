"""Whisper: its models, its decoding and its lattices."""
