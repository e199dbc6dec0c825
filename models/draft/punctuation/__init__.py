"""Restores punctuation and case to spoken words."""
