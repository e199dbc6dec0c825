"""A job taken apart by segment, so that its segments can go into other jobs with all that belongs to them."""

from __future__ import annotations

import json
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from editor.document.document import Changes, Document
from editor.document.estimates import Estimates
from editor.document.played import Stretch, Stretches
from editor.document.source import Recording
from editor.document.tokens import MOVED, Placement, Segment, Spoken, Token
from editor.document.turn import INHERITED
from editor.job.creating import write_job
from editor.job.sounds import sounds_of
from editor.store.encoding import replayed, splices_to_json, to_json
from editor.store.errors import NONSENSE
from editor.store.lock import user_name
from editor.store.schema import decoding
from editor.store.store import Store
from lattice.base.progress import Progress
from lattice.formats.packing import pack

ELSEWHERE = "elsewhere"
"""In place of MOVED, on a word that was spoken in another turn. Its link counts the sitting's segments and seconds."""
CARRIED_FACTS = (
    *("verbatim", "profile", "kind", "engine", "model", "given_confidences", "routing", "channel", "inputs"),
    *("language", "document_language", "spelling_language"),
)
"""Those that hold for a sitting and for each of its turns alike."""
_STRETCH_FACTS = ("heard", "watched", "estimated")
_SEGMENT_ATTACHMENTS = ("hearing", "rehearing")
_DIGITS = 6
"""Enough to leave a time as it was after shifting it there and back."""


class Spell(NamedTuple):
    """One person's edits in a row."""

    order: tuple[int, ...]
    time: float
    who: str


class Part(NamedTuple):
    placement: Placement
    draft: Segment
    state: Segment
    history: Mapping[Spell, Segment] = {}
    lattice: tuple[int, bytes] | None = None
    """Its count of arcs, and itself packed."""
    attachments: Mapping[str, str] = {}
    passed: bool = False

    def mapped(self, change: Callable[[Segment], Segment]) -> Part:
        """With the same change to each of its states."""
        history = {spell: change(state) for spell, state in self.history.items()}
        state = change(self.state)
        return self._replace(
            draft=state if self.draft is self.state else change(self.draft), state=state, history=history
        )

    def shifted(self, recording: int, seconds: float, relink: Callable[[Token], Token]) -> Part:
        def token_moved(token: Token) -> Token:
            token = token._replace(spoken=later(token.spoken, seconds))
            return relink(token) if token.tags and (token.link or token.value(ELSEWHERE)) else token

        def moved(state: Segment) -> Segment:
            refusals = (r._replace(start=plus(r.start, seconds), end=plus(r.end, seconds)) for r in state.refusals)
            return state._replace(tokens=tuple(map(token_moved, state.tokens)), refusals=tuple(refusals))

        start, end = plus(self.placement.start, seconds), plus(self.placement.end, seconds)
        return self.mapped(moved)._replace(placement=self.placement._replace(recording=recording, start=start, end=end))


@dataclass
class Content:
    facts: dict[str, Any]
    recordings: list[Recording]
    parts: list[Part]
    attachments: dict[str, str]
    stretches: defaultdict[str, list[Stretch]] = field(default_factory=lambda: defaultdict(list))
    """What was heard, watched and only estimated."""
    learning: dict[str, Any] = field(default_factory=dict)
    sounds: dict[str, Any] = field(default_factory=dict)
    """The fingerprints that are not to be taken from the recordings as they are now."""

    @property
    def document(self) -> Document:
        return Document([part.placement for part in self.parts], [part.state for part in self.parts])


def plus(seconds: float, more: float) -> float:
    return max(0.0, round(seconds + more, _DIGITS)) if more else seconds


def later(words: Sequence[Spoken], seconds: float) -> tuple[Spoken, ...]:
    return tuple(word._replace(start=plus(word.start, seconds), end=plus(word.end, seconds)) for word in words)


