"""Finds the guesses that drafting has owned up to. `turning.py` puts their other reading in place."""

from __future__ import annotations

from typing import NamedTuple

from editor.document.document import Document
from editor.document.edits.structure import Cell
from editor.document.remembered import Remembered
from editor.document.tokens import BREAK, HEADING, MARKED, REST, SIZE, Token, said_words
from models.text.drafted import CONTINUED, GUESS, LEFT_OUT, OTHER, WROTE

PASSAGES = ("preamble", "closing")
"""The kinds of guess that are sentences of their own."""
_MARK_NAMES = {".": "a full stop", ",": "a comma", ":": "a colon", ";": "a semicolon", "?": "a question mark"}


class Guess(NamedTuple):
    kind: str
    cells: tuple[Cell, ...]
    other: str
    """In the form of the tag `other`."""

    @property
    def tokens(self) -> list[Token]:
        return [token for _, _, token in self.cells]

    @property
    def text(self) -> str:
        """Empty where the words are left out."""
        return " ".join(token.text for token in self.tokens if token.text)

    @property
    def is_marked(self) -> bool:
        """Until it is settled or turned."""
        return any(MARKED in token.tags or LEFT_OUT in token.tags for token in self.tokens)

    @property
    def key(self) -> tuple[int, float]:
        """The same after turning."""
        return self.cells[0][0], min((word.start for word in said_words(self.tokens)), default=-1.0)

    def span(self, document: Document) -> tuple[int, int]:
        """In the running text. Words left out stand at the end of the word before them, if their paragraph has one."""
        words = [cell for cell in self.cells if cell[2].text]
        if words:
            start, last = (document.token_starts(index)[place] for index, place, _ in (words[0], words[-1]))
            return start, last + len(words[-1][2].text)
        index, place, _ = self.cells[0]
        blanks = next((token.space for _, _, token in document.tokens_before(index, place) if token.text), "")
        position = max(0, document.token_starts(index)[place] - len(blanks))
        return position, position


class Guesses:
    """Those of a document that is being edited."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._found: Remembered[Guess] = Remembered(document, self._find)

    def of_segment(self, index: int) -> list[Guess]:
        """Those that begin in it."""
        return self._found.of(index)

    def reaching(self, index: int) -> list[Guess]:
        """Also one that began earlier."""
        own = enumerate(self._document.segments[index].tokens)
        place = next((place for place, token in own if CONTINUED in token.tags), None)
        run = [] if place is None else _run(self._document, index, place)
        earlier = _guess(run) if run and run[0][0] < index else None
        return [earlier, *self.of_segment(index)] if earlier else self.of_segment(index)

    def all(self) -> list[Guess]:
        return self._found.all()

    def touching(self, start: int, stop: int) -> list[Guess]:
        """Those that a selection or the caret touches, in reading order."""
        document = self._document
        # Words left out may lie in segments that have no text, on either side.
        first = document.segment_at(start - 2) if start else 0
        last = document.segment_at(stop + 1) if stop + 1 < document.starts[-1] else len(document.segments) - 1
        found = []
        for guess in self.reaching(first) + [g for index in range(first + 1, last + 1) for g in self.of_segment(index)]:
            begin, end = guess.span(document)
            if start == stop:
                touched = begin <= start <= end + (not guess.text and document.text[end : end + 1] == " ")
            else:
                touched = (begin < stop and start < end) or stop - start == len(document.text)
            if touched:
                found.append(guess)
        return found

    def _find(self, index: int) -> tuple[list[Guess], range]:
        guesses, reached = [], (index, -1)
        for place, token in enumerate(self._document.segments[index].tokens):
            if token.tags and (index, place) > reached and (run := _run(self._document, index, place)):
                reached = run[-1][:2]
                if run[0][0] == index and (guess := _guess(run)):
                    guesses.append(guess)
        return guesses, range(index - 1, reached[0] + 2)


def in_guess(token: Token) -> bool:
    return bool(token.tags) and (CONTINUED in token.tags or token.value(GUESS) is not None)


def described(guess: Guess) -> str:
    """Such as "“250” may be “two 50”"."""
    wrote = guess.tokens[0].value(WROTE)
    if guess.text and not said_words(guess.tokens):
        return f"“{guess.text}” was not said"
    if guess.text:
        needless = f"a {guess.kind}" if guess.kind in PASSAGES else "a filler"
        return f"“{guess.text}” may be {other_in_words(guess) if guess.other else needless}"
    return f"{other_in_words(guess)} was " + (f"taken for {_in_words(wrote)}" if wrote else "left out")


def other_in_words(guess: Guess) -> str:
    """What turning it gives, such as "“two 50”" or "a new paragraph"."""
    if guess.kind != "heading" or not (guess.text and guess.other):
        return _in_words(guess.other)
    if not any(HEADING in token.tags for token in guess.tokens):
        return f"the heading {_in_words(guess.other)}"
    return f"{_in_words(guess.other)} as part of the text"


def _in_words(reading: str) -> str:
    if BREAK in reading and not any(map(str.isalpha, reading)):
        number = reading.rpartition(BREAK)[2].rstrip(".")
        return f"list entry {number}" if number else "a new paragraph"
    return _MARK_NAMES.get(reading, f"“{' '.join(reading.split())}”") if reading else "nothing"


def _run(document: Document, index: int, place: int) -> list[Cell]:
    """A guess's tokens. Fillers, and breaks that the source asks for, may stand among them."""
    first = index, place, document.segments[index].tokens[place]
    if not in_guess(first[2]):
        return []
    for cell in document.tokens_before(index, place):
        if first[2].value(GUESS) is not None or (cell[2].is_word and not in_guess(cell[2])):
            break
        if in_guess(cell[2]):
            first = cell
    cells, size = [first], first[2].value(SIZE)
    for cell in document.tokens_after(first[0], first[1] + 1):
        whole = size == str(sum(REST not in token.tags for _, _, token in cells))
        if REST in cell[2].tags or (CONTINUED in cell[2].tags and not whole):
            cells.append(cell)
        elif whole or cell[2].is_word or in_guess(cell[2]):
            break
    # What is left of a later guess may have come to stand just behind this one.
    return cells if (index, place) <= cells[-1][:2] else []


def _guess(run: list[Cell]) -> Guess | None:
    """Once an edit has cut into a guess, its other reading no longer fits. What is left out can still be put back."""
    tokens = [token for _, _, token in run]
    kind, size = tokens[0].value(GUESS), sum(REST not in token.tags for token in tokens)
    if kind is not None and tokens[0].value(SIZE) in (None, str(size)):
        return Guess(kind, tuple(run), tokens[0].value(OTHER) or "")
    if any(token.text for token in tokens):
        return None
    return Guess("word", tuple(run), " ".join(word.word for word in said_words(tokens)))
