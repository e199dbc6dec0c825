"""Which of a document's words would do harm if they were wrong."""

from __future__ import annotations

from functools import lru_cache

from editor.document.document import Document
from editor.document.guesses import Guess
from editor.document.tokens import said_words
from models.text.harm import CONTEXT, harm_kinds

_kinds = lru_cache(64)(harm_kinds)


def kinds_at_stake(document: Document, index: int) -> list[str | None]:
    """For each token of a segment. A drug's dose may stand in the next one."""
    segments = document.segments
    before = segments[index - 1].words[-CONTEXT:] if index else []
    after = segments[index + 1].words[:CONTEXT] if index + 1 < len(segments) else []
    own = [token.text if token.is_word else "" for token in segments[index].tokens]
    return _kinds((*before, *own, *after))[len(before) :][: len(own)]


def is_weighty(guess: Guess) -> bool:
    """Whether either of its readings has such a word."""
    readings = guess.text.split(), guess.other.split(), [word.word for word in said_words(guess.tokens)]
    return any(kind for words in readings for kind in harm_kinds(words))
