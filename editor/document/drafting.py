"""The first written layer over the recogniser's words."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate

from editor.document.tokens import BREAK, SPEAKER, Placement, Segment, Spoken, Token, clean
from lattice.base.progress import Progress
from models.draft.profile import Profile
from models.draft.stream import Drafted, Heard


def verbatim_draft(heard: Sequence[Sequence[Spoken]]) -> list[Segment]:
    """Each segment is a paragraph."""
    return _spaced([[Token(BREAK), *(Token(_one_word(w.word), spoken=(w,)) for w in words)] for words in heard])


def formatted_draft(
    placements: Sequence[Placement],
    heard: Sequence[Sequence[Spoken]],
    paragraphs: Collection[int],
    profile: Profile,
    progress: Progress,
) -> list[Segment]:
    """The segments in `paragraphs` start one, as do a new recording and a new speaker."""
    firsts = list(accumulate(map(len, heard), initial=0))
    sources = [(placement.recording, placement.speaker) for placement in placements]
    opening = {index for index, source in enumerate(sources) if index == 0 or source != sources[index - 1]}
    opening.update(paragraphs)
    speakers = {placement.speaker for placement in placements}
    drafted = profile.draft(
        heard_stream(placements, heard),
        speaker=(speakers.pop() or None) if len(speakers) == 1 else None,
        breaks={firsts[index] for index in opening} - {0, firsts[-1]},
        progress=progress,
    )
    rows: list[list[Drafted]] = [[] for _ in heard]
    holders = [index for index, words in enumerate(heard) if words] or [0]
    ends = [firsts[index + 1] - 1 for index in holders]
    for word in drafted:
        index = holders[min(bisect_left(ends, word.start), len(holders) - 1)]
        rows[index].append(word._replace(start=word.start - firsts[index], stop=word.stop - firsts[index]))
    segments = [linked(row, words) for row, words in zip(rows, heard, strict=True)]
    for index in opening:
        tokens = segments[index]
        first = next((place for place, token in enumerate(tokens) if token.text), None)
        own = first is not None and tokens[first].text == BREAK
        tokens.insert(0, tokens.pop(first) if first is not None and own else Token(BREAK))
    return _spaced(segments)


def with_turns(placements: Sequence[Placement], segments: list[Segment]) -> list[Segment]:
    """Where the source tells speakers apart, each change of speaker starts a turn."""
    speakers = {placement.speaker for placement in placements}
    # Kaldi folders with no known speakers name each utterance as its own.
    if len(speakers) < 2 or all(placement.speaker == placement.id for placement in placements):
        return segments
    for index, (placement, segment) in enumerate(zip(placements, segments, strict=True)):
        if placement.speaker and (index == 0 or placement.speaker != placements[index - 1].speaker):
            opening = segment.tokens[0].with_value(SPEAKER, " ".join(clean(placement.speaker).split()))
            segments[index] = segment._replace(tokens=(opening, *segment.tokens[1:]))
    return segments


def heard_stream(placements: Sequence[Placement], heard: Sequence[Sequence[Spoken]]) -> list[Heard]:
    """All words on one clock, on which each recording begins a second after the one before has ended."""
    stream, shift = list[Heard](), 0.0
    for index, (placement, words) in enumerate(zip(placements, heard, strict=True)):
        if index and placement.recording != placements[index - 1].recording:
            shift += placements[index - 1].end + 1.0
        stream += [Heard(_one_word(w.word), shift + w.start, shift + w.end, w.confidence) for w in words]
    return stream


def linked(drafted: Iterable[Drafted], spoken: Sequence[Spoken]) -> list[Token]:
    """Written words with the spoken words in their spans. Each word in no span gets a token with no text."""
    tokens, done = list[Token](), 0
    for word in drafted:
        tokens += [Token("", spoken=(left_out,)) for left_out in spoken[done : max(done, word.start)]]
        done = max(done, word.start)
        if word.text == BREAK:
            tokens.append(Token(BREAK, tags=word.tags))
        else:
            tokens.append(
                Token(_one_word(word.text), spoken=tuple(spoken[done : max(done, word.stop)]), tags=word.tags)
            )
            done = max(done, word.stop)
    return tokens + [Token("", spoken=(left_out,)) for left_out in spoken[done:]]


def _one_word(text: str) -> str:
    return "_".join(clean(text).split())


def _spaced(drafted: list[list[Token]]) -> list[Segment]:
    word_follows = False
    for tokens in reversed(drafted):
        for place in reversed(range(len(tokens))):
            token = tokens[place]
            if token.is_word and word_follows:
                tokens[place] = token._replace(space=" ")
            if token.text:
                word_follows = token.is_word
    return [Segment(tuple(tokens)) for tokens in drafted]
