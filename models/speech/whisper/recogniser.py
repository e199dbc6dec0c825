"""Whisper, one window of sound at a time. It works below faster-whisper's `transcribe`, which drops the beam."""

from __future__ import annotations

import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.base.errors import RedraftError
from models.draft.stream import Heard
from models.speech.pauses import LONGEST_SEGMENT_SECONDS, RATE, Stretch
from models.speech.sphinx.workers import usable_cores
from models.speech.whisper.catalogue import missing_files, require_whisper
from models.text.words import bare

BEAM = 5
COMPUTE_TYPE = "int8"

_LONGEST_GAP_SECONDS = 2.0
_MOST_TOKENS = 448
# Whisper's own tests for a window without speech, and for a decoder that is going round in circles.
_NO_SPEECH_PROBABILITY = 0.6
_LEAST_MEAN_LOG_PROBABILITY = -1.0
_LOOPING_COMPRESSION = 2.4
_UNREPEATED_TOKENS = 4


class Hearing(NamedTuple):
    words: list[Heard]
    """As written, with times from the window's start."""
    hypotheses: list[tuple[list[str], float]]
    """The beam's bare words and their costs. The first is that of `words`."""


class Window(NamedTuple):
    encoded: Any
    frames: int


def windows(stretches: Iterable[Stretch]) -> Iterator[Stretch]:
    """Joins neighbours, because Whisper pays for 30 seconds however few it is given, and gains from context."""
    held: Stretch | None = None
    for stretch in stretches:
        if held:
            gap = stretch.first_sample - held.first_sample - len(held.samples)
            length = len(held.samples) + gap + len(stretch.samples)
            if gap <= _LONGEST_GAP_SECONDS * RATE and length <= LONGEST_SEGMENT_SECONDS * RATE:
                joined = np.concatenate([held.samples, np.zeros(gap, np.int16), stretch.samples])
                held = Stretch(held.first_sample, joined)
                continue
            yield held
        held = stretch
    if held:
        yield held


class WhisperRecogniser:
    def __init__(self, folder: Path, language: str | None = None) -> None:
        """Loads from disk alone. Without `language`, a multilingual model takes that of the first speech it hears."""
        require_whisper()
        from faster_whisper import WhisperModel

        if missing := missing_files(folder):
            raise RedraftError(f"{folder} is not a faster-whisper model: it lacks {', '.join(missing)}.")
        threads = 0 if "OMP_NUM_THREADS" in os.environ else usable_cores()
        try:
            self._whisper = WhisperModel(
                str(folder.resolve()), "cpu", compute_type=COMPUTE_TYPE, cpu_threads=threads, local_files_only=True
            )
        except Exception as error:  # The tokeniser's library raises the bare class.
            raise RedraftError(f"The Whisper model {folder} cannot be loaded: {error}") from error
        self.language = language if self._whisper.model.is_multilingual else "en"

    def encode(self, samples: NDArray[np.int16]) -> Window:
        from faster_whisper.audio import pad_or_trim

        extractor = self._whisper.feature_extractor
        features = extractor(samples[: extractor.n_samples].astype(np.float32) / 32768)[:, :-1]
        return Window(self._whisper.encode(pad_or_trim(features)), features.shape[1])

    def recognise(self, window: Window) -> Hearing | None:
        """None where nothing was said."""
        tokeniser = self._tokeniser(window)
        result = self._search(window, tokeniser, [])
        if result.no_speech_prob > _NO_SPEECH_PROBABILITY and result.scores[0] < _LEAST_MEAN_LOG_PROBABILITY:
            return None
        best = result.sequences_ids[0]
        words = self._aligned(window, tokeniser, best)
        if not words:
            return None
        self.language = tokeniser.language_code
        # Scores are means over tokens. One length for all turns them into costs and keeps the beam's order.
        hypotheses = [([bare(word.word) for word in words], -result.scores[0] * len(best))]
        for tokens, score in zip(result.sequences_ids[1:], result.scores[1:], strict=True):
            hypotheses.append((list(filter(None, map(bare, tokeniser.decode(tokens).split()))), -score * len(best)))
        return Hearing(words, hypotheses)

    def continuation(self, window: Window, prefix: Sequence[str]) -> list[Heard]:
        """What follows when the decoder is made to begin with these written words."""
        tokeniser = self._tokeniser(window)
        forced = tokeniser.encode(" " + " ".join(prefix))
        if len(forced) >= _MOST_TOKENS // 2:
            return []
        tokens = self._search(window, tokeniser, forced).sequences_ids[0]
        tokens = tokens if tokens[: len(forced)] == forced else forced + tokens
        return self._aligned(window, tokeniser, tokens)[sum(1 for word in " ".join(prefix).split() if bare(word)) :]

    def _tokeniser(self, window: Window) -> Any:
        from faster_whisper.tokenizer import Tokenizer

        model = self._whisper.model
        language = self.language or model.detect_language(window.encoded)[0][0][0].strip("<|>")
        return Tokenizer(self._whisper.hf_tokenizer, model.is_multilingual, task="transcribe", language=language)

    def _search(self, window: Window, tokeniser: Any, forced: list[int]) -> Any:
        from faster_whisper.transcribe import get_suppressed_tokens

        for unrepeated in (0, _UNREPEATED_TOKENS):
            result = self._whisper.model.generate(
                window.encoded,
                [[*tokeniser.sot_sequence, tokeniser.no_timestamps, *forced]],
                beam_size=BEAM,
                num_hypotheses=BEAM,
                max_length=_MOST_TOKENS,
                no_repeat_ngram_size=unrepeated,
                return_scores=True,
                return_no_speech_prob=True,
                suppress_tokens=get_suppressed_tokens(tokeniser, [-1]),
            )[0]
            text = tokeniser.decode(result.sequences_ids[0]).encode()
            if len(text) <= _LOOPING_COMPRESSION * len(zlib.compress(text)):
                break
        return result

    def _aligned(self, window: Window, tokeniser: Any, tokens: list[int]) -> list[Heard]:
        """Whisper aligns punctuation and the parts of a compound separately. Here they join their word."""
        tokens = [token for token in tokens if token < tokeniser.eot]
        if not tokens or window.frames < 2:
            return []
        words: list[Heard] = []
        for piece in self._whisper.find_alignment(tokeniser, [tokens], window.encoded, window.frames)[0]:
            text = "".join(piece["word"].split())
            new = Heard(text, float(piece["start"]), float(piece["end"]), float(piece["probability"]))
            if not words or (piece["word"][:1].isspace() and bare(words[-1].word)):
                words.append(new)
            elif not bare(words[-1].word):
                words[-1] = new._replace(word=words[-1].word + text)
            elif bare(text):
                last = words[-1]
                words[-1] = Heard(last.word + text, last.start, new.end, min(last.confidence, new.confidence))
            else:
                words[-1] = words[-1]._replace(word=words[-1].word + text)
        return [word for word in words if bare(word.word)]
