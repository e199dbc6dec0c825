"""Makes the turns of a sitting: jobs that are whole in themselves, each with its own stretch of sound and clock."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from editor.assist.sitting.folder import SittingFolder, folder_of
from editor.audio.cache import cached_audio
from editor.audio.fingerprint import Fingerprint
from editor.clock import short_time
from editor.document.details import Details
from editor.document.played import Stretch
from editor.document.source import Recording
from editor.document.tokens import Token, running_text
from editor.document.turn import Turn
from editor.job.sounds import in_other_words, other_recordings
from editor.office.intake.marks import mark_handled
from editor.office.turns import origin
from editor.office.turns.content import (
    CARRIED_FACTS,
    ELSEWHERE,
    Content,
    Part,
    later,
    plus,
    read_content,
    relinked,
    write_content,
)
from editor.office.turns.cuts import Cut, choose_cuts, clock_starts, recording_starts
from editor.office.turns.dividing import divided
from editor.office.turns.excerpts import Span, write_excerpt
from editor.office.turns.gathering import turns_in
from editor.office.turns.overlaps import EDGE_WORDS, words_of
from editor.office.turns.seams import opened
from editor.sharing import is_shared, treat_as_shared
from editor.store.encoding import to_json
from editor.store.job_files import refuse_existing
from editor.store.leftovers import shortened
from editor.store.schema import SUFFIX
from editor.store.store import Store, audio_links
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress

MINUTES, OVERLAP_SECONDS = 10.0, 10.0
MOST_MINUTES, MOST_OVERLAP_SECONDS, MOST_TURNS = 600, 120, 999
AUDIO_FOLDER = ".audio"
"""With a dot, so that the turns' sound is never taken for new recordings."""
_MOST_SILENCE_SECONDS = 30.0
"""Of a recess, each side gets no more than this."""
_LONGEST_STEM_BYTES, _DAY_SECONDS = 120, 86_400


class Split(NamedTuple):
    folder: Path
    jobs: list[Path]
    turns: list[Turn]
    cuts: list[Cut]
    warnings: list[str]

    def facts_for(self, sitting: Path) -> dict[str, object]:
        """For the job that was split, which is then no longer offered for typing."""
        split = {"id": self.turns[0].split, "count": len(self.jobs), "folder": audio_links(self.folder, sitting)}
        return {"split": split, "archived": True}


def split_sitting(
    store: Store,
    folder: Path,
    minutes: float = MINUTES,
    overlap: float = OVERLAP_SECONDS,
    progress: Progress = no_progress,
) -> Split:
    """Writes all the turns or, after a fault or cancelling, none. The sitting's own job is left as it is."""
    check_plan(folder, minutes, overlap)
    if Turn.of(store.facts()):
        raise RedraftError(f"{store.path} is a turn already. Split the whole sitting instead.")
    if others := other_recordings(store):
        raise RedraftError(f"{store.path}: {in_other_words(others)} Locate the right one before splitting.")
    sitting = read_content(store, lambda _, share: progress("Reading the sitting", share))
    starts = recording_starts(sitting.recordings, sitting.document.placements)
    if starts[-1] > MOST_TURNS * minutes * 60:
        raise RedraftError(f"{store.path}: that would be over {MOST_TURNS} turns. Choose longer ones (--minutes).")
    if not (cuts := choose_cuts(sitting.document, starts, minutes * 60)):
        raise RedraftError(
            f"{store.path.stem} lasts {short_time(starts[-1])}, and has no place to cut into turns of {minutes:g} "
            "minutes. Choose shorter ones (--minutes)."
        )
    maker = _TurnMaker(sitting, store, cuts, starts, overlap)
    stem, digits = shortened(store.path.stem, _LONGEST_STEM_BYTES), max(2, len(str(len(cuts) + 1)))
    jobs = [folder / f"{stem} turn {number:0{digits}}{SUFFIX}" for number in range(1, len(cuts) + 2)]
    for job in jobs:
        refuse_existing(job)
    treat_as_shared(folder)
    with ExitStack() as unless_whole:
        for made in (folder, folder / AUDIO_FOLDER):
            if not made.exists():
                unless_whole.callback(_remove, made)
        maker.decode(progress)
        contents = []
        for number, job in enumerate(jobs, 1):
            step = partial(_report, progress, f"Cutting turn {number} of {len(jobs)}", 0.8 * (number - 1) / len(jobs))
            contents.append(maker.turn(number, job, step, unless_whole))
        # The jobs come last and quickly, since a colleague may take the first as soon as it is there.
        for done, (job, content) in enumerate(zip(jobs, contents, strict=True)):
            write_content(job, content, partial(_report, progress, "Writing the turns", 0.8 + 0.2 * done / len(jobs)))
            unless_whole.callback(_remove, job)
        SittingFolder(folder_of(store.path, sitting.facts)).copy_to(folder)
        unless_whole.pop_all()
    warnings = [*maker.warnings, *_long_turns(maker.spans, minutes * 60), *_marked(sitting.recordings)]
    return Split(folder, jobs, [turn for one in contents if (turn := Turn.of(one.facts))], cuts, warnings)


