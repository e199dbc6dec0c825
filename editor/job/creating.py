"""Makes a new job file from a source."""

from __future__ import annotations

import math
import uuid
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing
from itertools import pairwise
from pathlib import Path

from editor.assist.profiles import load_profile, profile_reference
from editor.document.drafting import formatted_draft, verbatim_draft, with_marked, with_turns
from editor.document.source import Recording, Source, SourceSegment
from editor.document.spacing import with_runs_joined
from editor.document.timing import filled_times
from editor.document.tokens import Placement, Segment, Spoken, with_spoken
from editor.job.import_warnings import warnings_as_facts
from editor.job.inputs import noted_inputs
from editor.job.sounds import sounds_of
from editor.store.encoding import to_json
from editor.store.errors import explained
from editor.store.job_files import refuse_existing, write_new_job
from editor.store.schema import new_tables, put_rows
from editor.store.store import audio_links
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from lattice.formats.packing import pack
from lattice.posteriors import word_posteriors
from lattice.times import word_times
from models.draft.stream import Heard
from models.text.scripts import is_mostly_unspaced, is_unspaced, runs_on, runs_on_after_pause
from models.text.words import bare


def create_job(
    path: Path,
    source: Source,
    *,
    profile: str | None,
    glossary: Sequence[str] = (),
    facts: Mapping[str, object] | None = None,
    inputs: Sequence[Path | None] = (),
    progress: Progress = no_progress,
) -> None:
    """With no profile, the job is verbatim. `inputs` are the files and folders that the source was read from."""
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
        **warnings_as_facts(source.warnings),
        "inputs": noted_inputs(inputs, path),
    }
    heard, lattices = [], []
    attachments = {"vocabulary": "\n".join(source.vocabulary), "glossary": "\n".join(glossary)}
    for position, segment in enumerate(source.segments):
        progress("Writing the job", position / len(source.segments))
        heard.append(heard_words(segment))
        if segment.lattice:
            lattices.append((position, segment.lattice.arc_count, pack(segment.lattice)))
        if segment.hearing:
            attachments[f"hearing {position}"] = to_json(segment.hearing)
    paragraphs = [index for index, segment in enumerate(source.segments) if segment.opens_paragraph]
    turns = [segment.later_turns for segment in source.segments]
    joined = _joined(source.segments, heard)
    draft = (
        formatted_draft(placements, heard, paragraphs, turns, joined, load_profile(profile), progress)
        if profile
        else verbatim_draft(heard)
    )
    draft = [state if s.words is None else _bare(state) for s, state in zip(source.segments, draft, strict=True)]
    draft = [with_marked(state, s.guessed) for s, state in zip(source.segments, draft, strict=True)]
    all_facts = {**known, **source.facts, **(facts or {})}
    draft = with_runs_joined(with_turns(placements, turns, draft), joined)
    write_job(path, all_facts, source.recordings, placements, draft, lattices, attachments, progress)


def write_job(
    path: Path,
    facts: Mapping[str, object],
    recordings: Sequence[Recording],
    placements: Sequence[Placement],
    draft: Sequence[Segment],
    lattices: Sequence[tuple[int, int, bytes]] = (),
    attachments: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
    edited: tuple[Sequence[Segment], Sequence[Sequence[object]]] | None = None,
) -> None:
    """`edited` has the present segments and the journal's rows, for a job whose typing began in another."""
    states = list(enumerate(map(to_json, draft)))
    texts = {"sounds": to_json(sounds_of(recordings, progress)), **(attachments or {})}
    with closing(new_tables()) as tables, explained(path):
        put_rows(tables, "facts", [(name, to_json(value)) for name, value in facts.items()])
        links = [(i, r.id, *audio_links(r.path, path), r.channel) for i, r in enumerate(recordings)]
        put_rows(tables, "recordings", links)
        put_rows(tables, "placements", [(position, *placement) for position, placement in enumerate(placements)])
        put_rows(tables, "segments", enumerate(map(to_json, edited[0])) if edited else states)
        put_rows(tables, "journal", edited[1] if edited else ())
        put_rows(tables, "drafts", states)
        put_rows(tables, "attachments", [(name, zlib.compress(text.encode(), 1)) for name, text in texts.items()])
        put_rows(tables, "lattices", lattices)
        write_new_job(path, tables)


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


def _joined(segments: Sequence[SourceSegment], heard: Sequence[Sequence[Spoken]]) -> set[int]:
    """The words with no space before them, counted over all segments. A lattice does not say, so its script does."""
    words = [word.word for own in heard for word in own]
    # A Chinese name in an English speech keeps its spaces.
    throughout = is_mostly_unspaced(words)
    joined, first = set[int](), 0
    for segment, own in zip(segments, heard, strict=True):
        if segment.words is not None:
            joined.update(first + at for at in segment.joined)
        else:
            for at in range(max(1, first), first + len(own)):
                if throughout or (is_unspaced(words[at - 1]) and is_unspaced(words[at])):
                    joined.update([at] * (runs_on if at > first else runs_on_after_pause)(words[at - 1], words[at]))
        first += len(own)
    return joined


def _timed(words: Sequence[Heard], earliest: float, latest: float) -> list[Spoken]:
    """In a job, no word starts before its segment or overlaps the next word."""
    times = filled_times([(word.word, word.start, word.end) for word in words], earliest, latest)
    starts = [max(time.start, earliest) for time in times]
    return [
        Spoken(word.word, round(start, 3), round(min(max(start, time.end), following), 3), round(word.confidence, 3))
        for word, time, (start, following) in zip(words, times, pairwise([*starts, math.inf]), strict=True)
    ]


def _bare(segment: Segment) -> Segment:
    """The spoken layer has no capitals or punctuation, whatever the recogniser wrote."""
    spoken = (word._replace(word=bare(word.word) or word.word) for word in segment.spoken)
    return segment._replace(tokens=with_spoken(segment.tokens, spoken))
