"""What must be looked at before a document is finished."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from editor.document.document import Document
from editor.document.fields import FIELD
from editor.document.navigation import DOUBTFUL_BELOW
from editor.document.tokens import CHECKED, INAUDIBLE, MARKED, QUERY, Segment, Token
from models.text.sensitive import sensitive_kind
from models.text.words import bare

_NAMES = {
    "inaudible": ("inaudible passage", "inaudible passages"),
    "query": ("query", "queries"),
    "field": ("unfilled field", "unfilled fields"),
}


class Point(NamedTuple):
    kind: str
    """`inaudible`, `query`, `field`, or the kind of a sensitive word."""
    segment: int
    place: int
    note: str = ""


class OpenPoints:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._known: dict[int, tuple[Segment, list[Point]]] = {}

    def of_segment(self, index: int) -> list[Point]:
        segment = self._document.segments[index]
        if index not in self._known or self._known[index][0] is not segment:
            self._known[index] = segment, _points(index, segment)
        return self._known[index][1]

    def all(self) -> list[Point]:
        return [point for index in range(len(self._document.segments)) for point in self.of_segment(index)]


def settled(token: Token) -> Token:
    return token.with_value(QUERY, None).with_value(MARKED, None).with_value(CHECKED, "")


def in_words(points: Iterable[Point]) -> str:
    """Such as "2 queries, 1 number to check"."""
    counts = Counter(point.kind for point in points)
    names = {kind: _NAMES.get(kind, (f"{kind} to check", f"{kind}s to check")) for kind in counts}
    return ", ".join(f"{count} {names[kind][count > 1]}" for kind, count in counts.items())


def _points(index: int, segment: Segment) -> list[Point]:
    points, passed = [], 0
    offset, fields = 0, [match.start() for match in FIELD.finditer(segment.text)]
    for place, token in enumerate(segment.tokens):
        passed += len(token.spoken)
        start, offset = offset, offset + len(token.text) + len(token.space)
        if token.tags and (query := token.value(QUERY)) is not None:
            points.append(Point("query", index, place, query))
        elif any(start <= field < offset for field in fields):
            points.append(Point("field", index, place))
        elif not token.is_word or CHECKED in token.tags:
            continue
        elif token.text[0] in "[<" and bare(token.text) in (INAUDIBLE, "<unk>"):
            points.append(Point("inaudible", index, place))
        elif token.touched or segment.confirmed:
            continue
        elif MARKED in token.tags:
            points.append(Point(sensitive_kind(token.text) or "word", index, place, "differs from what was heard"))
        elif passed > segment.settled and any(word.confidence < DOUBTFUL_BELOW for word in token.spoken):
            points += [Point(kind, index, place) for kind in filter(None, [sensitive_kind(token.text)])]
    return points
