"""Changes to case and marks alone, in a job that Whisper recognised. They leave the spoken layer as it is."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from rapidfuzz.distance import LCSseq

from editor.assist.proposals import Proposal, Splice
from editor.assist.snapshot import SegmentSnapshot
from editor.assist.whisper.question import question_about
from editor.document.document import Document
from editor.document.tokens import BREAK, HEADING, Segment, Token, spoken_starts
from models.rescoring.hypothesis import Change
from models.rescoring.rescored_hypothesis import THRESHOLDS
from models.speech.whisper.hearing import Hearing
from models.text.language import Language
from models.text.sensitive import sensitive_kind
from models.text.words import bare, capitalised, ends_sentence, fold, split_marks

_FOLLOWS_FROM_MARK = 0.95
"""The probability given to a change of case that the typist's own mark calls for."""
_LISTED, _LIKELY, _MOST_LISTED = 0.05, 0.4, 2
"""Among alternatives: how likely another mark must be to be listed, how likely to go before words, and how many."""


class Restyler:
    def __init__(
        self, document: Document, first_hearing: Callable[[int], Hearing], has_no_capital: Callable[[str], bool]
    ) -> None:
        self._document, self._first_hearing, self._has_no_capital = document, first_hearing, has_no_capital

    def proposals(self, snapshot: SegmentSnapshot) -> list[Proposal]:
        """The capitals that follow from the typist's marks, and a mark that Whisper is sure of after a fix."""
        segment, hypothesis = snapshot.segment, snapshot.hypothesis
        if snapshot.grown is None or segment.confirmed:
            return []
        text = question_about(snapshot.index, segment, 0, None).written
        changes = list(self._capitals(snapshot.index, segment, text))
        for change in _rival_marks(snapshot.grown.hearing, hypothesis.words)[:1] if snapshot.grown.lattice else ():
            # Whisper is also given the words that were cut, so a capital counts only where it follows from a mark.
            if change.probability > THRESHOLDS["cautious"] and change.words[0][:1] == text[change.start][:1]:
                changes.append(change)
        # One refusal settles a place, however many other marks Whisper can think of.
        refused = {refusal.start for refusal in segment.refusals if refusal.old == tuple(map(bare, refusal.new))}
        wanted = (
            one for one in changes if hypothesis.may_propose(one) and hypothesis.times[one.start][0] not in refused
        )
        return list(filter(None, (restyled(change, snapshot, volunteered=True) for change in wanted)))

    def _capitals(self, index: int, segment: Segment, text: Sequence[str]) -> Iterator[Change]:
        runs_on = index and not any(token.text == BREAK for token in segment.tokens[:1])
        then = self._first_hearing(index - 1).words[-1:] if runs_on else []
        now = self._document.segments[index - 1].words[-1:] if runs_on else []
        first = self._first_hearing(index).words
        for place, word in _capitals_after_marks([*then, *first], [*now, *text], self._has_no_capital):
            start = place - len(now)
            # Whisper's stop may have gone with a preamble or a command, while the draft has its own or a break.
            if split_marks(word)[1][:1].isupper() == self._opens_sentence(index, segment, start):
                yield Change(start, start + 1, (word,), _FOLLOWS_FROM_MARK)

    def _opens_sentence(self, index: int, segment: Segment, spoken_place: int) -> bool:
        """By what the draft shows before that word."""
        own = segment.tokens[: bisect_right(spoken_starts(segment.tokens), spoken_place) - 1]
        earlier = (token for _, _, token in self._document.tokens_before(index, 0))
        last = next((token for token in chain(reversed(own), earlier) if token.text), None)
        return last is None or last.text == BREAK or HEADING in last.tags or ends_sentence(last.text)


