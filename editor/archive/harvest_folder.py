"""What a harvest writes: a Kaldi data folder, with frame weights, documents and a lexicon beside its tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editor.importers.kaldi.data import DataFolder, read_data_folder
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
        return list(self._data.table("spk2utt"))

    def utterances(self) -> Iterator[Utterance]:
        """By speaker, then recording, then time."""
        data = self._data
        audio, texts, channels = map(data.table, (AUDIO_PATHS, "text", CHANNELS))
        for key, weights in self._weights():
            try:
                recording, start, end = data.spans[key]
                if end is None:
                    raise ValueError("a harvest gives each utterance its end")
                channel = int(channels[recording]) if recording in channels else None
                where = self.path / audio[recording], start, end
                utterance = Utterance(key, data.speakers[key], *where, texts[key].split(), weights, channel)
            except (KeyError, ValueError) as error:
                raise RedraftError(f"{self.path}: its files do not agree on {key}. Run the harvest again.") from error
            yield utterance

    def documents(self) -> Iterator[tuple[str, list[str]]]:
        """The speaker and the spoken words of each sentence of the finished documents."""
        return ((speaker, sentence.split()) for _, speaker, sentence in read_table(self.path / DOCUMENTS))

    def lexicon(self) -> dict[str, list[str]]:
        """Guessed CMU phones for the documents' words that the recogniser's dictionary lacks."""
        return {word: phones.split() for word, phones in self._data.table(LEXICON).items()}

    def _weights(self) -> Iterator[tuple[str, NDArray[np.float32]]]:
        path = self.path / WEIGHTS
        try:
            with path.open("rb") as file:
                yield from read_frame_weights(file, str(path))
        except OSError as error:
            raise unreadable(path, error) from error

    @cached_property
    def _data(self) -> DataFolder:
        return read_data_folder(self.path)


def open_harvest(path: Path) -> HarvestFolder:
    needed = (AUDIO_PATHS, "segments", "text", "utt2spk", "spk2utt", WEIGHTS, DOCUMENTS, LEXICON)
    if missing := [name for name in needed if not (path / name).is_file()]:
        raise RedraftError(f"{path} is not a folder made by `redraft harvest`: it lacks {', '.join(missing)}.")
    return HarvestFolder(path)
