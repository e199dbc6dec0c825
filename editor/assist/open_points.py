"""What must be looked at before a document is finished."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import takewhile
from typing import NamedTuple

from editor.assist.snapshot import hypothesis_of
from editor.clock import short_time
from editor.document.document import Changes, Document
from editor.document.edits.structure import Cell, retagged
from editor.document.fields import FIELD
from editor.document.guesses import Guess, Guesses, described, in_guess
from editor.document.navigation import DOUBTFUL_BELOW
from editor.document.played import Played, Stretch
from editor.document.remembered import Remembered
from editor.document.stakes import is_weighty, kinds_at_stake
from editor.document.tokens import CHECKED, INAUDIBLE, MARKED, QUERY, REST, Segment, Token, said_words, spoken_starts
from models.rescoring.hypothesis import Change, Refusal
from models.text.drafted import LEFT_OUT
from models.text.scripts import join_words
from models.text.words import bare

FLAGS = ("inaudible", "query", "field")
"""The kinds of point that listening does not close."""
_NAMES = {
    "inaudible": ("inaudible passage", "inaudible passages"),
    "query": ("query", "queries"),
    "field": ("unfilled field", "unfilled fields"),
    "guess": ("guess to check", "guesses to check"),
    "proposal": ("⚠ proposal to judge", "⚠ proposals to judge"),
    "frequency": ("frequency to check", "frequencies to check"),
}


class Point(NamedTuple):
    kind: str
    """One of `FLAGS`, `guess`, `proposal`, `word`, or the kind of harm that a wrong word would do."""
    cells: tuple[Cell, ...]
    note: str = ""
    guess: Guess | None = None
    refusal: Refusal | None = None
    """What settling it says of a proposal."""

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
    """A word is closed only by what is done to that word: hearing it, retyping it, or a key that settles it.

    Passing a segment closes only those of its points that could do no harm.
    """

    def __init__(
        self,
        document: Document,
        played: Played,
        draft_of: Callable[[int], Segment],
        warnings: Callable[[int], list[Change]] = lambda _: [],
    ) -> None:
        """`warnings` gives the proposals that wait in a segment and could do harm."""
        self._document, self._played, self._draft_of, self._warnings = document, played, draft_of, warnings
        self.guesses = Guesses(document)
        self._unplayed: Remembered[Point] = Remembered(document, self._find)

    @cached_property
    def lacks_confidences(self) -> bool:
        """Then nothing vouches for any word, and all count as doubtful."""
        tokens = (token for segment in self._document.segments for token in segment.tokens)
        return all(word.confidence == 1 for token in tokens for word in token.spoken)

    def of_segment(self, index: int) -> list[Point]:
        return self._open(self._unplayed.of(index), [index])

    def all(self) -> list[Point]:
        return self._open(self._unplayed.all(), range(len(self._document.segments)))

    def _open(self, unplayed: list[Point], indices: Iterable[int]) -> list[Point]:
        points = [point for point in unplayed if not self._is_heard(point)]
        points += (point for index in indices for change in self._warnings(index) for point in self._on(index, change))
        return sorted(points, key=lambda point: point.cells[0][:2])

    def _on(self, index: int, change: Change) -> list[Point]:
        """A proposal's point is on its first word, or for an insertion on the word beside it."""
        segment = self._document.segments[index]
        places, starts = segment.word_places, spoken_starts(segment.tokens)
        own = [place for place in places if starts[place + 1] > change.start][:1] or places[-1:]
        refusal = hypothesis_of(segment, self._document.placements[index].start).refusal_of(change)
        note = f"may be “{join_words(change.words)}”" if change.words else "may not have been said"
        return [Point("proposal", ((index, place, segment.tokens[place]),), note, refusal=refusal) for place in own]

    def is_open(self, guess: Guess) -> bool:
        return any(point.guess == guess for point in self.of_segment(guess.cells[0][0]))

    def _is_heard(self, point: Point) -> bool:
        # "two 50" and "250" sound alike, so the typist must have had the spelling before them.
        played = self._played.watched if point.guess and not self._is_passed(point.guess) else self._played.heard
        words = said_words(token for _, _, token in point.cells)
        if point.guess and not words:  # A heading that nobody said is judged by the word after it.
            words = said_words(self._document.segments[point.segment].tokens[point.place :])[:1]
        recording = self._document.recording_of(point.segment, point.cells[0][2])
        return point.kind not in FLAGS and bool(words) and played.cover(recording, words)

    def _is_passed(self, guess: Guess) -> bool:
        return all(self._document.segments[index].confirmed for index, _, _ in guess.cells)

    def _find(self, index: int) -> tuple[list[Point], range]:
        """The points that are open until they are played."""
        guesses = [guess for guess in self.guesses.reaching(index) if guess.is_marked]
        guessed = {cell[:2] for guess in guesses for cell in guess.cells}
        points = [
            Point("guess", guess.cells, described(guess), guess)
            for guess in guesses
            if guess.cells[0][0] == index and (not self._is_passed(guess) or is_weighty(guess))
        ]
        points += (point for point in self._of_words(index) if point.kind in FLAGS or point.cells[0][:2] not in guessed)
        reached = [index, *(at for at, _ in guessed), *(point.cells[-1][0] for point in points)]
        return sorted(points, key=lambda point: point.place), range(min(reached) - 1, max(reached) + 2)

    def _of_words(self, index: int) -> Iterator[Point]:
        segment = self._document.segments[index]
        offset, fields = 0, [match.start() for match in FIELD.finditer(segment.text)]
        kinds = cache(partial(kinds_at_stake, self._document, index))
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
            else:
                if place == len(segment.tokens) - 1:
                    later = self._document.tokens_after(index + 1, 0)
                    cells += tuple(takewhile(lambda cell: REST in cell[2].tags, later))
                yield from self._of_word(cells, kinds)

    def _of_word(self, cells: tuple[Cell, ...], kinds: Callable[[], list[str | None]]) -> Iterator[Point]:
        index, place, token = cells[0]
        if token.touched and not in_guess(token):
            # A new capital, or a proposal that spans it, touches a word that nobody has looked at.
            draft = self._draft_of(self._document.home_of(index, token))
            drafted = (one for one in draft.tokens if not one.touched and _is_same(one, token))
            token = next(drafted, Token(""))
        if MARKED in token.tags or LEFT_OUT in token.tags:
            if kinds()[place] or not self._document.segments[index].confirmed:
                yield Point(kinds()[place] or "word", cells, "may differ from what was said")
        elif token.text and self._is_doubtful(cells) and (kind := kinds()[place]):
            yield Point(kind, cells)

    def _is_doubtful(self, cells: Iterable[Cell]) -> bool:
        confidences = (word.confidence for _, _, token in cells for word in token.said)
        return self.lacks_confidences or any(confidence < DOUBTFUL_BELOW for confidence in confidences)