def check_plan(folder: Path, minutes: float, overlap: float) -> None:
    """Before any long work."""
    if not 0 < minutes <= MOST_MINUTES:
        raise RedraftError(f"A turn must last more than 0 and at most {MOST_MINUTES} minutes (--minutes).")
    if not 0 <= overlap <= MOST_OVERLAP_SECONDS:
        raise RedraftError(f"The overlap must be from 0 to {MOST_OVERLAP_SECONDS} seconds (--overlap).")
    if folder.exists() and not folder.is_dir():
        raise RedraftError(f"{folder} is a file. The turns need a folder.")
    if present := turns_in(folder):
        raise RedraftError(f"{folder} holds turns already, such as {present[0].name}. Choose another folder.")


class _TurnMaker:
    def __init__(
        self, sitting: Content, store: Store, cuts: Sequence[Cut], starts: list[float], overlap: float
    ) -> None:
        self._sitting, self._sounds, self._starts, self._overlap = sitting, store.sounds(), starts, overlap
        firsts: list[int] = []
        for cut in cuts:
            added = sum(one.inside is not None for one in cuts[: len(firsts)])
            if cut.inside is not None:
                sitting.parts = divided(sitting.parts, cut.segment + added, cut.inside)
            firsts.append(cut.segment + added + (cut.inside is not None))
        self._ranges = [range(*ends) for ends in pairwise([0, *firsts, len(sitting.parts)])]
        self._document, self._details = sitting.document, Details.of(sitting.facts)
        placements = self._document.placements
        self._clock = clock_starts([one.path or one.id for one in sitting.recordings], placements)
        self._lengths = dict.fromkeys(range(len(sitting.recordings)), 0.0)
        for one in placements:
            self._lengths[one.recording] = max(self._lengths[one.recording], one.end)
        edges = [0.0, *(edge for cut in cuts for edge in _edges(cut)), starts[-1]]
        self.spans = tuple(zip(edges[::2], edges[1::2], strict=True))
        self._split, self.warnings = uuid.uuid4().hex, list[str]()

    def decode(self, progress: Progress) -> None:
        """Sound that cannot be had is no reason to keep the text from the reporters."""
        named = [one.path for one in self._sitting.recordings if one.path]
        if missing := [path for path in named if not path.is_file()]:
            more = f" and {len(missing) - 1} more are" if len(missing) > 1 else " is"
            self.warnings.append(f"The audio file {missing[0]}{more} missing, so turns were made without that sound.")
        if len(set(named)) == 1 and not missing:
            cached_audio(named[0], progress)

    def turn(self, number: int, job: Path, progress: Progress, unless_whole: ExitStack) -> Content:
        sitting, own = self._sitting, self._ranges[number - 1]
        positions = sorted({sitting.parts[index].placement.recording for index in own})
        tracks, recordings, lengths, sounds = [], [], [], {}
        for at, position in enumerate(positions):
            progress("", 0)
            whole, sound = sitting.recordings[position], self._sounds.get(str(position))
            *_, main = spans = self._lead_in_and_main(number, position, positions)
            shift = main.start - sum(span.end - span.start for span in spans[:-1])
            spans += self._run_out(number, position, positions)
            tracks.append(origin.Track(position, list(audio_links(whole.path, job)), shift, sound))
            lengths.append(round(sum(span.end - span.start for span in spans), 3))
            if spans == [Span(whole, 0, self._lengths[position])] or (not shift and not _has_sound(whole)):
                recordings.append(whole)
            elif _has_sound(whole):
                name = f"{job.stem} {self._split[:6]}{f' {at + 1}' * (len(positions) > 1)}"
                path = write_excerpt(job.parent / AUDIO_FOLDER / name, spans, main, progress)
                unless_whole.callback(_remove, path)
                recordings.append(replace(whole, path=path))
            else:  # So that the whole sitting's audio, which would play from the wrong place, is not accepted later.
                recordings.append(replace(whole, path=None))
                sounds[str(at)] = Fingerprint("", lengths[-1], "")._asdict()
        parts = self._parts(own, tracks)
        words = words_of(part.state for part in parts)
        facts = sitting.facts
        noted = origin.Origin(
            tracks, own.start, words[:EDGE_WORDS], words[-EDGE_WORDS:], str(facts.get("title", "")), self._details.title
        )
        attachments = sitting.attachments | {origin.ATTACHMENT: to_json(noted)}
        content = Content(self._facts(number, tracks, lengths), recordings, parts, attachments, sounds=sounds)
        content.learning = sitting.learning
        for name, stretches in sitting.stretches.items():
            for at, (track, length) in enumerate(zip(tracks, lengths, strict=True)):
                within = (one for one in stretches if one.recording == track.position)
                moved = (Stretch(at, plus(one.start, -track.shift), plus(one.end, -track.shift)) for one in within)
                content.stretches[name] += [one for one in moved if one.start < length and one.end > 0]
        return content

    def _own(self, number: int, position: int) -> tuple[float, float]:
        """In a recording's seconds. It may reach beyond that recording."""
        start, end = self.spans[number - 1]
        return start - self._starts[position], end - self._starts[position]

    def _lead_in_and_main(self, number: int, position: int, positions: Sequence[int]) -> list[Span]:
        """Whole seconds are cut off or put before, so that shifting leaves each time's digits alone."""
        recordings, (start, end) = self._sitting.recordings, self._own(number, position)
        inside = (self._sitting.parts[index] for index in self._ranges[number - 1])
        times = [time for part in inside if part.placement.recording == position for time in _times(part)]
        first = math.floor(max(0.0, min(start - self._overlap, *times)))
        last = min(max(end + self._overlap, *times), max(self._lengths[position], *times))
        spans = [Span(recordings[position], first, last)]
        lacking = math.ceil(self._overlap - max(0.0, start)) if number > 1 and position == positions[0] else 0
        for earlier in reversed(range(position)):
            if lacking <= 0 or not _has_sound(recordings[position]) or self._starts[earlier] == self._starts[position]:
                break
            length = math.ceil(self._lengths[earlier])
            spans.insert(0, Span(recordings[earlier], max(0, length - lacking), length))
            lacking -= length
        return spans

    def _run_out(self, number: int, position: int, positions: Sequence[int]) -> list[Span]:
        """From the following recordings, where the turn ends with one."""
        recordings, spans = self._sitting.recordings, list[Span]()
        lacking = self._overlap - max(0.0, self._lengths[position] - self._own(number, position)[1])
        for following in range(position + 1, len(recordings)) if position == positions[-1] else ():
            if (
                lacking <= 0
                or not _has_sound(recordings[position])
                or self._starts[following] == self._starts[position]
            ):
                break
            spans.append(Span(recordings[following], 0, min(lacking, self._lengths[following])))
            lacking -= self._lengths[following]
        return spans

    def _parts(self, own: range, tracks: Sequence[origin.Track]) -> list[Part]:
        placements, parts = self._document.placements, []
        places = {track.position: (at, -track.shift) for at, track in enumerate(tracks)}

        def relink(token: Token) -> Token:
            if not (link := token.link):
                return token
            if link[0] not in own:
                return relinked(token, *link, ELSEWHERE)
            return relinked(token, link[0] - own.start, later(link[1], places[placements[link[0]].recording][1]))

        for index in own:
            part = self._sitting.parts[index]
            if index and index == own.start:
                part = part.mapped(partial(opened, sitting=self._document, index=index))
            parts.append(part.shifted(*places[part.placement.recording], relink))
        return parts

    def _facts(self, number: int, tracks: Sequence[origin.Track], lengths: Sequence[float]) -> dict[str, object]:
        facts, details, first, last = self._sitting.facts, self._details, tracks[0], tracks[-1]
        start, end = self._own(number, first.position)[0], self._own(number, last.position)[1]
        turn = Turn(
            str(facts.get("id")),
            self._split,
            number,
            self.spans,
            details.clock_offset,
            (0, round(max(0.0, start) - first.shift, 3)),
            (len(tracks) - 1, round(min(end, self._lengths[last.position]) - last.shift, 3)),
            tuple(lengths),
            *self._neighbours_words(number),
        )
        title = f"{details.title}, turn {number} of {turn.total}"
        clock = max(0.0, details.clock_offset + self._clock[first.position] + first.shift) % _DAY_SECONDS
        own = replace(details, title=title, sitting=details.sitting or details.title, clock_offset=float(clock))
        return {
            "id": uuid.uuid4().hex,
            **{name: facts[name] for name in CARRIED_FACTS if name in facts},
            "title": title,
            "details": asdict(own),
            "findings": [f"Turn {number} of {turn.total}: {turn.times()}.", *facts.get("findings", ())],
            "warnings": [],
            "awaits_finish": bool(facts.get("awaits_finish")),
            **turn.as_facts(),
        }

    def _neighbours_words(self, number: int) -> tuple[str, str]:
        own, (start, end) = self._ranges[number - 1], self.spans[number - 1]
        sides = []
        for tokens, edge in (
            (self._document.tokens_before(own.start, 0), start),
            (self._document.tokens_after(own.stop, 0), end),
        ):
            words: list[Token] = []
            for index, _, token in tokens:
                offset = self._starts[self._document.placements[index].recording]
                is_far = token.spoken and abs(offset + token.spoken[0].start - edge) > self._overlap
                if is_far or len(words) >= EDGE_WORDS:
                    break
                words += [token._replace(space=token.space or " " * token.text.isascii())] * token.is_word
            sides.append(words)
        return running_text(reversed(sides[0])), running_text(sides[1])


