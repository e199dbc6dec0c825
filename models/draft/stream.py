"""What goes into drafting and what comes out."""

from typing import NamedTuple

from models.text.drafted import Drafted

__all__ = ["Drafted", "Heard"]


class Heard(NamedTuple):
    """A recogniser's word or its label for a sound. Some recognisers add case and punctuation."""

    word: str
    start: float | None = None
    """Seconds."""
    end: float | None = None
    confidence: float = 1.0
