"""Segments and journal entries as the JSON that a job file holds."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from sys import intern
from typing import Any, NamedTuple

from editor.document.direction import each_in_safe_order, has_direction_controls, in_safe_order
from editor.document.document import Changes
from editor.document.tokens import Segment, Spoken, Token, with_spoken, without_overrides
from models.rescoring.diff import common_start
from models.rescoring.hypothesis import Refusal


class Splice(NamedTuple):
    """What a step of the journal did to one segment. The states have only the tokens that differ."""

    segment: int
    head: int
    old: Segment
    new: Segment

    @property
    def inverse(self) -> Splice:
        return Splice(self.segment, self.head, self.new, self.old)

    def applied_to(self, tokens: tuple[Token, ...]) -> tuple[Token, ...]:
        return tokens[: self.head] + self.new.tokens + tokens[self.head + len(self.old.tokens) :]


def to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def segment_from_json(text: str) -> Segment:
    """Earlier releases stored characters that can reorder a dose."""
    segment = _segment(json.loads(text))
    if not has_direction_controls(text):
        return segment
    written = each_in_safe_order([token.text for token in segment.tokens])
    tokens = [
        token._replace(text=safe, tags=tuple(map(in_safe_order, token.tags)))
        for token, safe in zip(segment.tokens, written, strict=True)
    ]
    said = zip(segment.spoken, each_in_safe_order([word.word for word in segment.spoken]), strict=True)
    return segment._replace(tokens=with_spoken(tokens, (word._replace(word=safe) for word, safe in said)))


def _segment(stored: Any) -> Segment:
    tokens, settled, confirmed, refusals = stored
    return Segment(
        tuple(
            Token(
                intern(text),
                intern(text and space),
                tuple(map(_spoken, spoken)),
                bool(touched),
                tuple(map(intern, tags)),
            )
            for text, space, spoken, touched, tags in tokens
        ),
        int(settled),
        bool(confirmed),
        tuple(Refusal(start, end, tuple(old), tuple(new)) for start, end, old, new in refusals),
    )


def _spoken(stored: Any) -> Spoken:
    word, start, end, confidence = stored
    return Spoken(intern(word), float(start), float(end), float(confidence))


def splices_to_json(before: Mapping[int, Segment], after: Mapping[int, Segment]) -> str:
    """Both states of each changed segment, less the tokens that they share at either end."""
    splices = []
    for index, new in after.items():
        old = before[index]
        head = common_start(old.tokens, new.tokens)
        tail = common_start(old.tokens[head:][::-1], new.tokens[head:][::-1])
        middles = [state._replace(tokens=state.tokens[head : len(state.tokens) - tail]) for state in (old, new)]
        splices.append([index, head, *middles])
    return to_json(splices)


def splices_from_json(text: str) -> list[Splice]:
    stored = json.loads(without_overrides(text))
    return [Splice(index, head, _segment(old), _segment(new)) for index, head, old, new in stored]


def replayed(splices: str, segments: Sequence[Segment], *, backwards: bool) -> Changes:
    """The states that a journal entry leads to, or came from."""
    changes = {}
    for stored in splices_from_json(splices):
        splice = stored.inverse if backwards else stored
        changes[splice.segment] = splice.new._replace(tokens=splice.applied_to(segments[splice.segment].tokens))
    return changes
