"""Judges a model on speech that it was not trained on, whose transcript is only partly reliable.

The check rests on a few hundred words that the recogniser itself marked as reliable. It catches a broken model, not a
small loss.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import pairwise
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from lattice.base.progress import Progress
from models.speech.adaptation.corpus import Example, Spoken
from models.speech.adaptation.statistics import Accumulator
from models.speech.pauses import Stretch
from models.speech.sphinx.expansion import History
from models.speech.sphinx.lattices import to_lattice
from models.speech.sphinx.workers import recognise_all

_SAME_SENTENCE_SHARE = 0.4


class HeldBack:
    def __init__(self, speech: Sequence[Spoken], examples: Sequence[Example], aligner: Accumulator) -> None:
        self._speech = speech
        self._reliable = [
            [bool(example.weights[first : last + 1].mean() > 0.5) for first, last in aligner.word_spans(example)]
            or [False] * len(example.words)
            for example in examples
        ]
        self.words = sum(map(sum, self._reliable))
        """The reliable ones, which alone are judged."""

    def errors(self, model: Path, activity: str, progress: Progress) -> int:
        # A stretch's position only serves to tell which one a result belongs to.
        stretches = (Stretch(index, spoken.samples) for index, spoken in enumerate(self._speech))
        errors = done = 0
        with closing(recognise_all(stretches, model, lambda: progress(activity, done / len(self._speech)))) as results:
            for stretch, recognition in results:
                best = to_lattice(recognition.arcs).best_path() if recognition.arcs else None
                index = stretch.first_sample
                errors += reliable_errors(best.words if best else [], self._speech[index].words, self._reliable[index])
                done += 1
        return errors

    def trigrams(self) -> Iterator[History]:
        for spoken, reliable in zip(self._speech, self._reliable, strict=True):
            for end in range(3, len(reliable) + 1):
                if all(reliable[end - 3 : end]):
                    yield tuple(spoken.words[end - 3 : end])

    def unheard(self, sentences: Counter[History]) -> Counter[History]:
        """Without one copy of each sentence that this speech seems to say, so that the text is held back too."""
        heard = {pair for spoken in self._speech for pair in pairwise(spoken.words)}

        def is_heard(sentence: History) -> bool:
            return sum(pair in heard for pair in pairwise(sentence)) > _SAME_SENTENCE_SHARE * (len(sentence) - 1)

        return sentences - Counter(filter(is_heard, sentences))


def reliable_errors(heard: Sequence[str], transcript: Sequence[str], reliable: Sequence[bool]) -> int:
    """An inserted word counts only between reliable ones."""
    return sum(
        all(reliable[max(0, edit.src_pos - (edit.tag == "insert")) : edit.src_pos + 1])
        for edit in Levenshtein.editops(transcript, heard)
    )
