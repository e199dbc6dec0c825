"""Cuts passages into segments of a size to edit, and turns their alternatives into lattices."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from editor.document.source import SourceSegment
from editor.document.timing import filled_times
from editor.document.tokens import clean
from editor.importers.passages import Passage, Word, tidied, words_of
from lattice.base.progress import Progress
from lattice.formats.nbest import lattice_from_hypotheses, with_times
from lattice.graph import NO_WORD, Lattice
from models.draft.stream import Heard
from models.text.scripts import are_tokens, numerals_meet, runs_on, runs_on_after_pause
from models.text.words import bare, ends_sentence

MOST_WORDS = 30
MOST_RIVALS = 100
_LEAST_WORDS = 6
_PAUSE_SECONDS = 0.7
_LONG_PAUSE_SECONDS = 2.0
_REPLY_SECONDS = 0.25
_SHORTEST_PHRASE_SECONDS = 1.0
_JOINED_SHARE = 0.5
"""Of a word, for one that runs on. Most of those are a single character."""
_TITLES = {"mr", "mrs", "ms", "dr", "prof", "st", "hon", "rt", "e.g", "i.e", "vs"}
_MACHINE_NAME = re.compile(r"(spk|speaker|s)?[ _]?\d{1,6}", re.IGNORECASE)
_OUR_NAME = re.compile(r"Speaker [1-9]\d*")

Rival = tuple[list[str], float]


def cut_into_segments(passages: Sequence[Passage], default_recording: str, progress: Progress) -> list[SourceSegment]:
    """Recordings keep their order. Channels are interleaved by time."""
    tracks: dict[str, dict[str, list[Passage]]] = {}
    for passage in passages:
        if words := tidied(passage.words):
            channels = tracks.setdefault(passage.recording or default_recording, {})
            channels.setdefault(passage.channel, []).append(replace(passage, words=words))
    labels = {word.speaker for passage in passages for word in passage.words}
    readable = all(_OUR_NAME.fullmatch(label) for label in labels if _MACHINE_NAME.fullmatch(label))
    segments, names = list[SourceSegment](), {label: label for label in labels if readable}
    total, done = sum(len(passage.words) for passage in passages), 0
    for recording, channels in tracks.items():
        pieces = []
        timed = {channel: _run_together(own) for channel, own in channels.items()}
        everyone = (word for own in timed.values() for passage in own for word in passage.words)
        said = sorted(((word.start or 0.0) + (word.end or 0.0)) / 2 for word in everyone) if len(timed) > 1 else []
        for channel, own in timed.items():
            unnamed = f"Channel {channel}" if len(channels) > 1 else ""
            pieces += [(*piece, piece[0][0].speaker or unnamed) for piece in _pieces(own, said)]
        if len(channels) > 1:
            pieces.sort(key=lambda piece: piece[0][0].start or 0.0)
        for count, (words, rivals, opens, speaker) in enumerate(pieces, 1):
            progress("Reading the transcript", min(1.0, done / total))
            done += len(words)
            start, end = words[0].start or 0.0, max(word.end or 0.0 for word in words)
            heard = [Heard(word.text, word.start, word.end, word.confidence) for word in words]
            lattice = _lattice(words, rivals, start, end)
            name = _readable(speaker, names)
            whole = SourceSegment(
                f"{recording}-{count:05d}", recording, start, end - start, lattice, name, heard, opens
            )
            joined = {at for at, word in enumerate(words) if word.joined}
            segments.append(replace(whole, estimated={word.bounds for word in words if word.bounds}, joined=joined))
    return segments


def _readable(speaker: str, names: dict[str, str]) -> str:
    """Labels such as spk_0 are numbered in the order in which they first speak."""
    if _MACHINE_NAME.fullmatch(speaker):
        return names.setdefault(speaker, f"Speaker {len(names) + 1}")
    name = " ".join(clean(speaker.encode("utf-8", "replace").decode()).split())
    return f"Speaker {name}" if re.fullmatch(r"\d?[A-Z]", name) else name


def _run_together(passages: list[Passage]) -> list[Passage]:
    """With the time and the spacing of every word settled."""
    joined, now, before, tail = list[Passage](), 0.0, "", ""
    phrases = not _are_single_tokens(passages)
    for passage in passages:
        words = timed_words(passage, now)
        now = words[-1].end or 0.0
        for at, word in enumerate(words):
            if before and word.joined is None and phrases and not at:
                head = "".join(one.text for one in words[:2])
                words[at] = word._replace(
                    joined=runs_on_after_pause(before, word.text) and not numerals_meet(tail, head)
                )
            elif not before or word.joined is None:
                words[at] = word._replace(joined=bool(before) and runs_on(before, word.text))
            before, tail = word.text, before + word.text
        if joined and not (passage.opens or passage.rivals or joined[-1].rivals):
            joined[-1].words += words
        else:
            joined.append(replace(passage, words=words))
    return joined


def _are_single_tokens(passages: list[Passage]) -> bool:
    """Some recognisers write a cue for each, and its ends then say nothing of phrases or numbers."""
    brief = sum((passage.end or math.inf) - (passage.start or 0.0) < _SHORTEST_PHRASE_SECONDS for passage in passages)
    return 2 * brief > len(passages) and are_tokens(["".join(word.text for word in one.words) for one in passages])


def _pieces(passages: list[Passage], said: list[float]) -> Iterator[tuple[list[Word], list[Rival], bool]]:
    for passage in passages:
        best = _folded(passage.words)
        others = [(_folded(tidied(words_of(text))), cost) for text, cost in passage.rivals[:MOST_RIVALS]]
        places = [_matching_places(best, other) for other, _ in others]
        for first, stop in _cuts(passage.words, said):
            rivals = [(other[at[first] : at[stop]], cost) for (other, cost), at in zip(others, places, strict=True)]
            yield passage.words[first:stop], rivals, passage.paragraph and first == 0


def timed_words(passage: Passage, now: float) -> list[Word]:
    """A passage without a start begins `now`."""
    words, earliest = passage.words, now if passage.start is None else passage.start
    times = filled_times([(word.text, word.start, word.end) for word in words], earliest, passage.end)
    return [
        word._replace(start=start, end=end, bounds=gap or word.bounds)
        for word, (start, end, gap) in zip(words, times, strict=True)
    ]


def _cuts(words: list[Word], said: list[float]) -> Iterator[tuple[int, int]]:
    """`said` has the times of the words in all channels, which show where somebody else answered."""

    def pause(at: int) -> float:
        return (words[at].start or 0.0) - (words[at - 1].end or 0.0)

    def closes(at: int) -> bool:
        word = words[at - 1].text
        return ends_sentence(word) and bare(word) not in _TITLES and not re.fullmatch(r"[A-Z]\.", word)

    def ends_phrase(at: int) -> bool:
        spaced_after_run = bool(words[at - 1].joined) and not words[at].joined
        return spaced_after_run or words[at - 1].text.endswith(tuple(",;:、，；："))

    def handed_over(at: int) -> bool:
        if words[at].speaker != words[at - 1].speaker:
            return True
        since, until = words[at - 1].end or 0.0, words[at].start or 0.0
        return pause(at) >= _REPLY_SECONDS and bisect_right(said, since) < bisect_right(said, until - 1e-3)

    lengths = list(accumulate((_JOINED_SHARE if word.joined else 1.0 for word in words), initial=0.0))
    first, at = 0, 1
    while at < len(words):
        length = lengths[at] - lengths[first]
        natural = length >= _LEAST_WORDS and (closes(at) or pause(at) >= _PAUSE_SECONDS)
        if natural or handed_over(at) or pause(at) >= _LONG_PAUSE_SECONDS:
            yield first, at
            first = at
        elif length >= MOST_WORDS:
            choices = range(at, first + _LEAST_WORDS, -1)
            at = max(choices, key=lambda cut: round(pause(cut), 2) + 0.3 * ends_phrase(cut))
            yield first, at
            first = at
        at += 1
    yield first, len(words)


def _folded(words: list[Word]) -> list[str]:
    return [bare(word.text) or word.text for word in words]


def _matching_places(best: list[str], other: list[str]) -> list[int]:
    """For each gap between the best words, the same gap in the other reading."""
    places = [0] * len(best) + [len(other)]
    for _, first, stop, other_first, other_stop in Levenshtein.opcodes(best, other, score_hint=32).as_list():
        for at in range(max(1, first), stop):
            places[at] = min(other_first + at - first, other_stop)
    return places


def _lattice(words: list[Word], rivals: list[Rival], start: float, end: float) -> Lattice | None:
    best = _folded(words)
    for at, word in enumerate(words):
        rivals += [
            ([*best[:at], *_folded(tidied([Word(t)])), *best[at + 1 :]], c) for t, c in word.rivals[:MOST_RIVALS]
        ]
    different = [(other, max(0.0, cost)) for other, cost in rivals if other != best]
    if not different or NO_WORD in best:
        return None
    lattice = lattice_from_hypotheses([(best, 0.0), *different])
    return with_times(lattice, [(word.start or 0.0) - start for word in words], end - start)
