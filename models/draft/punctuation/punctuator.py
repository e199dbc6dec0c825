"""Restores marks and case to spoken words, and learns to."""

from collections import Counter
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from lattice.base.arrays import Doubles
from lattice.base.progress import Progress, no_progress
from models.draft.punctuation import baseforms, chen, storage
from models.draft.punctuation.decision import cheapest_marks
from models.draft.punctuation.labels import COMMA, HYPHEN, LOWER, MARKS, NO_MARK, mark_number
from models.draft.punctuation.learning import Schedule
from models.draft.punctuation.lexicon import Lexicon, opening
from models.draft.punctuation.ngrams import Ngrams
from models.draft.punctuation.passage import Passage, heard_passage, spoken_passage, text_passage
from models.draft.punctuation.tagger import Tagger

__all__ = ["ENGLISH", "Method", "Passage", "Punctuator", "Restored", "heard_passage", "spoken_passage", "text_passage"]

ENGLISH = Path(str(files("resources") / "punctuation"))
"""The folder of the pretrained English punctuator."""

Method = Literal["combined", "tagger", "chen"]

_LANGUAGE_MODEL_SHARE = 0.15
_PAUSES_TO_LISTEN = 3000
"""A tagger that has learned from fewer timed words leaves pauses to Chen's baseforms."""
_BASEFORM_WEIGHT = 0.7


class Restored(NamedTuple):
    word: str
    mark: str
    """What follows the word: "" for nothing, "-" for a hyphen that joins it to the next."""


class Punctuator:
    def __init__(self, parts: storage.Parts) -> None:
        self._parts = parts

    @classmethod
    def train(
        cls,
        passages: Sequence[Passage],
        *,
        base: "Punctuator | None" = None,
        english: bool = True,
        progress: Progress = no_progress,
        effort: float = 1.0,
        schedule: Schedule | None = None,
    ) -> "Punctuator":
        """Goes on from `base`, which is left as it was; without one, from the pretrained English or from nothing.

        `effort` scales the number of steps. The same passages always give the same result.
        """
        if base is None and english:
            base = cls.load(ENGLISH)
        passages = [passage for passage in passages if passage.words]
        if base and not passages:
            return base
        old = base._parts if base else None
        words, timed = sum(len(each.words) for each in passages), any(each.is_timed for each in passages)
        plan = schedule or Schedule.for_words(words, adapting=old is not None, timed=timed)
        plan = plan._replace(steps=round(plan.steps * effort))
        tagger = Tagger.train(passages, old.tagger if old else None, plan, progress)
        background, own = (*old.language_models, None)[:2] if old else (None, None)
        counted = Ngrams.count(passages, tagger.known, own)
        return cls(
            storage.Parts(
                tagger,
                (background, counted) if background else (counted,),
                baseforms.count_baseforms(passages) + (old.baseforms if old else 0),
                Lexicon.count(passages, old.lexicon if old else None),
                old.glyphs if old else _usual_glyphs(passages),
            )
        )

    @classmethod
    def load(cls, folder: Path) -> "Punctuator":
        return cls(storage.read(folder))

    def save(self, folder: Path) -> None:
        """Writes two files, whose names begin with "punctuation". The caller makes the replacement atomic."""
        storage.write(self._parts, folder)

    def usual_case(self, word: str) -> str:
        """The word as it is mostly written in mid-sentence; unchanged if it is unknown."""
        return self._parts.lexicon.usual(word)

    def is_lower_case(self, word: str) -> bool:
        """Whether the word is known, and mostly written so in mid-sentence."""
        return word in self._parts.lexicon.uses and self.usual_case(word) == word

    def restore(
        self,
        passage: Passage,
        *,
        use_pauses: bool = True,
        method: Method = "combined",
        log_odds: Sequence[Mapping[str, float] | None] | None = None,
        shortest_pause: float = 0.0,
    ) -> list[Restored]:
        """Each word in its case, with the mark after it. Fixed marks come back as they were given.

        `log_odds` adds another model's evidence for marks after each word, such as `{",": 1.5}`. With
        `shortest_pause`, marks go only where there is a sound or a silence of that many seconds, as in Chen's paper.
        """
        if not passage.words:
            return []
        tagger, language_models, pause_counts, lexicon, glyphs = self._parts
        scores = _permitted(passage, shortest_pause if use_pauses else 0)
        for place, odds in enumerate(log_odds or ()):
            for mark, value in (odds or {}).items():
                scores[place, mark_number(mark)] += value
        if method == "chen":
            if use_pauses:
                scores += baseforms.acoustic_scores(passage, pause_counts)
            chosen = chen.best_marks(passage, tagger.known, language_models, scores)
            words = [lexicon.usual(word) for word in passage.words]
        else:
            listens = pause_counts.sum() >= _PAUSES_TO_LISTEN
            judged, cases = tagger.judge(passage, use_pauses and listens)
            scores += judged
            if use_pauses and not listens:
                scores += _BASEFORM_WEIGHT * baseforms.acoustic_scores(passage, pause_counts)
            if method == "combined":
                scores += _LANGUAGE_MODEL_SHARE * (
                    chen.mark_posteriors(passage, tagger.known, language_models) - judged
                )
            chosen = cheapest_marks(scores, np.exp(cases[:, LOWER]))
            words = [*map(lexicon.spell, passage.words, cases.argmax(axis=1).tolist())]
        fixed = passage.fixed or [None] * len(words)
        marks = [glyphs[mark] if given is None else given for mark, given in zip(chosen, fixed, strict=True)]
        return [
            Restored(opening(word) if opens else word, mark)
            for word, mark, opens in zip(words, marks, passage.openings(marks), strict=True)
        ]


def _permitted(passage: Passage, shortest_pause: float) -> Doubles:
    """By word and mark: 0, or minus infinity where the mark cannot stand."""
    scores = np.zeros((len(passage.words), len(MARKS)))
    if shortest_pause:
        scores[baseforms.unpaused(passage, shortest_pause), NO_MARK + 1 : HYPHEN] = -np.inf
    scores[np.flatnonzero(passage.breaks or []), HYPHEN] = -np.inf
    scores[-1, [COMMA, HYPHEN]] = -np.inf
    for place, mark in enumerate(passage.fixed or ()):
        if mark is not None:
            scores[place] = -np.inf
            scores[place, mark_number(mark)] = 0
    return scores


def _usual_glyphs(passages: Sequence[Passage]) -> tuple[str, ...]:
    uses = Counter(mark for passage in passages for mark in passage.marks or () if mark_number(mark))
    usual = {mark_number(mark): mark for mark, _ in reversed(uses.most_common())}
    return tuple(usual.get(number, mark) for number, mark in enumerate(MARKS))
