"""Gathers from a harvest what adapting to one speaker needs, and holds some of the speech back."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby

import numpy as np

from editor.archive.harvest_folder import HarvestFolder, Utterance
from editor.audio.decoding import decode, probe, to_mono
from lattice.base.errors import RedraftError
from models.speech.adaptation.adapting import Material
from models.speech.adaptation.corpus import Spoken
from models.speech.pauses import RATE

_HELD_BACK_SHARE = 0.1
_MOST_HELD_BACK_SECONDS = 300.0
_SHORTEST_SECONDS, _LONGEST_SECONDS = 0.1, 60.0
_MOST_MISSING_SAMPLES = RATE // 10


def gather_material(folder: HarvestFolder, speaker: str | None = None) -> Material:
    """The audio is decoded later, as the speech is read."""
    speaker = _chosen_speaker(folder, speaker)

    def utterances() -> Iterator[Utterance]:
        for utterance in folder.utterances():
            if utterance.speaker == speaker and utterance.weights.any():
                if utterance.start < 0 or utterance.end - utterance.start > _LONGEST_SECONDS:
                    raise RedraftError(
                        f"{folder.path}: {utterance.id} is not a span of up to {_LONGEST_SECONDS:.0f} s."
                    )
                if not ((utterance.weights >= 0) & (utterance.weights <= 1)).all():
                    raise RedraftError(f"{folder.path}: the weights of {utterance.id} are not between 0 and 1.")
                if utterance.end - utterance.start >= _SHORTEST_SECONDS:
                    yield utterance

    for audio in {utterance.audio for utterance in utterances()}:
        probe(audio)  # So that a missing recording is named before any long work.
    held_back, training_seconds = _held_back(utterances())
    return Material(
        speaker,
        training=_with_sound(utterance for utterance in utterances() if utterance.id not in held_back),
        training_seconds=training_seconds,
        held_back=_with_sound(utterance for utterance in utterances() if utterance.id in held_back),
        sentences=Counter(tuple(words) for author, words in folder.documents() if author == speaker and words),
        pronunciations={word: " ".join(phones) for word, phones in folder.lexicon().items()},
    )


def _chosen_speaker(folder: HarvestFolder, wanted: str | None) -> str:
    speakers = folder.speakers()
    if not speakers:
        raise RedraftError(f"{folder.path} holds no speech.")
    if wanted is None and len(speakers) == 1:
        return speakers[0]
    if wanted is None or wanted not in speakers:
        problem = "several speakers" if wanted is None else f"no speaker {wanted}"
        raise RedraftError(f"{folder.path} has {problem}. Give --speaker with one of: {', '.join(speakers)}.")
    return wanted


def _held_back(utterances: Iterable[Utterance]) -> tuple[set[str], float]:
    """Also gives the seconds that remain. The choice goes by file name, so a repeated harvest holds back the same."""
    spans = sorted(
        (hashlib.sha256(each.audio.name.encode(errors="replace")).digest(), each.start, each.end - each.start, each.id)
        for each in utterances
    )
    total = remaining = sum(seconds for _, _, seconds, _ in spans)
    chosen = set()
    for _, _, seconds, name in spans:
        if total - remaining >= min(_HELD_BACK_SHARE * total, _MOST_HELD_BACK_SECONDS):
            break
        chosen.add(name)
        remaining -= seconds
    return chosen, remaining


def _with_sound(utterances: Iterable[Utterance]) -> Iterator[Spoken]:
    """Streams each recording once, holding an utterance's worth of it."""
    for (audio, channel), group in groupby(utterances, lambda utterance: (utterance.audio, utterance.channel)):
        with closing(decode(audio, RATE)) as blocks:
            held, reached = np.zeros(0, np.int16), 0
            for utterance in sorted(group, key=lambda utterance: utterance.start):
                start, end = round(utterance.start * RATE), round(utterance.end * RATE)
                while reached < end and (block := next(blocks, None)) is not None:
                    if channel is not None and not 0 <= channel < block.shape[1]:
                        break
                    reached += len(block)
                    held = np.concatenate([held, to_mono(block, channel)])
                    held = held[max(0, start - (reached - len(held))) :]
                if reached < end - _MOST_MISSING_SAMPLES or reached <= start:
                    raise RedraftError(f"{audio} has changed since the harvest: {utterance.id} is not in it.")
                first = reached - len(held)
                yield Spoken(held[start - first : end - first], utterance.words, utterance.weights)
