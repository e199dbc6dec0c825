"""A word of a formatted draft."""

from typing import NamedTuple


class Drafted(NamedTuple):
    """A written word with its punctuation and no blanks, or "\\n" at the start of every paragraph but the first."""

    text: str
    start: int
    stop: int
    """It stands for the heard words from `start` to `stop`, possibly none.

    Spans never overlap or go back. Heard words in no span were left out: preambles, fillers, and spoken commands
    such as "period", whose mark is on the word before.
    """
    tags: tuple[str, ...] = ()
    """On a word: `heading`; `marked` where a number, unit, negation or side differs in meaning from what was heard.

    On a break: `item` for an entry of a numbered list, whose number is not among the words, with `number=N` where
    that is not the one after the entry before (or 1). A first paragraph that is an item has a break too.
    """
