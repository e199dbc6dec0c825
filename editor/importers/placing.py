"""Finds the recordings and the vocabulary that go with imported segments."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from editor.audio.decoding import duration_seconds, is_audio
from editor.document.source import Recording, Source, SourceSegment
from editor.importers.kaldi.data import DataFolder, Span, find_data_folder
from editor.importers.kaldi.source import find_recordings
from editor.importers.naming import recording_id, title_of
from editor.importers.passages import Passage
from editor.importers.report import Report, counted, some
from lattice.base.errors import RedraftError
from lattice.base.warning_kinds import AudioWarning
from lattice.kaldi.layout import Decode
from lattice.kaldi.relocate import relocate
from models.text.english import english_words
from models.text.words import bare

_COMMON_ENGLISH = {"the", "and", "of", "to", "that", "it", "you", "with", "this", "she", "for", "are", "have", "one"}
_OVERRUN_SECONDS = 2.0
_LONGEST_PATH = 1000


def audio_for(path: Path, given: Path | None) -> Path | None:
    """The file that the user gave, or sound of the same name in the folder given, or else beside the transcript."""
    if given and not given.is_dir():
        duration_seconds(given)  # A file that the user named must be playable.
        return given.absolute()
    try:
        files = sorted((given or path.absolute().parent).iterdir())
    except OSError:
        return None
    title = _comparable(title_of(path))
    # talk.wav.json and talk.en.srt both go with talk.wav.
    for name in (title, title.rpartition(".")[0]):
        for file in files:
            if name in (_comparable(file.name), _comparable(file.stem)) and is_audio(file):
                return file.absolute()
    return None


def named_audio(path: Path, passages: Sequence[Passage], given: Path | None) -> dict[str, Path]:
    """By recording, the sound files that a transcript names, as far as they are found."""
    folders = [given.absolute()] if given and given.is_dir() else [path.absolute().parent]
    names = {passage.recording or recording_id(path): passage.audio for passage in passages if passage.audio}
    found = {key: relocate(name, folders) for key, name in names.items() if len(name) < _LONGEST_PATH}
    return {key: file for key, file in found.items() if file and is_audio(file)}


def _comparable(name: str) -> str:
    """A Mac may store an accent apart from its letter."""
    return unicodedata.normalize("NFD", name).casefold()


def as_source(
    path: Path,
    segments: Sequence[SourceSegment],
    audio: Path | None,
    report: Report,
    named: Mapping[str, Path] | None = None,
) -> Source:
    """Where the file names its own recordings or utterances, a Kaldi data folder nearby may say where they are."""
    if not segments:
        raise RedraftError(f"{path} holds no words.")
    keys = list(dict.fromkeys(segment.recording for segment in segments))
    folder = path.absolute() if path.is_dir() else path.absolute().parent
    decode = Decode(folder, [path], folder)
    data = DataFolder() if named or keys == [recording_id(path)] else find_data_folder(decode, keys)
    spans = {key: data.span(key) for key in keys}
    sound = audio_for(path, audio) if audio or not data.audio_entries else None
    if named and not (audio and audio.is_file()):
        sound = named.get(keys[0]) if len(keys) == 1 else None
    if sound and len(keys) > 1 and not data.spans and sound.stem not in keys:
        spans = _end_to_end(segments, recording_id(sound))
        report.warnings.append(f"Nothing says where each utterance is in {sound.name}, so they are laid end to end.")
    placed = [_moved(segment, spans[segment.recording], data) for segment in segments]
    if data.spans:
        placed.sort(key=lambda segment: (segment.recording, segment.offset_seconds))
    ids = list(dict.fromkeys(segment.recording for segment in placed))
    if sound and len(ids) == 1:
        recordings = [Recording(ids[0], sound)]
        report.findings.append(f"Audio: {sound.name}.")
        if max(segment.offset_seconds for segment in placed) > duration_seconds(sound) + _OVERRUN_SECONDS:
            report.warnings.append(f"The words go on after {sound.name} has ended. Is it the right recording?")
    elif named:
        recordings = [Recording(key, named.get(key)) for key in ids]
        if missing := [key for key in ids if key not in named]:
            report.warnings.append(
                AudioWarning(f"There is no audio for {some(missing)}. Choose the folder that has it (--audio).")
            )
    elif keys == [recording_id(path)]:
        recordings = [Recording(ids[0])]
        report.warnings.append(AudioWarning("There is no audio of the same name. Choose the recording (--audio)."))
    else:
        recordings = find_recordings(decode, data, spans, audio, report)
    if speakers := {segment.speaker for segment in placed} - {""}:
        report.findings.append(f"{counted(len(speakers), 'speaker')}.")
    facts: dict[str, object] = {"given_confidences": any(segment.words for segment in placed)}
    if estimated := _estimated(placed, recordings):
        facts["estimated"] = estimated
    vocabulary = _vocabulary(placed)
    if report.language:
        facts["language"] = report.language
    return Source(title_of(path), recordings, placed, vocabulary, report.findings, report.warnings, facts=facts)


def _estimated(segments: Sequence[SourceSegment], recordings: Sequence[Recording]) -> list[tuple[int, float, float]]:
    """None runs past the end of its audio, where it could never be heard."""
    tracks = {recording.id: position for position, recording in enumerate(recordings)}
    last_words = {segment.recording: segment.offset_seconds + segment.duration_seconds for segment in segments}
    length_of, rows = cache(_length), set()
    for segment in segments:
        for start, end in segment.estimated:
            length = length_of(recordings[tracks[segment.recording]].path)
            stop = min(end, length) if start < length else end
            rows.add((tracks[segment.recording], start, last_words[segment.recording] if stop == math.inf else stop))
    return sorted(rows)


def _length(audio: Path | None) -> float:
    try:
        return duration_seconds(audio) if audio else math.inf
    except RedraftError:
        return math.inf


def _end_to_end(segments: Sequence[SourceSegment], recording: str) -> dict[str, Span]:
    lengths = {segment.recording: segment.offset_seconds + segment.duration_seconds for segment in segments}
    spans, now = {}, 0.0
    for key, length in lengths.items():
        spans[key] = Span(recording, now, now + length)
        now += length
    return spans


def _moved(segment: SourceSegment, span: Span, data: DataFolder) -> SourceSegment:
    shift, words = span.start_seconds, segment.words
    if words and shift:
        words = [word._replace(start=(word.start or 0.0) + shift, end=(word.end or 0.0) + shift) for word in words]
    speaker = segment.speaker or data.speakers.get(segment.recording, "")
    offset = segment.offset_seconds + shift
    estimated = [(start + shift, min(end + shift, span.end_seconds or math.inf)) for start, end in segment.estimated]
    moved = replace(segment, recording=span.recording, offset_seconds=offset, words=words, speaker=speaker)
    return replace(moved, estimated=estimated)


def _vocabulary(segments: Sequence[SourceSegment]) -> list[str]:
    said = [bare(word.word) for segment in segments for word in segment.words or ()]
    own = {word for segment in segments if segment.lattice for word in segment.lattice.own_words[0]}
    words = own.union(said) - {""}
    sample = said or [bare(word) for word in own]
    if not _COMMON_ENGLISH.isdisjoint(sample):
        english = _english_words()
        common = sum(word in _COMMON_ENGLISH for word in sample) > 0.04 * len(said)
        if common and sum(word in english for word in sample) > 0.75 * len(sample):
            capitals = not said and all(word.isupper() for word in own if word.isalpha())
            words.update(map(str.upper, english) if capitals else english)
    return sorted(words)


@cache
def _english_words() -> frozenset[str]:
    return frozenset(english_words())
