"""Chooses where a sitting is cut.

The marks stand every N minutes from the start, so a late cut does not make the next one later. Of the places nearest
each mark, the one wins whose pause, change of speaker and sentence's end most outweigh its distance. The weights were
set, not fitted. A cut lies between segments, which keeps each lattice whole, unless a segment is very long.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from editor.document.document import Document
from editor.document.guesses import in_guess
from editor.document.source import Recording
from editor.document.tokens import BREAK, CELL, HEADING, LINE, REST, ROW, SPEAKER, Placement, Token
from models.text.drafted import CONTINUED
from models.text.words import ends_sentence

_LONGEST_WINDOW_SECONDS, _LONG_SEGMENT_SECONDS = 31.0, 60.0
"""Whisper's segments are never divided. Others may be, if they are this long or longer than a turn."""
_USUAL_SHARE, _USUAL_SECONDS = 0.1, 45.0
"""A distance of this share of a turn, or of these seconds at most, costs as much as a change of speaker is worth."""
_SPEAKER, _SENTENCE, _PARAGRAPH = 3.0, 2.0, 0.5
_A_SECOND_OF_PAUSE, _LONGEST_USEFUL_PAUSE = 2.5, 1.2
_INSIDE_SEGMENT, _AFTER_HEADING, _INSIDE_TABLE, _PARTING_MOVED_WORDS = 1.0, 4.0, 30.0, 10.0
_SHORTEST_SHARE = 1 / 3


class Cut(NamedTuple):
    segment: int
    """The first of the later turn."""
    inside: float | None
    """When that turn's first word begins, if the segment has to be divided there."""
    pause_start: float
    """On the sitting's clock."""
    pause_end: float
    worth: float
    at_speaker: bool
    at_sentence: bool

    @property
    def pause(self) -> float:
        return max(0.0, self.pause_end - self.pause_start)

    def distance(self, mark: float) -> float:
        return max(self.pause_start - mark, mark - self.pause_end, 0.0)


def recording_starts(recordings: Sequence[Recording], placements: Sequence[Placement]) -> list[float]:
    """On the sitting's clock, and last its end. Channels of one file run together where their segments take turns."""
    in_order = all(a.recording <= b.recording for a, b in pairwise(placements))
    return clock_starts([at if in_order else one.path or one.id for at, one in enumerate(recordings)], placements)


def clock_starts(files: Sequence[Path | str | int], placements: Sequence[Placement]) -> list[float]:
    """With the recordings of one file starting together."""
    lengths = dict.fromkeys(files, 0.0)
    for one in placements:
        lengths[files[one.recording]] = max(lengths[files[one.recording]], one.end)
    starts = dict(zip(lengths, accumulate(lengths.values(), initial=0.0), strict=False))
    return [*(starts[file] for file in files), sum(lengths.values())]


def choose_cuts(document: Document, starts: Sequence[float], turn_seconds: float) -> list[Cut]:
    """A mark with no place near it, as in a recess, gets none. No turn is under a third of the usual length."""
    nearest: dict[int, list[Cut]] = {}
    for cut in _places(document, starts, max(_LONGEST_WINDOW_SECONDS, min(turn_seconds, _LONG_SEGMENT_SECONDS))):
        nearest.setdefault(round((cut.pause_start + cut.pause_end) / 2 / turn_seconds), []).append(cut)
    usual, shortest = min(_USUAL_SHARE * turn_seconds, _USUAL_SECONDS), _SHORTEST_SHARE * turn_seconds
    chosen: list[Cut] = []
    for number in sorted(nearest.keys() - {0}):
        last = chosen[-1] if chosen else Cut(0, None, 0.0, 0.0, 0.0, False, False)
        possible = [
            cut
            for cut in nearest[number]
            if (cut.segment, cut.inside or 0.0) > (last.segment, last.inside or 0.0)
            and min(cut.pause_start - last.pause_end, starts[-1] - cut.pause_end) >= shortest
        ]
        mark = number * turn_seconds
        # A turn is not cut far too early only because the sitting ends soon after its mark.
        if possible and mark <= starts[-1] - shortest:
            chosen.append(max(possible, key=lambda cut: cut.worth - _SPEAKER * (cut.distance(mark) / usual) ** 2))
    return chosen


def _places(document: Document, starts: Sequence[float], long_seconds: float) -> Iterator[Cut]:
    placements, parting = document.placements, _parting_moved_words(document)
    reached, word, opening, speaker = 0.0, Token(""), Token(BREAK), None
    for index, (placement, segment) in enumerate(zip(placements, document.segments, strict=True)):
        offset, tokens = starts[placement.recording], segment.tokens
        is_long = placement.end - placement.start > long_seconds
        for place, token in enumerate(tokens or (Token(""),)):
            is_inside = place > 0 and is_long and tokens[place - 1].is_word and bool(tokens[place - 1].spoken)
            if (is_inside or (index and not place)) and _stands_alone_from(document, index, place):
                said = next((one for at in range(place, len(tokens)) if (one := tokens[at]).spoken), None)
                begins = said.spoken[0].start if said else placement.start
                shown = next((one for _, _, one in document.tokens_after(index, place) if one.text), Token(BREAK))
                is_break = shown.text == BREAK
                at_speaker = is_break and shown.value(SPEAKER) not in (None, speaker)
                at_sentence = is_break or ends_sentence(word.text)
                worth = (
                    _A_SECOND_OF_PAUSE * min(offset + begins - reached, _LONGEST_USEFUL_PAUSE)
                    + _SPEAKER * at_speaker
                    + _SENTENCE * at_sentence
                    + _PARAGRAPH * (token.text == BREAK)
                    - _INSIDE_SEGMENT * is_inside
                    - _AFTER_HEADING * (HEADING in opening.tags or HEADING in word.tags)
                    - _INSIDE_TABLE * _is_in_table(opening, shown)
                    - _PARTING_MOVED_WORDS * parting[index]
                )
                if said or not is_inside:
                    inside = begins if is_inside else None
                    yield Cut(index, inside, reached, offset + begins, worth, at_speaker, at_sentence)
            if token.text == BREAK:
                opening, speaker = opening if LINE in token.tags else token, token.value(SPEAKER) or speaker
            word = token if token.is_word else word
            reached = max(reached, offset + token.spoken[-1].end) if token.spoken else reached
        if not segment.spoken:
            reached = max(reached, offset + placement.end)


def _stands_alone_from(document: Document, index: int, place: int) -> bool:
    """False inside a guess or a written word, which may cross segments and have fillers among their tokens."""
    for _, _, token in document.tokens_after(index, place):
        if REST in token.tags or CONTINUED in token.tags:
            return False
        if token.is_word or in_guess(token):
            break
    return True


def _is_in_table(opening: Token, following: Token) -> bool:
    goes_on = following.text != BREAK or not {ROW, CELL, LINE}.isdisjoint(following.tags)
    return goes_on and not {ROW, CELL}.isdisjoint(opening.tags)


def _parting_moved_words(document: Document) -> list[bool]:
    """For each segment, whether a cut before it would part a moved word from its sound."""
    parting = [False] * len(document.segments)
    for host in document.hosts:
        for home in {document.home_of(host, token) for token in document.segments[host].tokens}:
            first, last = sorted((host, home))
            parting[first + 1 : last + 1] = [True] * (last - first)
    return parting
