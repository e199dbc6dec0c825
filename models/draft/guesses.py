"""What the stages of drafting tell the check about what they did."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple


class Guess(NamedTuple):
    start: int
    stop: int
    """The heard words that it is about."""
    kind: str
    other: str | None = None
    """The other reading, as `Drafted` describes it. None for the words as they were said."""
    tags: tuple[str, ...] = ()


class Claims(NamedTuple):
    obeyed: Set[int]
    """The heard words that were taken for commands."""
    guesses: Sequence[Guess]
    habits: Mapping[str, tuple[str, ...]]
    """The words that the house's typists always leave out, or always write in one other way."""
    punctuated: bool
    medical: bool = False
