"""Standard texts with fields to fill in: `[[side]]` asks for typing, `[[left|right]]` offers choices."""

from __future__ import annotations

import re
from importlib.resources import files
from typing import NamedTuple

FIELD = re.compile(r"\[\[([^\[\]\n]{1,500})\]\]")
"""An unfilled field. Group 1 is what stands between the brackets."""


class Template(NamedTuple):
    name: str
    abbreviation: str
    """May be empty."""
    text: str


def field_choices(field: re.Match[str]) -> list[str]:
    """Empty for a field that is to be typed over. An empty choice leaves the field out."""
    return [choice.strip() for choice in field[1].split("|")] if "|" in field[1] else []


def next_field(text: str, position: int) -> re.Match[str] | None:
    """The first field that ends after a position, or else the first of all."""
    return next((field for field in FIELD.finditer(text) if field.end() > position), None) or FIELD.search(text)


def starter_templates() -> list[Template]:
    """Each shipped file holds a name, an abbreviation, an empty line and the text."""
    starters = []
    for path in (files("resources") / "templates").iterdir():
        if path.name.endswith(".txt"):
            name, abbreviation, _, text = path.read_text(encoding="utf-8").split("\n", 3)
            starters.append(Template(name, abbreviation, text.rstrip()))
    return sorted(starters)
