"""Tells voices apart: who speaks when, and so whose each recognised word is."""
