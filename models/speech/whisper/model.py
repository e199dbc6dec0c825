"""A Whisper model, loaded from disk alone."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from pathlib import Path

import ctranslate2
import numpy as np
from faster_whisper.feature_extractor import FeatureExtractor
from numpy.typing import NDArray

from lattice.base.arrays import Floats
from lattice.base.errors import RedraftError
from models.speech.loudness import audible
from models.speech.whisper.decoder import Decoder
from models.speech.whisper.tokens import Tokens
from models.speech.whisper.tree import ROOT, TokenTree
from models.speech.whisper.weights import Weights
from models.speech.whisper.window import Window
from models.text.words import split_marks

_CONTEXT_TOKENS = 48
_JUDGED_WORDS, _MOST_WORDS_A_MARK = 36, 12
_PUNCTUATED = "That, as I said, is how it stands; but there is more. Now, if I may, I will go on."


class Whisper:
    def __init__(self, folder: Path, threads: int) -> None:
        try:
            heads = json.loads((folder / "config.json").read_bytes()).get("alignment_heads")
            self._decoder = Decoder(Weights(folder / "model.bin"), heads, threads)
            self._encoder = ctranslate2.models.Whisper(str(folder), compute_type="int8", intra_threads=threads)
            self.tokens = Tokens(folder / "tokenizer.json")
        except Exception as error:  # These libraries raise the bare class.
            cause = str(error).partition("\n")[0]
            raise RedraftError(f"The Whisper model {folder} is damaged and cannot be loaded: {cause}") from error
        self._features = FeatureExtractor(feature_size=self._encoder.n_mels)
        self.multilingual = bool(self._encoder.is_multilingual)

    def listen(self, samples: NDArray[np.int16]) -> TokenTree:
        """To at most 30 seconds."""
        sound = np.zeros(self._features.n_samples, np.float32)
        sound[: len(samples)] = audible(samples[: len(sound)])
        features: Floats = np.ascontiguousarray(self._features(sound)[None, :, : self._features.nb_max_frames])
        encoded = np.array(self._encoder.encode(ctranslate2.StorageView.from_array(features)), np.float32)
        return TokenTree(self._decoder, self._decoder.listen(encoded[0]))

    def window(self, tree: TokenTree, language: str, context: Sequence[str] = ()) -> Window:
        """`context` is the text that is taken to have come before."""
        special = self.tokens.special
        before = self.tokens.of_words(context[-_CONTEXT_TOKENS:])[-_CONTEXT_TOKENS:]
        prompt = [special("startofprev"), *before] if before else []
        task = [self.language_token(language), special("transcribe")] if self.multilingual else []
        prompt += [special("startoftranscript"), *task, special("notimestamps")]
        return Window(tree, tree.add(ROOT, prompt), self.tokens)

    def language_token(self, language: str) -> int:
        try:
            return self.tokens.special(language)
        except KeyError:
            raise RedraftError(f"This Whisper model has no language “{language}”. Give a code such as de.") from None

    def languages(self, tree: TokenTree) -> dict[str, float]:
        """How likely each language is. Only a multilingual model can tell."""
        scores, first = self._opening_scores(tree), self.tokens.special("en")
        return {self.tokens.name(t): math.exp(scores[t]) for t in range(first, self.tokens.special("translate"))}

    def silence(self, tree: TokenTree) -> float:
        """Whisper's probability that nobody speaks."""
        return math.exp(self._opening_scores(tree)[self.tokens.special("notimestamps") - 1])

    def _opening_scores(self, tree: TokenTree) -> Floats:
        scores: Floats = tree.scores([tree.add(ROOT, [self.tokens.special("startoftranscript")])])[0]
        return scores


def prompt_from(text: Sequence[str], language: str) -> Sequence[str]:
    """Whisper copies its prompt's manner. After a stretch without marks, it would never write one again."""
    if _MOST_WORDS_A_MARK * sum(bool(split_marks(word)[2]) for word in text[-_JUDGED_WORDS:]) >= _JUDGED_WORDS:
        return text
    return _PUNCTUATED.split() if language == "en" else ()
