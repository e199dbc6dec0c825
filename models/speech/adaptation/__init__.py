"""Adapts the embedded recogniser to one speaker, from partly reliable transcripts."""
