"""Makes a new job file from a source."""

from __future__ import annotations

import sqlite3
import uuid
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

from editor.assist.profiles import load_profile, profile_reference
from editor.document.drafting import formatted_draft, verbatim_draft, with_marked, with_turns
from editor.document.source import Source, SourceSegment
from editor.document.timing import spread
from editor.document.tokens import Placement, Segment, Spoken, with_spoken
from editor.files import written_atomically
from editor.store.encoding import to_json
from editor.store.schema import SCHEMA, explained
from editor.store.store import audio_links
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from lattice.formats.packing import pack
from lattice.posteriors import word_posteriors
from lattice.times import word_times
from models.draft.stream import Heard
from models.text.words import bare


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise RedraftError(f"{path}: this file exists, and a job is never written over one. Choose another name.")


def create_job(
    path: Path,
    source: Source,
    *,
    profile: str | None,
    glossary: Sequence[str] = (),
    facts: Mapping[str, object] | None = None,
    progress: Progress = no_progress,
) -> None:
    """With no profile, the job is verbatim."""
    refuse_existing(path)
    if not source.segments:
        raise RedraftError(f"{source.title}: there is nothing in it to make a job from.")
    tracks = {recording.id: position for position, recording in enumerate(source.recordings)}
    placements = [
        Placement(s.id, tracks[s.recording], s.offset_seconds, s.offset_seconds + s.duration_seconds, s.speaker)
        for s in source.segments
    ]
    known = {
        "id": uuid.uuid4().hex,
        "title": source.title,
        "verbatim": profile is None,
        "profile": profile_reference(profile) if profile else "",
        "findings": source.findings,
        "warnings": source.warnings,
    }
    with (
        written_atomically(path, overwrite=False) as scratch,
        explained(path),
        closing(sqlite3.connect(scratch)) as job,
    ):
        # Nobody sees the scratch file until it is whole, so it needs no journal.
        job.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;" + SCHEMA)
        heard = []
        for position, segment in enumerate(source.segments):
            progress("Writing the job", position / len(source.segments))
            heard.append(heard_words(segment))
            if segment.lattice:
                row = (position, segment.lattice.arc_count, pack(segment.lattice))
                job.execute("INSERT INTO lattices VALUES (?, ?, ?)", row)
            if segment.hearing:
                packed = zlib.compress(to_json(segment.hearing).encode())
                job.execute("INSERT INTO attachments VALUES (?, ?)", (f"hearing {position}", packed))
        paragraphs = [index for index, segment in enumerate(source.segments) if segment.opens_paragraph]
        turns = [segment.later_turns for segment in source.segments]
        draft = (
            formatted_draft(placements, heard, paragraphs, turns, load_profile(profile), progress)
            if profile
            else verbatim_draft(heard)
        )
        draft = [state if s.words is None else _bare(state) for s, state in zip(source.segments, draft, strict=True)]
        draft = [with_marked(state, s.guessed) for s, state in zip(source.segments, draft, strict=True)]
        states = list(enumerate(map(to_json, with_turns(placements, turns, draft))))
        job.executemany("INSERT INTO drafts VALUES (?, ?)", states)
        job.executemany("INSERT INTO segments VALUES (?, ?)", states)
        job.executemany("INSERT INTO placements VALUES (?, ?, ?, ?, ?, ?)", [(i, *p) for i, p in enumerate(placements)])
        job.executemany(
            "INSERT INTO recordings VALUES (?, ?, ?, ?, ?)",
            [(i, r.id, *audio_links(r.path, path), r.channel) for i, r in enumerate(source.recordings)],
        )
        job.executemany(
            "INSERT INTO facts VALUES (?, ?)",
            [(k, to_json(v)) for k, v in {**known, **source.facts, **(facts or {})}.items()],
        )
        for name, lines in (("vocabulary", source.vocabulary), ("glossary", glossary)):
            job.execute("INSERT INTO attachments VALUES (?, ?)", (name, zlib.compress("\n".join(lines).encode(), 1)))
        job.commit()


def heard_words(segment: SourceSegment) -> list[Spoken]:
    """With the recogniser's case and punctuation, if it gives any."""
    if segment.words is not None:
        return _timed(segment.words, segment.offset_seconds, segment.offset_seconds + segment.duration_seconds)
    lattice = segment.lattice
    if lattice is None or (path := lattice.best_path()) is None:
        return []
    offset = segment.offset_seconds
    return [
        Spoken(word, round(offset + start, 3), round(offset + end, 3), round(confidence, 3))
        for word, (start, end), confidence in zip(
            path.words, word_times(lattice, path.arcs), word_posteriors(lattice, path), strict=True
        )
    ]


def _timed(words: Sequence[Heard], earliest: float, latest: float) -> list[Spoken]:
    """Words without times share the gap in which they stand, and no time runs backwards."""
    timed: list[Spoken] = []
    for known, run in groupby(range(len(words)), key=lambda at: words[at].start is not None):
        places = list(run)
        if known:
            for word in (words[at] for at in places):
                start = max(word.start or 0.0, timed[-1].start if timed else earliest)
                if timed and timed[-1].end > start:
                    timed[-1] = timed[-1]._replace(end=round(start, 3))
                timed.append(Spoken(word.word, round(start, 3), round(max(start, word.end or 0.0), 3)))
        else:
            until = words[places[-1] + 1].start if places[-1] + 1 < len(words) else latest
            timed += spread([words[at].word for at in places], timed[-1].end if timed else earliest, until or 0.0)
    return [spoken._replace(confidence=round(word.confidence, 3)) for spoken, word in zip(timed, words, strict=True)]


def _bare(segment: Segment) -> Segment:
    """The spoken layer has no capitals or punctuation, whatever the recogniser wrote."""
    spoken = (word._replace(word=bare(word.word) or word.word) for word in segment.spoken)
    return segment._replace(tokens=with_spoken(segment.tokens, spoken))
