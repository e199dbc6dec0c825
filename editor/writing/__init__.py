"""Aids to writing that need no window: abbreviations, templates, spelling and searching."""
