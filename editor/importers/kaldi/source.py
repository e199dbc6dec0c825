"""Makes a job's source from a Kaldi decode, finding what goes with the lattices unaided."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from editor.audio.decoding import duration_seconds
from editor.document.source import Recording, Source, SourceSegment
from editor.importers.kaldi.audio import AudioFinder
from editor.importers.kaldi.data import DataFolder, Span, find_data_folder
from editor.importers.kaldi.frames import settle_frame_shift, warn_of_lengths
from editor.importers.kaldi.lattices import DecodedLattices, read_lattices
from editor.importers.kaldi.words import check_word_table
from editor.importers.report import Report, counted, some
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from lattice.base.warning_kinds import AudioWarning
from lattice.build import Scales
from lattice.graph import Lattice
from lattice.kaldi.layout import Decode, find_decode, natural_order
from lattice.kaldi.relocate import is_file
from lattice.kaldi.symbols import is_spoken

_OVERRUN_SECONDS = 0.5


def read_kaldi_source(
    path: Path,
    *,
    audio: Path | None = None,
    words: Path | None = None,
    lm_weight: float | None = None,
    word_penalty: float | None = None,
    frame_shift: float | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Source:
    """`path` is an archive, a script file, a decode folder or a folder above one. Options override what is found.

    `audio` is one recording, or a folder in which to look for them.
    """
    if frame_shift is not None:
        Scales(frame_shift=frame_shift).checked()
    for given in (audio, words):
        if given is not None and not given.exists():
            raise RedraftError(f"{given} does not exist.")
    decode = find_decode(path)
    report = Report(decode.root)
    decoded = read_lattices(decode, words, lm_weight, word_penalty, report, progress, encoding)
    data = find_data_folder(decode, decoded.utterances, encoding, report.warnings)
    if decoded.table:
        check_word_table(decoded.table, decoded.usable, data, report)

    spans = _spans_in_reading_order(decoded.utterances, data, report)
    recordings = find_recordings(decode, data, spans, audio, report)
    recording_seconds = _measure_recordings(recordings, report, progress)
    lengths = _utterance_lengths(spans, recording_seconds, report)
    shift = settle_frame_shift(frame_shift, decode, data, decoded.usable, lengths, decoded.is_chain, report)
    lattices = {
        key: lattice if lattice.frame_shift == shift else replace(lattice, frame_shift=shift)
        for key, lattice in decoded.usable.items()
    }
    warn_of_lengths(lattices, lengths, report)
    if speakers := data.file("utt2spk"):
        count = len({data.speakers[key] for key in spans if key in data.speakers})
        report.findings.append(f"{counted(count, 'speaker')}, from {report.short(speakers)}.")

    segments = [
        _segment(key, span, lengths.get(key, 0.0), lattices.get(key), data.speakers.get(key, ""))
        for key, span in spans.items()
    ]
    return Source(_title(path, decode), recordings, segments, _vocabulary(decoded), report.findings, report.warnings)


def _spans_in_reading_order(utterances: list[str], data: DataFolder, report: Report) -> dict[str, Span]:
    if path := data.file("segments"):
        report.findings.append(f"Places in the recordings, from {report.short(path)}.")
        if unplaced := [key for key in utterances if key not in data.spans]:
            report.warnings.append(f"{report.short(path)} has no line for {some(unplaced)}.")

    def order(key: str) -> tuple[object, ...]:
        span = data.span(key)
        return natural_order(span.recording), span.recording, span.start_seconds, natural_order(key)

    return {key: data.span(key) for key in sorted(utterances, key=order)}


def find_recordings(
    decode: Decode, data: DataFolder, spans: Mapping[str, Span], audio: Path | None, report: Report
) -> list[Recording]:
    ids = list(dict.fromkeys(span.recording for span in spans.values()))
    audio = audio.absolute() if audio else None
    recordings = AudioFinder(decode, data, audio if audio and audio.is_dir() else None).recordings(ids)
    if audio and not audio.is_dir():
        recordings = _with_given_file(recordings, audio)

    missing = [recording for recording in recordings if not (recording.path and is_file(recording.path))]
    table = data.file("wav.scp")
    if found := len(recordings) - len(missing):
        origin = "as given" if audio else f"from {report.short(table)}" if table else "found by name"
        report.findings.append(f"Audio for {counted(found, 'recording')}, {origin}.")
    if not found and not table:
        report.warnings.append(AudioWarning("There is no audio: no wav.scp was found. Choose the recording (--audio)."))
    elif missing:
        names = [recording.path.name if recording.path else recording.id for recording in missing]
        report.warnings.append(
            AudioWarning(
                f"The audio is missing for {len(missing):,} of {counted(len(recordings), 'recording')} ({some(names)})."
                " Choose its file or folder (--audio)."
            )
        )
    return recordings


def _with_given_file(recordings: list[Recording], audio: Path) -> list[Recording]:
    duration_seconds(audio)  # A file that the user named must be playable.
    matching = {
        recording.id
        for recording in recordings
        if len(recordings) == 1 or audio.stem in (recording.id, recording.path and recording.path.stem)
    }
    if not matching:
        raise RedraftError(
            f"{audio} is one file, but the lattices belong to {len(recordings):,} recordings and none has its name. "
            "Give the folder that holds them, or add a segments file that places each utterance in this one."
        )
    return [replace(recording, path=audio) if recording.id in matching else recording for recording in recordings]


def _measure_recordings(recordings: list[Recording], report: Report, progress: Progress) -> dict[str, float]:
    seconds, faults = {}, []
    for done, recording in enumerate(recordings):
        if recording.path and is_file(recording.path):
            progress("Checking the audio", done / len(recordings))
            try:
                seconds[recording.id] = duration_seconds(recording.path)
            except RedraftError as error:
                faults.append(str(error))
    if faults:
        report.warnings.append(AudioWarning(f"{counted(len(faults), 'recording')} cannot be played. {faults[0]}"))
    return seconds


def _utterance_lengths(spans: Mapping[str, Span], recorded: Mapping[str, float], report: Report) -> dict[str, float]:
    """Seconds by `segments` or else by the audio, for the utterances that have either."""
    lengths, overrunning = {}, []
    for key, (recording, start, end) in spans.items():
        if recording in recorded and (end or start) > recorded[recording] + _OVERRUN_SECONDS:
            overrunning.append(key)
        end = recorded.get(recording) if end is None else end
        if end is not None and end > start:
            lengths[key] = end - start
    if overrunning:
        report.warnings.append(
            AudioWarning(f"The recording ends before {some(overrunning)}. Check that it is the right audio.")
        )
    return lengths


def _segment(key: str, span: Span, known_seconds: float, lattice: Lattice | None, speaker: str) -> SourceSegment:
    """A segment is never shorter than its lattice, so that every word's time lies within it."""
    seconds = max(known_seconds, lattice.duration_seconds if lattice else 0.0)
    return SourceSegment(key, span.recording, span.start_seconds, seconds, lattice, speaker)


def _vocabulary(decoded: DecodedLattices) -> list[str]:
    if decoded.table:
        return list(filter(is_spoken, decoded.table.words))
    return sorted(filter(is_spoken, {word for lattice in decoded.usable.values() for word in lattice.own_words[0]}))


def _title(path: Path, decode: Decode) -> str:
    """A name such as lat.1.gz or decode says nothing, so the folder above lends its own."""
    stem = path.name.partition(".")[0]
    if is_file(path) and stem not in ("lat", "lats", ""):
        return stem
    return (decode.root.parent.name if decode.root.name == "decode" else decode.root.name) or "decode"
