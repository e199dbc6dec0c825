"""The lattices of a job that Whisper recognised, which grow with its answers."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from editor.assist.whisper.question import Question, question_about
from editor.assist.whisper.recogniser_client import RecogniserClient
from editor.document.document import Document
from editor.document.tokens import Segment
from editor.store.encoding import to_json
from editor.store.schema import decoding
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.graph import Lattice
from models.rescoring.hypothesis import Hypothesis
from models.speech.whisper.hearing import REACH, Hearing, Rival, distinct, moved, rivals_from_json, spoken_rival
from models.speech.whisper.lattices import rival_lattice
from models.speech.whisper.tempering import tempered
from models.text.words import bare

_KEPT = 64
_CONFIRMED_MARGIN = 2.0
"""In nats. The rivals of confirmed words are kept for the typist who goes back, but must not lead the search away."""
_OUTDATED_MARGIN = 3.0
"""What a rival from before the latest fix loses against the answer to that fix."""
_OTHER_LETTERS_MARGIN = 6.0
"""What a reading gains by beginning with the letters typed."""
_WIDEST_STORED_MARGIN = 1e6
"""A wider one is damage."""


class GrownLattice(NamedTuple):
    """What Whisper has heard of one state of a segment, and the lattice made of that."""

    hearing: Hearing
    lattice: Lattice | None
    """None for the stored one."""


class GrownLattices:
    def __init__(
        self, store: Store, document: Document, recogniser: RecogniserClient, draft_of: Callable[[int], Hypothesis]
    ) -> None:
        self._store, self._document, self._recogniser, self._draft_of = store, document, recogniser, draft_of
        self.first = lru_cache(_KEPT)(self._read_first)
        self._latest: dict[int, tuple[Question, GrownLattice]] = {}
        self._stages: dict[int, dict[tuple[str, ...], Lattice]] = {}
        self._widened: tuple[object, GrownLattice] | None = None

    def along(self, index: int, segment: Segment, *, wait: bool) -> GrownLattice:
        """With what Whisper makes of the words after the latest fix. Until that is known, what was known before."""
        question = question_about(index, segment, min(segment.settled, len(segment.spoken)), None)
        if question.spoken == self._draft_of(index).words:
            return GrownLattice(self.first(index), None)
        latest = self._latest.get(index) or self._read_latest(index, segment)
        outdated = (not latest or latest[0] != question) and not segment.confirmed
        if outdated and (answer := self._recogniser.answer(question, wait=wait)):
            latest = question, self._grown(question, segment, answer)
            with suppress(RedraftError):  # What is lost then is no edit.
                self._store.set_attachment(f"rehearing {index}", to_json([question.place, *answer]))
        # An answer that took other words as right, as before an undo, would propose them again.
        if latest is None or latest[0].spoken[: latest[0].place] != question.spoken[: latest[0].place]:
            return GrownLattice(self.first(index), None)
        self._latest.pop(index, None)
        self._latest[index] = latest
        for table in (self._latest, self._stages):
            if len(table) > _KEPT:
                table.pop(next(iter(table)), None)
        return latest[1]

    def at(
        self, index: int, segment: Segment, known: GrownLattice, place: int, letters: str, *, wait: bool
    ) -> GrownLattice:
        """`known` with a wider search at the place of one spoken word, among the readings that begin with `letters`."""
        question = question_about(index, segment, place, letters)
        answer = self._recogniser.answer(question, wait=wait) or self._recogniser.nearest_answer(question)
        if answer is None:
            return known
        if self._widened is None or self._widened[0] != (question, known, answer):
            words = answer.words
            others = moved(known.hearing.rivals, known.hearing.words, words)
            # The letters rule out the other readings of that place, and the text's own.
            lead = _OTHER_LETTERS_MARGIN * bool(letters)
            here = [rival._replace(margin=rival.margin - lead) for rival in _from(answer.rivals, words, place)]
            before, after = _settled(others, words, place), _from(others, words, place + bool(letters))
            hearing = Hearing(words, distinct([*before, *here, *after]))
            self._widened = (question, known, answer), GrownLattice(hearing, self._lattice(index, segment, hearing))
        return self._widened[1]

    def stages(self, index: int, truth: tuple[str, ...]) -> list[tuple[int, Lattice]]:
        """The lattices that the typist met on the way to these words, each with how many words it took as right."""
        met = self._stages.get(index, {}).items()
        return sorted(((len(given), one) for given, one in met if truth[: len(given)] == given), key=lambda s: s[0])

    def _grown(self, question: Question, segment: Segment, answer: Hearing) -> GrownLattice:
        first, place = self.first(question.index), question.place
        kept, words = moved(first.rivals, first.words, answer.words), answer.words
        # Within its reach the answer leads, and what was heard at first only stands behind it.
        beyond = [
            rival._replace(margin=rival.margin + _OUTDATED_MARGIN * (rival.start < place + REACH))
            for rival in _from(kept, words, place)
        ]
        fresh = tempered(_from(answer.rivals, words, place), words, place, kept, self._draft_of(question.index).words)
        hearing = Hearing(words, distinct([*_settled(kept, words, place), *fresh, *beyond]))
        lattice = self._lattice(question.index, segment, hearing)
        self._stages.setdefault(question.index, {})[question.spoken[:place]] = lattice
        return GrownLattice(hearing, lattice)

    def _lattice(self, index: int, segment: Segment, hearing: Hearing) -> Lattice:
        placement = self._document.placements[index]
        ends = [word.end - placement.start for word in segment.spoken]
        return rival_lattice(hearing.words, ends, hearing.rivals, placement.end - placement.start)

    def _read_first(self, index: int) -> Hearing:
        """Older jobs have only a lattice."""
        with decoding(self._store.path):
            words, rivals = json.loads(self._store.attachment(f"hearing {index}") or "[[], []]")
            return _checked(words, rivals)

    def _read_latest(self, index: int, segment: Segment) -> tuple[Question, GrownLattice] | None:
        """The answer that was stored last, if it is about the words as they stand."""
        if not (stored := self._store.attachment(f"rehearing {index}")):
            return None
        with decoding(self._store.path):
            place, words, rivals = json.loads(stored)
            answer, question = _checked(words, rivals), question_about(index, segment, int(place), None)
        if list(map(bare, answer.words)) != list(map(bare, question.written)):
            return None
        return question, self._grown(question, segment, answer)


def over_words_of(segment: Segment, hearing: Hearing) -> Hearing:
    """What was heard of other words of the same segment, as far as it holds for these."""
    words = list(question_about(0, segment, 0, None).written)
    same = hearing.is_of(list(map(bare, words)))
    return hearing if same else Hearing(words, moved(hearing.rivals, hearing.words, words))


def _checked(words: Sequence[object], rows: Sequence[Sequence[object]]) -> Hearing:
    rivals = rivals_from_json(rows)
    if not all(
        0 <= rival.start <= rival.stop <= len(words) and abs(rival.margin) < _WIDEST_STORED_MARGIN for rival in rivals
    ):
        raise ValueError("a rival lies outside its text")
    return Hearing(list(map(str, words)), rivals)


def _from(rivals: Sequence[Rival], text: Sequence[str], place: int) -> list[Rival]:
    """Those that leave the words before a place as they are."""
    return [rival for rival in rivals if rival.start >= place or spoken_rival(rival, text).start >= place]


def _settled(rivals: Sequence[Rival], text: Sequence[str], place: int) -> list[Rival]:
    earlier = (rival for rival in rivals if rival.stop <= place and spoken_rival(rival, text).start < place)
    return [rival._replace(margin=max(rival.margin, _CONFIRMED_MARGIN)) for rival in earlier]
