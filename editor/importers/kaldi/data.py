"""A Kaldi data folder: which recording each utterance comes from, when, and who speaks."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lattice.base.errors import RedraftError
from lattice.base.textfile import UnknownEncoding
from lattice.kaldi.layout import Decode
from lattice.kaldi.relocate import is_file
from lattice.kaldi.tables import read_table

_KEYED_BY_UTTERANCE = ("segments", "utt2spk", "wav.scp", "text")
_LATEST_SECONDS = 1e7


class Span(NamedTuple):
    recording: str
    start_seconds: float
    end_seconds: float | None
    """None runs to the end of the recording."""


@dataclass
class DataFolder:
    path: Path | None = None
    spans: dict[str, Span] = field(default_factory=dict)
    speakers: dict[str, str] = field(default_factory=dict)
    audio_entries: dict[str, str] = field(default_factory=dict)
    """By recording, what wav.scp says: a file or a command."""
    encoding: str | None = None

    def file(self, name: str) -> Path | None:
        return self.path / name if self.path and is_file(self.path / name) else None

    def table(self, name: str, warnings: list[str] | None = None) -> dict[str, str]:
        file = self.file(name)
        return {key: value for _, key, value in read_table(file, self.encoding, warnings)} if file else {}

    def span(self, utterance: str) -> Span:
        """An utterance without a line in `segments` is a whole recording of the same name."""
        return self.spans.get(utterance) or Span(utterance, 0.0, None)


def read_data_folder(path: Path | None, encoding: str | None = None, warnings: list[str] | None = None) -> DataFolder:
    """Its utterances' places and speakers. A table that is missing counts as empty."""
    data = DataFolder(path, encoding=encoding)
    if file := data.file("segments"):
        data.spans = {key: _span(value, file, number) for number, key, value in read_table(file, encoding, warnings)}
    data.speakers = data.table("utt2spk", warnings)
    return data


def find_data_folder(
    decode: Decode, utterances: Collection[str], encoding: str | None = None, warnings: list[str] | None = None
) -> DataFolder:
    """A recipe has many data folders. The right one is the one that knows these utterances."""
    data = read_data_folder(_best_folder(decode.data_folders, set(utterances), encoding), encoding, warnings)
    data.audio_entries = data.table("wav.scp", warnings)
    return data


def _best_folder(folders: list[Path], utterances: set[str], encoding: str | None) -> Path | None:
    best, best_score = None, (0, False)
    for folder in folders:
        score = (_count_known(folder, utterances, encoding), is_file(folder / "wav.scp"))
        if score[0] and score > best_score:
            best, best_score = folder, score
            if score == (len(utterances), True):
                break
    return best


def _count_known(folder: Path, utterances: set[str], encoding: str | None) -> int:
    for name in _KEYED_BY_UTTERANCE:
        if is_file(folder / name):
            try:
                known = len(utterances.intersection(_keys(folder / name, encoding)))
            except RedraftError:
                continue  # If this is the right folder, another of its files shows it and the fault is reported then.
            if known:
                return known
    return 0


def _keys(path: Path, encoding: str | None) -> list[str]:
    """The likeliest code page will do here. If this is the right folder, reading it in earnest asks for one."""
    try:
        rows = read_table(path, encoding)
    except UnknownEncoding as unsure:
        rows = read_table(path, unsure.guess.likely[0])
    return [key for _, key, _ in rows]


def _span(value: str, path: Path, line_number: int) -> Span:
    try:
        recording, start_field, end_field, *_ = value.split()
        start, end = float(start_field), float(end_field)
    except ValueError:
        recording, start, end = "", math.nan, math.nan
    if not (0 <= start <= _LATEST_SECONDS and (end == -1 or start <= end <= _LATEST_SECONDS)):
        raise RedraftError(
            f"{path}, line {line_number}, should be an utterance, a recording, a start and a later end in seconds, "
            "such as: utt1 rec1 2.5 7.25"
        )
    return Span(recording, start, None if end == -1 else end)