def _edges(cut: Cut) -> tuple[float, float]:
    """Where the one turn ends and the next begins: in the middle of the pause, unless that is a recess."""
    middle = (cut.pause_start + cut.pause_end) / 2
    ends = min(middle, cut.pause_start + _MOST_SILENCE_SECONDS), max(middle, cut.pause_end - _MOST_SILENCE_SECONDS)
    return round(ends[0], 3), round(ends[1], 3)


def _times(part: Part) -> list[float]:
    """The earliest and the latest that it has ever had."""
    states = (part.draft, part.state, *part.history.values())
    times = [part.placement.start, part.placement.end, *(t for one in states for word in one.spoken for t in word[1:3])]
    return [min(times), max(times)]


def _has_sound(recording: Recording) -> bool:
    return bool(recording.path and recording.path.is_file())


def _long_turns(spans: Sequence[tuple[float, float]], seconds: float) -> list[str]:
    return [
        f"Turn {number} lasts {short_time(end - start)}, as there was no better place to cut."
        for number, (start, end) in enumerate(spans, 1)
        if end - start > 2 * seconds
    ]


def _marked(recordings: Sequence[Recording]) -> list[str]:
    """Those in an office's folder are not to be recognised again. Returns why they may be."""
    try:
        for path in {one.path for one in recordings if one.path}:
            if is_shared(path.parent):
                mark_handled(path)
    except RedraftError as error:
        return [f"{error} So the sitting may be recognised again."]
    return []


def _report(progress: Progress, activity: str, share: float, *_inner: object) -> None:
    progress(activity, share)


def _remove(path: Path) -> None:
    with suppress(OSError):
        (path.rmdir if path.is_dir() else path.unlink)()
