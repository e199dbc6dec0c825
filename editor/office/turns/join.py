"""Puts a sitting's turns together again, on the sitting's own audio and clock, as a job or straight as an export."""

from __future__ import annotations

import tempfile
import uuid
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, replace
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from editor.assist.pairs import is_finished
from editor.assist.sitting.folder import AUDIO_FOLDER
from editor.document.details import Details
from editor.document.document import Document
from editor.document.edits.structure import is_unnamed, turns_of
from editor.document.played import Stretch
from editor.document.source import Recording
from editor.document.tokens import BREAK, MOVED, SPEAKER, Placement, Segment, Token, tokenise
from editor.document.turn import JoinedTurn
from editor.exporters.formats import export
from editor.exporters.transcript import Options
from editor.folders import cache_folder
from editor.office.turns import late_changes, origin, seams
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
from editor.office.turns.excerpts import missing_in_words
from editor.office.turns.gathering import Gathering, Slot
from editor.office.turns.overlaps import EDGE_WORDS, Edge, doubts, heading_letters, moved_letters, words_of
from editor.office.turns.stitching import Share, stitched
from editor.sharing import treat_as_shared
from editor.store.job_files import refuse_existing
from editor.store.schema import SUFFIX, decoding
from editor.store.store import Store, audio_links, followed
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress


class Joined(NamedTuple):
    turns: list[JoinedTurn]
    remarks: list[str]
    """What the sub-editor must be told. Those about a place also stand there as queries."""


class _Piece(NamedTuple):
    slot: Slot
    content: Content
    origin: origin.Origin


def join_turns(
    gathering: Gathering,
    output: Path,
    *,
    anyway: bool = False,
    format_name: str | None = None,
    options: Options | None = None,
    progress: Progress = no_progress,
) -> Joined:
    """Unless `anyway`, any problem of the gathering is raised and nothing is written."""
    if gathering.problems and not anyway:
        ending = "Nothing was written. Put that right, or join with the gaps shown in the text (--anyway)."
        raise RedraftError("\n".join([*gathering.problems, ending]))
    if output.suffix.lower() == SUFFIX and not format_name:
        if options and options != Options():
            raise RedraftError(f"{output} is a job, so the options for an export do not apply.")
        refuse_existing(output)
        treat_as_shared(gathering.folder)
        return _write(gathering, output, progress, with_sound=True)
    with tempfile.TemporaryDirectory(dir=cache_folder()) as scratch:
        plays = (format_name or output.suffix[1:]).lower() in ("html", "htm")
        joined = _write(gathering, job := Path(scratch, f"joined{SUFFIX}"), progress, with_sound=plays)
        caveat = export(job, output, format_name, options, progress)
    return joined._replace(remarks=[*joined.remarks, *filter(None, [caveat])])


def _write(gathering: Gathering, job: Path, progress: Progress, *, with_sound: bool) -> Joined:
    pieces = {}
    for slot in gathering.slots:
        if slot.copies:
            pieces[slot.number] = _read(slot, progress, len(gathering.slots))
    sitting = _Sitting(list(pieces.values()))
    for slot in gathering.slots:
        if slot.number in pieces:
            sitting.add(pieces[slot.number])
        else:
            sitting.add_gap(slot)
    questions = sitting.mend(gathering.slots, pieces)
    questions += sitting.ask_about_late_changes(gathering.named, next(iter(pieces.values())))
    on_sound = sitting.find_sound(list(pieces.values()), gathering.folder, progress) if with_sound else []
    content, strays = sitting.content, [f"Left out: {stray}" for stray in gathering.strays]
    remarks = [*questions, *strays, *on_sound, *_remarks(list(pieces.values()), content, sitting.turns)]
    left_open = [f"Turn {n}: {told}" for n, one in pieces.items() if (told := one.content.facts.get("left_open"))]
    content.facts |= {
        "findings": [f"Turn {one.number}, {one.times}: {one.typist or 'typist not known'}." for one in sitting.turns],
        "warnings": remarks,
        "finished": not questions,
        "left_open": " ".join(left_open),
        "joined": {
            "sitting": next(slot.copies[0].turn.sitting for slot in gathering.slots if slot.copies),
            "folder": audio_links(gathering.folder, job),
            "turns": sitting.turns,
        },
    }
    write_content(job, content, lambda *_: progress("Writing the sitting", 0.9))
    return Joined(sitting.turns, remarks)


