"""Reads the Kaldi data folder that a harvest writes."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.base.errors import RedraftError
from lattice.base.textfile import unreadable
from lattice.kaldi.tables import read_frame_weights, read_table

AUDIO_PATHS = "reco2path"
"""Each recording's own file. `wav.scp` holds the command that converts it for Kaldi, which is never run here."""
CHANNELS = "reco2channel"
WEIGHTS = "weights.ark"
DOCUMENTS = "documents.txt"
LEXICON = "lexicon.txt"


class Utterance(NamedTuple):
    id: str
    speaker: str
    audio: Path
    start: float
    end: float
    """In seconds. Both are whole 10 ms frames from the start of the recording."""
    words: list[str]
    weights: NDArray[np.float32]
    """1 for a reliable frame, else 0. Frames are Kaldi's: 25 ms long, 10 ms apart, and wholly in the utterance."""
    channel: int | None = None
    """Counted from 0. None mixes all channels."""


@dataclass(frozen=True)
class HarvestFolder:
    path: Path

    def speakers(self) -> list[str]:
        return list(self._table("spk2utt"))

    def utterances(self) -> Iterator[Utterance]:
        """By speaker, then recording, then time."""
        audio, spans, speakers, texts = map(self._table, (AUDIO_PATHS, "segments", "utt2spk", "text"))
        channels = self._table(CHANNELS) if (self.path / CHANNELS).exists() else {}
        for key, weights in self._weights():
            try:
                recording, start, end = spans[key].split()
                channel = int(channels[recording]) if recording in channels else None
                where = self.path / audio[recording], float(start), float(end)
                utterance = Utterance(key, speakers[key], *where, texts[key].split(), weights, channel)
            except (KeyError, ValueError) as error:
                raise RedraftError(f"{self.path}: its files do not agree on {key}. Run the harvest again.") from error
            yield utterance

    def documents(self) -> Iterator[tuple[str, list[str]]]:
        """The speaker and the spoken words of each sentence of the finished documents."""
        return ((speaker, sentence.split()) for _, speaker, sentence in read_table(self.path / DOCUMENTS))

    def lexicon(self) -> dict[str, list[str]]:
        """Guessed CMU phones for the documents' words that the recogniser's dictionary lacks."""
        return {word: phones.split() for word, phones in self._table(LEXICON).items()}

    def _weights(self) -> Iterator[tuple[str, NDArray[np.float32]]]:
        path = self.path / WEIGHTS
        try:
            with path.open("rb") as file:
                yield from read_frame_weights(file, str(path))
        except OSError as error:
            raise unreadable(path, error) from error

    def _table(self, name: str) -> dict[str, str]:
        return {key: value for _, key, value in read_table(self.path / name)}


def read_data_folder(path: Path) -> HarvestFolder:
    needed = (AUDIO_PATHS, "segments", "text", "utt2spk", "spk2utt", WEIGHTS, DOCUMENTS, LEXICON)
    if missing := [name for name in needed if not (path / name).is_file()]:
        raise RedraftError(f"{path} is not a folder made by `redraft harvest`: it lacks {', '.join(missing)}.")
    return HarvestFolder(path)
