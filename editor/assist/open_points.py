"""What must be looked at before a document is finished."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from editor.clock import short_time
from editor.document.document import Changes, Document
from editor.document.fields import FIELD
from editor.document.guesses import Guess, Guesses, described, in_guess
from editor.document.navigation import DOUBTFUL_BELOW
from editor.document.played import Played, Stretch
from editor.document.remembered import Remembered
from editor.document.structure import Cell, retagged
from editor.document.tokens import CHECKED, INAUDIBLE, MARKED, QUERY, REST, Segment, Token, said_words
from models.text.drafted import LEFT_OUT
from models.text.sensitive import is_drug, sensitive_kind
from models.text.words import bare

FLAGS = ("inaudible", "query", "field")
"""The kinds of point that listening does not close."""
_NAMES = {
    "inaudible": ("inaudible passage", "inaudible passages"),
    "query": ("query", "queries"),
    "field": ("unfilled field", "unfilled fields"),
    "guess": ("guess to check", "guesses to check"),
}


class Point(NamedTuple):
    kind: str
    """One of `FLAGS`, `guess`, `word`, or the kind of a sensitive word."""
    cells: tuple[Cell, ...]
    note: str = ""
    guess: Guess | None = None

    @property
    def segment(self) -> int:
        return self.cells[0][0]

    @property
    def place(self) -> int:
        return self.cells[0][1]

    def span(self, document: Document) -> tuple[int, int]:
        if self.guess:
            return self.guess.span(document)
        start = max(0, document.token_starts(self.segment)[self.place])
        return start, start + len(self.cells[0][2].text)


class OpenPoints:
    """A word is closed only by what is done to that word: hearing it, retyping it, or a key that settles it."""

    def __init__(self, document: Document, played: Played, draft_of: Callable[[int], Segment]) -> None:
        self._document, self._played, self._draft_of = document, played, draft_of
        self.guesses = Guesses(document)
        self._unplayed: Remembered[Point] = Remembered(document, self._find)

    @cached_property
    def lacks_confidences(self) -> bool:
        """Then nothing vouches for any word, and all count as doubtful."""
        tokens = (token for segment in self._document.segments for token in segment.tokens)
        return all(word.confidence == 1 for token in tokens for word in token.spoken)

    def of_segment(self, index: int) -> list[Point]:
        return [point for point in self._unplayed.of(index) if not self._is_heard(point)]

    def all(self) -> list[Point]:
        return [point for point in self._unplayed.all() if not self._is_heard(point)]

    def is_open(self, guess: Guess) -> bool:
        return any(point.guess == guess for point in self.of_segment(guess.cells[0][0]))

    def _is_heard(self, point: Point) -> bool:
        # "two 50" and "250" sound alike, so the typist must have had the spelling before them.
        played = self._played.watched if point.guess else self._played.heard
        words = said_words(token for _, _, token in point.cells)
        if point.guess and not words:  # A heading that nobody said is judged by the word after it.
            words = said_words(self._document.segments[point.segment].tokens[point.place :])[:1]
        recording = self._document.recording_of(point.segment, point.cells[0][2])
        return point.kind not in FLAGS and bool(words) and played.cover(recording, words)

    def _find(self, index: int) -> tuple[list[Point], range]:
        """The points that are open until they are played."""
        segments = self._document.segments
        guesses = [guess for guess in self.guesses.reaching(index) if guess.is_marked]
        guessed = {cell[:2] for guess in guesses for cell in guess.cells}
        points = [
            Point("guess", guess.cells, described(guess), guess)
            for guess in guesses
            if guess.cells[0][0] == index and not all(segments[at].confirmed for at, _, _ in guess.cells)
        ]
        points += (point for point in self._of_words(index) if point.kind in FLAGS or point.cells[0][:2] not in guessed)
        reached = [index, *(at for at, _ in guessed), *(point.cells[-1][0] for point in points)]
        return sorted(points, key=lambda point: point.place), range(min(reached) - 1, max(reached) + 2)

    def _of_words(self, index: int) -> Iterator[Point]:
        segment = self._document.segments[index]
        offset, fields = 0, [match.start() for match in FIELD.finditer(segment.text)]
        for place, token in enumerate(segment.tokens):
            start, offset = offset, offset + len(token.text) + len(token.space)
            cells: tuple[Cell, ...] = ((index, place, token),)
            if token.tags and (query := token.value(QUERY)) is not None:
                yield Point("query", cells, query)
            elif fields and any(start <= field < offset for field in fields):
                yield Point("field", cells)
            elif CHECKED in token.tags or not (token.is_word or LEFT_OUT in token.tags):
                continue
            elif token.text[:1] in ("[", "<") and bare(token.text) in (INAUDIBLE, "<unk>"):
                yield Point("inaudible", cells)
            elif not segment.confirmed:
                if place == len(segment.tokens) - 1:
                    later = self._document.tokens_after(index + 1, 0)
                    cells += tuple(takewhile(lambda cell: REST in cell[2].tags, later))
                yield from self._of_word(cells)

    def _of_word(self, cells: tuple[Cell, ...]) -> Iterator[Point]:
        index, _, token = cells[0]
        if token.touched and not in_guess(token):
            # A new capital, or a proposal that spans it, touches a word that nobody has looked at.
            draft = self._draft_of(self._document.home_of(index, token))
            drafted = (one for one in draft.tokens if not one.touched and _is_same(one, token))
            token = next(drafted, Token(""))
        if MARKED in token.tags or LEFT_OUT in token.tags:
            yield Point(_kind(token.text) or "word", cells, "may differ from what was said")
        elif token.text and self._is_doubtful(cells) and (kind := _kind(token.text)):
            yield Point(kind, cells)

    def _is_doubtful(self, cells: Iterable[Cell]) -> bool:
        confidences = (word.confidence for _, _, token in cells for word in token.said)
        return self.lacks_confidences or any(confidence < DOUBTFUL_BELOW for confidence in confidences)


def settled(document: Document, points: Iterable[Point]) -> Changes:
    def settle(token: Token) -> Token:
        return token.with_value(QUERY, None).with_value(MARKED, None).with_value(LEFT_OUT, None).with_value(CHECKED, "")

    return retagged(document, (cell for point in points for cell in point.cells), settle)


def in_words(points: Iterable[Point]) -> str:
    """Such as "2 queries, 1 number to check"."""
    counts = Counter(point.kind for point in points)
    names = {kind: _NAMES.get(kind, (f"{kind} to check", f"{kind}s to check")) for kind in counts}
    return ", ".join(f"{count} {names[kind][count > 1]}" for kind, count in counts.items())


def unheard_in_words(passages: Iterable[Stretch]) -> str:
    """Such as "1:05 of speech was never heard". Empty if there is none."""
    lengths = [passage.end - passage.start for passage in passages]
    return f"{short_time(max(1, round(sum(lengths))))} of speech was never heard" if lengths else ""


def _kind(word: str) -> str | None:
    return sensitive_kind(word) or ("drug" if is_drug(word) else None)


def _is_same(drafted: Token, token: Token) -> bool:
    """A fix may shift the times of the words around it a little."""
    was, now = ((bare(one.text), [word.confidence for word in one.said]) for one in (drafted, token))
    if was != now or not token.said:
        return False
    return drafted.spoken[0].start < token.said[-1].end and token.said[0].start < drafted.spoken[-1].end