def _read(slot: Slot, progress: Progress, count: int) -> _Piece:
    def report(_: str, share: float) -> None:
        progress(f"Reading turn {slot.number} of {count}", 0.9 * (slot.number - 1 + share) / count)

    found = slot.copies[0]
    with closing(Store(found.path, read_only=True)) as store, decoding(found.path):
        content = read_content(store, report, [origin.ATTACHMENT])
        noted = origin.Origin.read(content.attachments.pop(origin.ATTACHMENT))
        if len(noted.tracks) != len(content.recordings):
            raise ValueError("its recordings are not those of the split")
        if not (found.unfinished or is_finished(content.facts, content.document)):
            raise RedraftError(f"{slot.label} has just been changed, and is no longer finished: {found.path.name}.")
    return _Piece(slot, content, noted)


class _Sitting:
    def __init__(self, pieces: Sequence[_Piece]) -> None:
        first = pieces[0]
        facts, own = first.content.facts, Details.of(first.content.facts)
        details = replace(
            own,
            title=first.origin.title,
            sitting="" if own.sitting == first.origin.title else own.sitting,
            clock_offset=first.slot.copies[0].turn.clock,
        )
        carried = {name: facts[name] for name in CARRIED_FACTS if name in facts}
        known = {"id": uuid.uuid4().hex, **carried, "title": first.origin.name, "details": asdict(details)}
        glossary = dict.fromkeys(line for one in pieces for line in one.content.attachments["glossary"].splitlines())
        attachments = first.content.attachments | {"glossary": "\n".join(glossary)}
        self.content = Content(known, [], [], attachments, learning=first.content.learning)
        self.turns: list[JoinedTurn] = []
        self._positions: dict[int, int] = {}
        """The joined job's recordings, by their places in the sitting. One that only a missing turn had is left out."""
        self._indices: dict[int, int] = {}
        """The same for segments."""
        tracks = {
            t.position: (t, r, p) for p in pieces for t, r in zip(p.origin.tracks, p.content.recordings, strict=True)
        }
        for position, (track, recording, piece) in sorted(tracks.items()):
            self._add_recording(position, track, recording, piece.slot.copies[0].path)
        count, number = 0, 0
        for piece in pieces:
            count += piece.slot.number - number - 1
            self._indices |= {piece.origin.first_segment + at: count + at for at in range(len(piece.content.parts))}
            count, number = count + len(piece.content.parts), piece.slot.number

    def _add_recording(self, position: int, track: origin.Track, own: Recording, turn: Path) -> None:
        at = self._positions[position] = len(self.content.recordings)
        links = followed(track.links, turn.resolve())
        self.content.recordings.append(replace(own, path=next(iter([*filter(Path.is_file, links), *links]), None)))
        if track.sound:
            self.content.sounds[str(at)] = track.sound

    def find_sound(self, pieces: Sequence[_Piece], folder: Path, progress: Progress) -> list[str]:
        """The turns' own stands in for a recording that is missing. Returns what must be said about that."""
        outcomes: dict[str, list[Path]] = {}
        for position, at in self._positions.items():
            if (whole := self.content.recordings[at]).path is None or whole.path.is_file():
                continue
            shares = [
                Share(recording, track.shift, length)
                for one in pieces
                for track, recording, length in zip(
                    one.origin.tracks, one.content.recordings, one.slot.copies[0].turn.lengths, strict=False
                )
                if track.position == position
            ]
            outcome = "the joined sitting lacks that sound."
            try:
                if path := stitched(shares, folder / AUDIO_FOLDER, progress):
                    self.content.recordings[at], outcome = replace(whole, path=path), "the turns’ own sound is used."
                    self.content.sounds.pop(str(at), None)
            except RedraftError as error:
                outcome = f"{outcome} {error}"
            outcomes.setdefault(outcome, []).append(whole.path)
        return [f"{missing_in_words(paths)}, so {outcome}" for outcome, paths in outcomes.items()]

    def ask_about_late_changes(self, named: Sequence[Path], piece: _Piece) -> list[str]:
        found, document = piece.slot.copies[0], self.content.document
        wholes = [*named, *followed(piece.origin.whole, found.path.resolve())]
        told = late_changes.ask_about(document, wholes, found.turn.sitting, piece.origin.checksums)
        self._keep(document)
        return told

    def _keep(self, document: Document) -> None:
        states = zip(self.content.parts, document.segments, strict=True)
        self.content.parts = [part._replace(state=state) for part, state in states]

    def add(self, piece: _Piece) -> None:
        content, tracks, first = self.content, piece.origin.tracks, len(self.content.parts)
        own, number = piece.content.parts, piece.slot.number

        def relink(token: Token) -> Token:
            if (link := token.link) and link[0] < len(own):
                return relinked(token, first + link[0], later(link[1], tracks[own[link[0]].placement.recording].shift))
            link = Token("").with_value(MOVED, token.value(ELSEWHERE)).link
            if link and link[0] in self._indices and not token.spoken:
                return relinked(token, self._indices[link[0]], link[1])
            return token.with_value(ELSEWHERE, None).with_value(MOVED, None)

        for part in own:
            track = tracks[part.placement.recording]
            moved = part.shifted(self._positions[track.position], track.shift, relink)
            history = {spell._replace(order=(number, *spell.order)): state for spell, state in moved.history.items()}
            content.parts.append(moved._replace(history=history))
        for name, stretches in piece.content.stretches.items():
            for at, start, end in (one for one in stretches if one.recording < len(tracks)):
                position, shift = self._positions[tracks[at].position], tracks[at].shift
                content.stretches[name].append(Stretch(position, plus(start, shift), plus(end, shift)))
            content.stretches[name] = sorted(set(content.stretches[name]))
        self.turns.append(JoinedTurn(number, first, piece.slot.times, piece.slot.copies[0].typist))

    def add_gap(self, slot: Slot) -> None:
        parts = self.content.parts
        recording, start = (parts[-1].placement.recording, parts[-1].placement.end) if parts else (0, 0.0)
        words = (token._replace(touched=True) for token in tokenise(f"[{slot.label} is missing]"))
        state = Segment((Token(BREAK), *words))
        self.turns.append(JoinedTurn(slot.number, len(parts), slot.times, ""))
        parts.append(Part(Placement(f"missing-turn-{slot.number}", recording, start, start), state, state))

    def mend(self, slots: Sequence[Slot], pieces: dict[int, _Piece]) -> list[str]:
        """Closes the seams, and returns the queries that it has put. Those on missing turns come first."""
        parts, document, questions = self.content.parts, self.content.document, []
        for slot, joined in zip(slots, self.turns, strict=True):
            number, index = slot.number, joined.segment
            asked = [f"{slot.label} {slot.problem}."] if slot.problem else []
            asked += [f"{slot.copies[0].path.name} was used."] if len(slot.copies) > 1 else []
            if number in pieces and number - 1 in pieces:
                found = [*doubts(_edge(pieces[number - 1], is_end=True), _edge(pieces[number], is_end=False))]
                asked += filter(None, [*found, seams.mend(document, [part.draft for part in parts], index)])
                parts[index] = parts[index].mapped(seams.closed)
            elif number in pieces:
                parts[index] = parts[index].mapped(lambda state: seams.closed(state, keeping=True))
                document.apply({index: parts[index].state})
            elif (
                index + 1 < len(parts) and (after := parts[index + 1].placement).recording == parts[index].placement[1]
            ):
                gap = parts[index].placement
                parts[index] = parts[index]._replace(placement=gap._replace(end=max(gap.start, after.start)))
            if asked:
                seams.ask(document, index, question := " ".join(asked))
                told = question if slot.problem else f"At {slot.times.partition('–')[0]}: {question}"
                questions.append((bool(slot.copies), told))
            if (own := pieces.get(number)) and own.origin.head and not any(p.state.words for p in own.content.parts):
                seams.ask(document, index, told := f"{slot.label} is empty: all its words were deleted.", before=True)
                questions.append((True, told))
        self._keep(document)
        return [told for _, told in sorted(questions, key=itemgetter(0))]


def _edge(piece: _Piece, *, is_end: bool) -> Edge:
    states = [part.state for part in piece.content.parts]
    now, was = (words_of(states)[::-1], piece.origin.tail[::-1]) if is_end else (words_of(states), piece.origin.head)
    moved = moved_letters(token for state in states for token in state.tokens)
    return Edge(piece.slot.number, was, now[: 2 * EDGE_WORDS], is_end, moved, heading_letters(states))


def _remarks(pieces: Sequence[_Piece], sitting: Content, turns: Sequence[JoinedTurn]) -> Iterator[str]:
    yield from (f"{one.slot.label}: {one.slot.copies[0].warning}" for one in pieces if one.slot.copies[0].warning)
    names = [(index, token.value(SPEAKER) or "") for index, _, token in turns_of(sitting.document)]
    if not all(is_unnamed(name) for _, name in names):  # Or nobody has set out to name them.
        for label in sorted({name for _, name in names if is_unnamed(name)}):
            numbers = {bisect_right(turns, at, key=lambda turn: turn.segment) for at, name in names if name == label}
            listed = ", ".join(map(str, sorted(numbers)))
            yield f"“{label}” is still unnamed in turn{'s' * (len(numbers) > 1)} {listed}."