def with_rival_marks(alternatives: Sequence[Proposal], snapshot: SegmentSnapshot, place: int) -> list[Proposal]:
    """The Format menu has a key for each mark, so only a likely one goes before other words."""
    listed = list(alternatives)
    others = _rival_marks(snapshot.grown.hearing, snapshot.hypothesis.words) if snapshot.grown else []
    marks = (restyled(change, snapshot) for change in others if change.start == place and change.probability > _LISTED)
    for mark in list(dict.fromkeys(filter(None, marks)))[:_MOST_LISTED]:
        behind = (at for at, one in enumerate(listed) if mark.probability > max(one.probability, _LIKELY))
        listed.insert(next(behind, len(listed)), mark)
    return listed


def restyled(change: Change, snapshot: SegmentSnapshot, *, volunteered: bool = False) -> Proposal | None:
    """`change` has written words. None unless the draft shows each of them as it was said, and differently."""
    segment = snapshot.segment
    firsts = spoken_starts(segment.tokens)
    places = [
        at for at, token in enumerate(segment.tokens) if token.spoken and change.start <= firsts[at] < change.stop
    ]
    old = [segment.tokens[place] for place in places]
    if not old or places[-1] - places[0] >= len(places) or any(HEADING in token.tags for token in old):
        return None
    if [bare(token.text) for token in old] != list(map(bare, change.words)) or snapshot.hypothesis.refuses(change):
        return None
    tokens, words = list(segment.tokens), [_in_own_letters(*pair) for pair in zip(old, change.words, strict=True)]
    if words == [token.text for token in old]:
        return None
    first, last = places[0], places[-1] + 1
    tokens[first:last] = [token._replace(text=word) for token, word in zip(old, words, strict=True)]
    start, refusal = segment.word_places.index(first), snapshot.hypothesis.refusal_of(change)
    # "No, fever" is not "No fever".
    remarked = [
        token for token, word in zip(old, words, strict=True) if split_marks(token.text)[2] != split_marks(word)[2]
    ]
    marked = next(filter(None, (sensitive_kind(token.text) for token in remarked)), None)
    splice = Splice(
        snapshot.index,
        segment,
        change,
        first,
        last,
        tuple(tokens),
        segment.settled,
        refusal,
        volunteered,
        restyles=True,
    )
    return Proposal(snapshot.id, start, start + len(words), words, change.probability, marked, splice)


def _in_own_letters(token: Token, written: str) -> str:
    """With the draft's quotes and apostrophes."""
    (opening, core, closing), (_, new_core, mark) = split_marks(token.text), split_marks(written)
    core = new_core.replace("'", "’") if "’" in core else new_core
    return opening + core + (mark if set(closing) <= set(",.?!:;") else closing)


def _rival_marks(hearing: Hearing, spoken: Sequence[str]) -> list[Change]:
    """Whisper's other ways to write the same words, likeliest first."""
    if not hearing.is_of(spoken):
        return []
    return [
        Change(start, stop, words, 1 / (1 + math.exp(min(margin, 50.0))))
        for start, stop, words, margin in sorted(hearing.rivals, key=lambda rival: rival.margin)
        if list(map(bare, words)) == list(spoken[start:stop])
    ]


def _capitals_after_marks(
    then: Sequence[str], now: Sequence[str], has_no_capital: Callable[[str], bool]
) -> Iterator[tuple[int, str]]:
    """Where a sentence has been ended or two were joined: the next word's place, and its form in the new case."""
    blocks = LCSseq.opcodes(list(map(bare, then)), list(map(bare, now))).as_matching_blocks()
    for old, new in ((a + step, b + step) for a, b, count in blocks for step in range(1, count)):
        opening, core, closing = split_marks(now[new])
        recased = core[:1] != split_marks(then[old])[1][:1]
        if recased or ends_sentence(then[old - 1]) == ends_sentence(now[new - 1]):
            continue
        if ends_sentence(now[new - 1]):
            abbreviated = (
                "." in split_marks(now[new - 1])[1] or bare(now[new - 1]) in Language.named("en").abbreviations
            )
            core = capitalised(core) if core.islower() and not abbreviated else core
        elif core[1:] == core[1:].lower() and has_no_capital(fold(core)):
            core = core.lower()
        yield new, opening + core + closing