def settled(document: Document, points: Sequence[Point]) -> Changes:
    """The words stay as they are, so a proposal is rejected."""

    def settle(token: Token) -> Token:
        return token.with_value(QUERY, None).with_value(MARKED, None).with_value(LEFT_OUT, None).with_value(CHECKED, "")

    changes = retagged(document, (cell for point in points if not point.refusal for cell in point.cells), settle)
    for point in points:
        if point.refusal:
            segment = changes.get(point.segment, document.segments[point.segment])
            changes[point.segment] = segment._replace(refusals=(*segment.refusals, point.refusal))
    return changes


def in_words(points: Iterable[Point]) -> str:
    """Such as "2 queries, 1 number to check"."""
    counts = Counter(point.kind for point in points)
    names = {kind: _NAMES.get(kind, (f"{kind} to check", f"{kind}s to check")) for kind in counts}
    return ", ".join(f"{count} {names[kind][count > 1]}" for kind, count in counts.items())


def unheard_in_words(passages: Iterable[Stretch]) -> str:
    """Such as "1:05 of speech was never heard". Empty if there is none."""
    lengths = [passage.end - passage.start for passage in passages]
    return f"{short_time(max(1, round(sum(lengths))))} of speech was never heard" if lengths else ""


def _is_same(drafted: Token, token: Token) -> bool:
    """A fix may shift the times of the words around it a little."""
    was, now = ((bare(one.text), [word.confidence for word in one.said]) for one in (drafted, token))
    if was != now or not token.said:
        return False
    return drafted.spoken[0].start < token.said[-1].end and token.said[0].start < drafted.spoken[-1].end
