"""Spoken commands, such as "period" and "new paragraph", told apart from the same words meant as words."""
