"""Gives each turn its segments, its own stretch of sound, and a clock that starts with that."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from editor.assist.sitting.folder import AUDIO_FOLDER
from editor.audio.cache import cached_audio
from editor.audio.fingerprint import Fingerprint
from editor.document.details import Details
from editor.document.played import Stretch
from editor.document.source import Recording
from editor.document.tokens import Token, running_text
from editor.document.turn import Turn
from editor.office.counts.earnings import CREDITED, credited_before_split
from editor.office.turns import origin
from editor.office.turns.content import (
    CARRIED_FACTS,
    ELSEWHERE,
    Content,
    Part,
    later,
    plus,
    relinked,
)
from editor.office.turns.cuts import Cut, clock_starts
from editor.office.turns.dividing import divided
from editor.office.turns.excerpts import Span, missing_in_words, write_excerpt
from editor.office.turns.late_changes import checksum
from editor.office.turns.overlaps import EDGE_WORDS, words_of
from editor.office.turns.seams import opened
from editor.store.encoding import to_json
from editor.store.store import Store, audio_links
from lattice.base.progress import Progress

_MOST_SILENCE_SECONDS = 30.0
"""Of a recess, each side gets no more than this."""
_DAY_SECONDS = 86_400


class TurnMaker:
    def __init__(
        self, sitting: Content, store: Store, cuts: Sequence[Cut], starts: list[float], overlap: float
    ) -> None:
        self._sitting, self._sounds, self._starts, self._overlap = sitting, store.sounds(), starts, overlap
        self._whole, self._checksums = store.path, [checksum(part.state) for part in sitting.parts]
        self.credited = credited_before_split(store, sitting.document)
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
            self.warnings.append(f"{missing_in_words(missing)}, so turns were made without that sound.")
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
                unless_whole.callback(remove, path)
                recordings.append(replace(whole, path=path))
            else:  # So that the whole sitting's audio, which would play from the wrong place, is not accepted later.
                recordings.append(replace(whole, path=None))
                sounds[str(at)] = Fingerprint("", lengths[-1], "")._asdict()
        parts = self._parts(own, tracks)
        words = words_of(part.state for part in parts)
        facts = sitting.facts
        noted = origin.Origin(
            tracks,
            own.start,
            words[:EDGE_WORDS],
            words[-EDGE_WORDS:],
            str(facts.get("title", "")),
            self._details.title,
            list(audio_links(self._whole, job)),
            self._checksums,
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
            CREDITED: self.credited,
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


def remove(path: Path) -> None:
    """A file, or a folder that is empty."""
    with suppress(OSError):
        (path.rmdir if path.is_dir() else path.unlink)()
