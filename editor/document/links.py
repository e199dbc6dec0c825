"""Keeps a moved word and the speech that it left behind in step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from editor.document.document import Changes, Document
from editor.document.tokens import CUT, Segment, Spoken, Token


def with_speech_fixed(document: Document, changes: Changes) -> Changes:
    """The changes, and where they fix moved words, the same fix in the segment in which those were spoken."""
    if document.hosts.isdisjoint(changes):
        return changes
    was, now = (
        _by_home(document, states) for states in (map(document.segments.__getitem__, changes), changes.values())
    )
    fixed = dict(changes)
    for home, old in was.items():
        if (gone := old - now[home]) and (new := sorted(now[home] - old, key=lambda word: word.start)):
            fixed[home] = _refilled(fixed.get(home, document.segments[home]), gone, new)
    return fixed


def _by_home(document: Document, segments: Iterable[Segment]) -> defaultdict[int, set[Spoken]]:
    found = defaultdict[int, set[Spoken]](set)
    for token in (token for segment in segments for token in segment.tokens):
        if (home := document.home_of(-1, token)) >= 0:
            found[home].update(word for word in token.said if word.end > word.start)
    return found


def _refilled(segment: Segment, gone: set[Spoken], new: Sequence[Spoken]) -> Segment:
    def stays(word: Spoken) -> bool:
        # By time, since a fix may have retimed the segment since the words left.
        return not any(old.start <= (word.start + word.end) / 2 <= old.end for old in gone)

    tokens: list[Token] = []
    for token in segment.tokens:
        if CUT in token.tags and len(kept := list(filter(stays, token.spoken))) < len(token.spoken):
            token, new = token._replace(spoken=tuple(sorted([*kept, *new], key=lambda word: word.start))), ()
        if token.spoken or CUT not in token.tags:
            tokens.append(token)
    return segment._replace(tokens=tuple(tokens), settled=min(segment.settled, sum(len(t.spoken) for t in tokens)))
