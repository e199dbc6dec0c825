"""From a recording's sound and its document's grammar to utterances with reliable words and frames."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from models.speech.harvest.biasing import biased_model
from models.speech.harvest.grammar import Slot, document_grammar, sentences
from models.speech.harvest.lexicon import english_lexicon
from models.speech.harvest.listening import Listener, TimedWord
from models.speech.harvest.marking import kaldi_frames, reliable_frames
from models.speech.harvest.parsing import Mark, Parsed, parse, reliable_words
from models.speech.pauses import FRAME_SECONDS, Stretch
from models.text.language import Language

_NOISE = Parsed(Mark.INSERTION), False


class MarkedWord(NamedTuple):
    word: str
    start: int
    stop: int
    """Frames from the start of the utterance."""
    reliable: bool


class MarkedUtterance(NamedTuple):
    start: int
    stop: int
    """Frames from the start of the recording."""
    words: list[MarkedWord]
    weights: str
    """A "1" for each reliable frame and a "0" for each other."""


def english_grammar(text: str) -> list[Slot]:
    return document_grammar(text, Language.named("en"), _can_say)


def spoken_sentences(slots: list[Slot]) -> list[list[str]]:
    """Cut at any word that has no pronunciation."""
    parts: list[list[str]] = []
    for sentence in sentences(slots):
        parts.append([])
        for word in sentence:
            if _can_say(word):
                parts[-1].append(word)
            else:
                parts.append([])
    return [part for part in parts if part]


def new_words(slots: list[Slot]) -> dict[str, str]:
    """The phones of each word that the recogniser's dictionary lacks."""
    lexicon = english_lexicon()
    words = {word for slot in slots for form in slot.forms for word in form if word not in lexicon}
    return {word: lexicon.pronunciations(word)[0] for word in sorted(words) if _can_say(word)}


def mark_speech(stretches: Iterable[Stretch], slots: list[Slot], model: Path | None) -> list[MarkedUtterance]:
    """One utterance for each stretch in which words were heard."""
    lexicon = english_lexicon()
    arpa, vocabulary = biased_model(slots, lexicon.common_words, _can_say)
    listener = Listener(model, arpa, {word: lexicon.pronunciations(word) for word in vocabulary})
    heard: list[tuple[int, int, int, list[TimedWord]]] = []
    for stretch in stretches:
        words = listener.listen(stretch.samples)
        if any(word.word for word in words):
            start, length = (round(s / FRAME_SECONDS) for s in (stretch.offset_seconds, stretch.duration_seconds))
            heard.append((start, start + length, kaldi_frames(len(stretch.samples)), words))
    parsed = parse([word.word for *_, words in heard for word in words if word.word], slots)
    verdicts = zip(parsed, reliable_words(parsed), strict=True)
    utterances = []
    for start, stop, frames, words in heard:
        steps, reliable = zip(*(next(verdicts) if word.word else _NOISE for word in words), strict=True)
        kept = reliable_frames(words, reliable, [step.after_gap for step in steps], frames)
        marked = [
            MarkedWord(word, min(edges[0], frames), min(edges[-1], frames), is_reliable)
            for (word, edges), is_reliable in zip(words, reliable, strict=True)
            if word
        ]
        utterances.append(MarkedUtterance(start, stop, marked, "".join(np.where(kept, "1", "0"))))
    return utterances


def _can_say(word: str) -> bool:
    return bool(english_lexicon().pronunciations(word))
