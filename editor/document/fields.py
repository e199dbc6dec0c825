"""Standard texts with fields to fill in: `[[side]]` asks for typing, `[[left|right]]` offers choices."""

from __future__ import annotations

import re

FIELD = re.compile(r"\[\[([^\[\]\n]{1,500})\]\]")
"""An unfilled field. Group 1 is what stands between the brackets."""


def field_choices(field: re.Match[str]) -> list[str]:
    """Empty for a field that is to be typed over. An empty choice leaves the field out."""
    return [choice.strip() for choice in field[1].split("|")] if "|" in field[1] else []


def next_field(text: str, position: int) -> re.Match[str] | None:
    """The first field that ends after a position, or else the first of all."""
    return next((field for field in FIELD.finditer(text) if field.end() > position), None) or FIELD.search(text)
