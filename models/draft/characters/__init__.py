"""Correction by characters, for text that is written without spaces (Kaki, Sumita and Iida 1998)."""
