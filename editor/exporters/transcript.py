"""A job's content as exporters see it."""

from __future__ import annotations

import os
import uuid
from dataclasses import asdict, dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from editor.assist.pairs import is_finished
from editor.clock import clock_time
from editor.document.details import Details
from editor.document.source import Recording
from editor.document.tokens import QUERY, SPEAKER, Placement, Segment, without_overrides
from editor.exporters.blocks import Block, blocks_of, one_line
from editor.exporters.identifier import identifier_of
from editor.exporters.language import LanguageTag, document_language
from editor.exporters.paper import Paper, paper_for
from editor.exporters.tracking import Tracking
from editor.store.store import Store, audio_links
from lattice.base.progress import Progress, no_progress

DRAFT, DRAFT_COLOUR = "Draft", "B3261E"
DRAFT_NOTICE = f"{DRAFT}: the transcription is not finished"
_DATES = ("date", "birth_date")
_LABELS = {"patient": "Patient", "patient_id": "Number", "birth_date": "Born", "date": "Date", "author": "Author"}


class Options(NamedTuple):
    template: Path | None = None
    timestamps: bool = False
    speakers: bool = True
    tracked_since: str = ""
    """For Word's tracked changes: `SINCE_DRAFT` or `SINCE_REVIEW`."""


@dataclass(frozen=True)
class Transcript:
    facts: dict[str, Any]
    details: Details
    finished: bool
    recordings: list[Recording]
    placements: list[Placement]
    segments: list[Segment]
    output: Path
    options: Options
    tracking: Tracking | None = None

    @classmethod
    def read(cls, store: Store, output: Path, options: Options, progress: Progress = no_progress) -> Transcript:
        facts, document, recordings = store.facts(), store.document(), store.recordings()
        placements, segments = list(document.placements), document.segments
        placements = [p._replace(id=without_overrides(p.id), speaker=without_overrides(p.speaker)) for p in placements]
        recordings = [replace(recording, id=without_overrides(recording.id)) for recording in recordings]
        tracking = Tracking.read(store, segments, options.tracked_since, progress) if options.tracked_since else None
        if not options.speakers:
            placements = [placement._replace(speaker="") for placement in placements]
            segments = _without(segments, SPEAKER)
        details, finished = _usable(Details.of(facts)), is_finished(facts, document)
        return cls(facts, details, finished, recordings, placements, segments, output, options, tracking)

    @property
    def earlier(self) -> Transcript:
        """The text that changes are tracked against. Its queries are past."""
        segments = _without(self.tracking.earlier if self.tracking else self.segments, QUERY)
        return replace(self, segments=segments if self.options.speakers else _without(segments, SPEAKER), tracking=None)

    @property
    def verbatim(self) -> bool:
        return bool(self.facts.get("verbatim"))

    @property
    def typed_title(self) -> str:
        """Empty while the job still goes by its source's name, which is no part of the document."""
        return "" if self.details.title == one_line(str(self.facts.get("title", ""))) else self.details.title

    @property
    def masthead(self) -> str:
        return " — ".join(filter(None, (self.details.organisation, self.details.sitting)))

    @property
    def particulars(self) -> str:
        """The other known details, labelled, on one line."""
        values = asdict(self.details)
        return " · ".join(f"{label}: {values[name]}" for name, label in _LABELS.items() if values[name])

    @cached_property
    def blocks(self) -> list[Block]:
        blocks = blocks_of(self.segments, self.placements)
        if not self.options.timestamps:
            return blocks
        return [block._replace(stamp=self._stamp(blocks, place)) for place, block in enumerate(blocks)]

    @cached_property
    def printed_text(self) -> str:
        """All that needs a font."""
        body = (f"{block.speaker or ''}{block.text}" for block in self.blocks)
        return "".join([self.typed_title, self.masthead, self.particulars, *body])

    @cached_property
    def language(self) -> LanguageTag:
        return document_language(self.facts, " ".join(block.text for block in self.blocks))

    @property
    def paper(self) -> Paper:
        return paper_for(self.language)

    @cached_property
    def recording_starts(self) -> list[float]:
        """Recordings follow each other on one clock, but the channels of one file run together."""
        files = [recording.path or recording.id for recording in self.recordings]
        lengths: dict[Path | str, float] = {}
        for placement in self.placements:
            lengths[files[placement.recording]] = max(placement.end, lengths.get(files[placement.recording], 0.0))
        starts, elapsed = {}, 0.0
        for file, length in lengths.items():
            starts[file], elapsed = elapsed, elapsed + length
        return [starts.get(file, 0.0) for file in files]

    @cached_property
    def identifier(self) -> uuid.UUID:
        return identifier_of(self.facts.get("id"), self.details, self.finished, self.blocks)

    def audio_link(self, recording: Recording) -> str | None:
        """From the export's folder, where there is a way."""
        relative, absolute = audio_links(recording.path, self.output)
        return relative or (absolute and absolute.replace(os.sep, "/"))

    def _stamp(self, blocks: list[Block], place: int) -> str:
        """A table has one, that of its first word."""
        block = blocks[place]
        if block.is_heading or (block.cell and not block.cell.starts_table):
            return ""
        while not blocks[place].runs:
            place += 1
            if place == len(blocks) or not (cell := blocks[place].cell) or cell.starts_table:
                return ""
        first = blocks[place].runs[0].words[0]
        return clock_time(self.details.clock_offset + self.recording_starts[first.recording] + first.start)


def _without(segments: list[Segment], tag: str) -> list[Segment]:
    return [s._replace(tokens=tuple(t.with_value(tag, None) if t.tags else t for t in s.tokens)) for s in segments]


def _usable(details: Details) -> Details:
    values: dict[str, Any] = {name: one_line(v) for name, v in asdict(details).items() if isinstance(v, str)}
    for name in _DATES:
        try:
            values[name] = date.fromisoformat(values[name]).isoformat()
        except ValueError:
            values[name] = ""
    return replace(details, **values)