def relinked(token: Token, home: int, said: Sequence[Spoken], name: str = MOVED) -> Token:
    """The link keeps its place among the tags."""
    link = f"{name}={Token('').moved_from(home, said).value(MOVED)}"
    return token._replace(tags=tuple(link if t.partition("=")[0] in (MOVED, ELSEWHERE) else t for t in token.tags))


def read_content(store: Store, progress: Progress, attachments: Sequence[str] = ()) -> Content:
    facts, document = store.facts(), store.document()
    drafts = store.drafts(document.segments)
    histories, learning, passed = _histories(store, drafts), {}, set()
    with suppress(*NONSENSE, AttributeError):  # What is lost then is no edit.
        learning = dict(json.loads(store.attachment("learning") or "{}"))
        passed = set(learning.pop("passed", ()))
    parts = []
    for index, rows in enumerate(zip(document.placements, drafts, document.segments, strict=True)):
        progress("", index / len(drafts))
        lattice = store.lattice(index)
        packed = (lattice.arc_count, pack(lattice)) if lattice else None
        own = {name: text for name in _SEGMENT_ATTACHMENTS if (text := store.attachment(f"{name} {index}"))}
        parts.append(Part(*rows, histories[index], packed, own, index in passed))
    texts = {name: store.attachment(name) for name in ("vocabulary", "glossary", *attachments)}
    content = Content(facts, store.recordings(), parts, texts, learning=learning)
    content.stretches.update({name: list(Stretches(facts.get(name))) for name in _STRETCH_FACTS})
    content.stretches["estimated"] = [Stretch(*span) for span in Estimates.of(facts, document.placements).spans]
    return content


def write_content(path: Path, content: Content, progress: Progress) -> None:
    parts, attachments = content.parts, dict(content.attachments)
    for index, part in enumerate(parts):
        attachments |= {f"{name} {index}": text for name, text in part.attachments.items()}
    attachments["learning"] = to_json(content.learning | {"passed": [i for i, part in enumerate(parts) if part.passed]})
    if content.sounds:
        unknown = [one if str(at) not in content.sounds else Recording("") for at, one in enumerate(content.recordings)]
        attachments["sounds"] = to_json(sounds_of(unknown, progress) | content.sounds)
    write_job(
        path,
        content.facts | {name: rows for name, rows in content.stretches.items() if rows},
        content.recordings,
        [part.placement for part in parts],
        [part.draft for part in parts],
        [(index, *part.lattice) for index, part in enumerate(parts) if part.lattice],
        attachments,
        progress,
        edited=([part.state for part in parts], _journal(parts)),
    )


def _histories(store: Store, drafts: Sequence[Segment]) -> defaultdict[int, dict[Spell, Segment]]:
    histories = defaultdict[int, dict[Spell, Segment]](dict)
    steps, states = store.steps(), list(drafts)
    rows = zip(steps, store.splices_until(steps[-1].step) if steps else (), strict=True)
    for number, (who, run) in enumerate(groupby(rows, key=lambda row: row[0].who)):
        own, changed = list(run), set[int]()
        for _, splices in own:
            with decoding(store.path):
                for index, state in replayed(splices, states, backwards=False).items():
                    states[index] = state
                    changed.add(index)
        for index in changed:
            histories[index][Spell((number,), own[-1][0].time, who)] = states[index]
    return histories


def _journal(parts: Sequence[Part]) -> list[tuple[object, ...]]:
    """An entry for each spell, and a last one for what was done at the seams, so that it leads to the text."""
    spells = defaultdict[Spell, Changes](dict)
    for index, part in enumerate(parts):
        for spell, state in part.history.items():
            spells[spell][index] = state
    last = Spell((), time.time(), user_name()), {index: part.state for index, part in enumerate(parts)}
    states, rows = {index: part.draft for index, part in enumerate(parts)}, list[tuple[object, ...]]()
    for spell, changes in (*sorted(spells.items()), last):
        if changed := {index: state for index, state in changes.items() if state != states[index]}:
            rows.append((len(rows) + 1, INHERITED, spell.time, 0, splices_to_json(states, changed), spell.who))
            states |= changed
    return rows
