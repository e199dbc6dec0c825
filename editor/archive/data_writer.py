"""Writes what the recordings yielded as a Kaldi data folder, holding one recording's yield at a time.

wav.scp                  the file if it is 16 kHz mono WAV, else an ffmpeg command for Kaldi to run
segments, utt2spk, spk2utt   utterances named SPEAKER-RECORDING-START, sorted in the C locale
text                     the words heard, unreliable ones included, so that all the sound can be aligned
weights.ark              a binary float vector for each utterance: 1 for a reliable frame, else 0
marks.ctm                each word's times within its utterance, and 1 if it is reliable
documents.txt            a speaker and a sentence in spoken form on each line
lexicon.txt              the documents' words that the CMU dictionary lacks, with guessed phones
reco2path, reco2channel  each recording's file and any chosen channel, for `redraft adapt`
"""

import re
import shlex
import wave
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import IO

import numpy as np

from editor.archive.dictations import Dictation
from editor.archive.harvest_folder import AUDIO_PATHS, CHANNELS, DOCUMENTS, LEXICON, WEIGHTS
from editor.archive.yields import load_yield
from editor.files import written_atomically
from lattice.base.progress import Progress
from lattice.kaldi.tables import write_frame_weights
from models.speech.harvest.harvesting import MarkedUtterance
from models.speech.pauses import FRAME_SECONDS, RATE

MARKS = "marks.ctm"
_TABLES = ("wav.scp", "segments", "text", "utt2spk", "spk2utt", AUDIO_PATHS, CHANNELS, DOCUMENTS, LEXICON, MARKS)


@dataclass
class SpeakerShare:
    speaker: str
    recordings: int = 0
    words: int = 0
    reliable_words: int = 0
    speech_frames: int = 0
    """Those within words."""
    reliable_frames: int = 0

    def add(self, utterance: MarkedUtterance) -> None:
        for word in utterance.words:
            self.words += 1
            self.reliable_words += word.reliable
            self.speech_frames += word.stop - word.start
            self.reliable_frames += utterance.weights.count("1", word.start, word.stop)


def write_data_folder(folder: Path, yields: Mapping[Dictation, Path], progress: Progress) -> list[SpeakerShare]:
    recording_ids = _ids((dictation.name, str(dictation.document), str(dictation.audio)) for dictation in yields)
    recordings = {recording_ids[d.name, str(d.document), str(d.audio)]: d for d in yields}
    speaker_ids = _ids((turn.speaker,) for dictation in yields for turn in dictation.turns)
    parts = sorted({(speaker_ids[turn.speaker,], key) for key, d in recordings.items() for turn in d.turns})
    shares: dict[str, SpeakerShare] = {}
    keys: dict[str, list[str]] = {}
    lexicon: dict[str, str] = {}
    with ExitStack() as stack:
        scratch = {name: stack.enter_context(written_atomically(folder / name)) for name in (WEIGHTS, *_TABLES)}
        weights = stack.enter_context(scratch[WEIGHTS].open("wb"))
        tables: dict[str, IO[str]] = {
            name: stack.enter_context(scratch[name].open("w", encoding="utf-8", newline="\n")) for name in _TABLES
        }
        for done, (speaker, recording) in enumerate(parts):
            progress("Writing the data folder", done / len(parts))
            dictation = recordings[recording]
            result = load_yield(yields[dictation])
            lexicon |= result.lexicon
            for turn, sentences in zip(dictation.turns, result.sentences, strict=True):
                if speaker_ids[turn.speaker,] == speaker:
                    tables[DOCUMENTS].writelines(f"{speaker} {sentence}\n" for sentence in sentences)
            own = [one for one in result.utterances if speaker_ids[_speaker_of(one, dictation),] == speaker]
            if own:
                shares.setdefault(speaker, SpeakerShare(speaker)).recordings += 1
            for utterance in own:
                key = f"{speaker}-{recording}-{utterance.start:07d}"
                keys.setdefault(speaker, []).append(key)
                shares[speaker].add(utterance)
                write_frame_weights(weights, key, np.array(list(utterance.weights), np.float32))
                for name, line in _utterance_lines(speaker, recording, utterance):
                    tables[name].write(f"{key} {line}\n")
        for recording, dictation in sorted(recordings.items()):
            tables["wav.scp"].write(f"{recording} {_audio_entry(dictation)}\n")
            tables[AUDIO_PATHS].write(f"{recording} {dictation.audio}\n")
            if dictation.channel is not None:
                tables[CHANNELS].write(f"{recording} {dictation.channel}\n")
        tables["spk2utt"].writelines(f"{speaker} {' '.join(own)}\n" for speaker, own in keys.items())
        tables[LEXICON].writelines(f"{word} {phones}\n" for word, phones in sorted(lexicon.items()))
    return list(shares.values())


def _ids(names: Iterable[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """From each one's first part. All characters sort after "-", so utterances sort as their speakers do."""
    ids: dict[tuple[str, ...], str] = {}
    taken: set[str] = set()
    for name in sorted(set(names)):
        plain = re.sub(r"\W+", "_", name[0]).strip("_") or "unnamed"
        candidates = (f"{plain}_{number}" if number > 1 else plain for number in count(1))
        ids[name] = next(candidate for candidate in candidates if candidate not in taken)
        taken.add(ids[name])
    return ids


def _speaker_of(utterance: MarkedUtterance, dictation: Dictation) -> str:
    middle = (utterance.start + utterance.stop) / 2 * FRAME_SECONDS
    begun = [turn for turn in dictation.turns if turn.start_seconds <= middle]
    return max(begun, key=lambda turn: turn.start_seconds, default=dictation.turns[0]).speaker


def _utterance_lines(speaker: str, recording: str, utterance: MarkedUtterance) -> Iterator[tuple[str, str]]:
    yield "segments", f"{recording} {_seconds(utterance.start)} {_seconds(utterance.stop)}"
    yield "text", " ".join(word.word for word in utterance.words)
    yield "utt2spk", speaker
    for word, start, stop, reliable in utterance.words:
        yield MARKS, f"1 {_seconds(start)} {_seconds(stop - start)} {word} {int(reliable)}"


def _seconds(frames: int) -> str:
    return f"{frames * FRAME_SECONDS:.2f}"


def _audio_entry(dictation: Dictation) -> str:
    """Kaldi reads only 16-bit WAV, so anything else goes through FFmpeg."""
    path = str(dictation.audio)
    if shlex.quote(path) == path and _is_kaldi_wave(path):
        return path
    channel = "-ac 1" if dictation.channel is None else f"-af channelmap={dictation.channel}:mono"
    return f"ffmpeg -nostdin -v error -i {shlex.quote(path)} {channel} -ar {RATE} -f wav - |"


def _is_kaldi_wave(path: str) -> bool:
    try:
        with wave.open(path) as sound:
            return (sound.getnchannels(), sound.getsampwidth(), sound.getframerate()) == (1, 2, RATE)
    except (wave.Error, EOFError, OSError, RuntimeError):
        return False
