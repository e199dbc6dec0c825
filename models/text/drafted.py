"""A word of a formatted draft, and the tags with which drafting owns up to a guess."""

from typing import NamedTuple

MARKED = "marked"
"""On each written word of a guess."""
LEFT_OUT = "left-out"
"""On each word with no text that stands for a heard word left out on a guess."""
GUESS = "guess"
"""`guess=KIND` is on a guess's first word. KIND is `number`, `word`, `mark`, `heading`, `preamble` or `closing`."""
CONTINUED = "continued"
"""On the rest of its words, which follow at once."""
OTHER = "other"
"""`other=TEXT`, beside `guess`, is the other reading of all its words, without the marks at their edges.

A mark alone belongs on the word before. "\\n" starts a paragraph, and "\\n2." an entry of a list. No text at all leaves
the words out. A heading's other reading runs on in the paragraph before it.
"""
WROTE = "wrote"
"""`wrote=TEXT`, on a command that was obeyed on a guess: its mark on the word before, or the break after it."""
DETAILS = ("patient", "patient_id", "birth_date", "author")
"""`patient=Ann Wu` and the like are on the first word of a preamble that names them. A date is 1961-01-31."""


class Drafted(NamedTuple):
    """A written word with its punctuation and no blanks, or "\\n" at the start of every paragraph but the first."""

    text: str
    """Empty only for a word that is `LEFT_OUT`."""
    start: int
    stop: int
    """It stands for the heard words from `start` to `stop`, possibly none.

    Spans never overlap or go back. Heard words in no span were left out for certain: fillers, and spoken commands
    such as "period", whose mark is on the word before.
    """
    tags: tuple[str, ...] = ()
    """On a word: `heading`, and those above.

    On a break: `item` for an entry of a numbered list, whose number is not among the words, with `number=N` where
    that is not the one after the entry before (or 1). A first paragraph that is an item has a break too.
    """
