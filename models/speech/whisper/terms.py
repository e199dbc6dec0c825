"""Puts the office's names and terms among a text's rivals, and says where one should take the text's place.

Terms are found in two ways: Whisper spells them out where it could (`term_search.py`), and it is made to score those
that sound like a few doubtful words. A logistic regression then weighs Whisper's opinion against the likeness.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain

from rapidfuzz.distance import Indel, Levenshtein

from models.rescoring.diff import common_start
from models.rescoring.sound import letters
from models.speech.whisper.hearing import Rival, distinct, spoken_rival, trimmed
from models.speech.whisper.respelling import consonants, sound_of
from models.speech.whisper.term_search import TermSearch
from models.speech.whisper.tokens import Tokens
from models.speech.whisper.window import ForcedText
from models.speech.whisper.word_lists import LEAST_LETTERS, WordLists
from models.text.sensitive import changed_kind
from models.text.words import bare, capitalised, ends_sentence, fold, split_marks

_LONGEST_SPAN = 4
_MOST_DIFFERENT, _MOST_DIFFERENT_FOR_LETTERS = 0.4, 0.6
_TRIED_FOR_A_SPAN, _MOST_TRIED, _TRIED_FOR_LETTERS = 3, 40, 8
_SURE_COST = 0.25
"""In nats, like all that follow. Ordinary words that cost Whisper less are left alone."""
_WIDEST_MARGIN = 6.0
_FOR_GARBLED, _FOR_ORDINARY = -0.6, 1.0
"""The log odds at which a term displaces words that do not exist, and words that do."""
_OWN_HEAD_START, _MOST_SURPRISE_AT_NAME = 2.0, 6.0
_CLEAR_LEAD = 1.3
"""A term needs this over any other for the same place: "hypo-" and "hyper-" are not guessed between."""
_GUARDED_MARGIN, _ALIKE_MARGIN, _GARBLING = 0.5, 2.0, 3.0
_NEARLY_THE_SAME = 0.25
_SAME_NAME = 0.3
"""The share of consonants in which two spellings of one name may differ."""
_ENDING = 3
"""Letters. Terms that differ in no more than their ending count as one."""
_MOST_LETTERS = 30
"""Longer stretches are not tried against the lists."""


class Terms:
    def __init__(self, tokens: Tokens, lists: WordLists) -> None:
        self._lists = lists
        self._search = TermSearch(lists.to_spell, tokens) if lists.to_spell else None

    def rivals(self, text: ForcedText, places: range) -> list[Rival]:
        """A negative margin says that the term should take the text's place."""
        spelled = self.judged(self._search.rivals(text, places), text.words) if self._search else []
        found = distinct([*self._sounding_alike(text, places), *(self._as_listed(r, text.words) for r in spelled)])
        weighed = [rival._replace(margin=self._margin(rival, text)) for rival in found]
        weighed = [rival for rival in weighed if rival.margin < _WIDEST_MARGIN]
        return [
            rival._replace(margin=_GUARDED_MARGIN)
            if rival.margin < _GUARDED_MARGIN and not self._may_displace(rival, text.words, weighed)
            else rival
            for rival in weighed
        ]

    def judged(self, rivals: Iterable[Rival], text: Sequence[str]) -> list[Rival]:
        """Whisper's own rivals, which know nothing of the lists. It would gladly garble a term that was put right."""
        lists, judged = self._lists, []
        for rival in rivals:
            start, stop, new, margin = spoken_rival(rival, text)
            old = [bare(word) for word in text[start:stop]]
            # With a capital it may be a name.
            margin += _GARBLING * any(w.islower() and bare(w) in new and lists.is_garbled(w) for w in rival.words)
            lost = next((at for at, word in enumerate(old) if word in lists.listed and word not in new), None)
            if lost is not None and lists.listed.isdisjoint(new[min(lost, len(new) - 1) :]):
                if 0 < lost <= len(new) and list(new[:lost]) != old[:lost]:
                    judged.append(Rival(rival.start, start + lost, rival.words[: start + lost - rival.start], margin))
                margin = max(margin, _GUARDED_MARGIN) + _GARBLING * bool(lost)
            judged.append(rival._replace(margin=margin))
        return judged

    def starting_with(self, text: ForcedText, place: int, typed: str) -> list[str]:
        """The words that begin so and sound most like the text at a place."""
        spans = [text.words[place:stop] for stop in range(place + 1, min(place + _LONGEST_SPAN, len(text.words)) + 1)]
        near = sorted(chain(*self._lists.nearest(spans, _TRIED_FOR_LETTERS, _MOST_DIFFERENT_FOR_LETTERS, typed)))
        return list(dict.fromkeys(term.split()[0] for _, term in near))[:_TRIED_FOR_LETTERS]

    def _sounding_alike(self, text: ForcedText, places: range) -> list[Rival]:
        """Their margins are Whisper's alone."""
        spans = [
            (start, stop)
            for start in (places if self._lists.listed else ())
            for stop in range(start + 1, min(start + _LONGEST_SPAN, len(text.words)) + 1)
            # One place alone is asked about because the typist doubts it.
            if len(places) == 1 or self._is_suspect(text, start, stop)
        ]
        near, trials = self._lists.nearest([text.words[a:b] for a, b in spans], _TRIED_FOR_A_SPAN, _MOST_DIFFERENT), []
        for (start, stop), terms in zip(spans, near, strict=True):
            span = [bare(word) for word in text.words[start:stop]]
            for difference, term in terms:
                # Garbled spans and long terms are the most promising.
                rank = difference - 0.15 * any(map(self._lists.is_garbled, span)) - 0.01 * min(len(term), 14)
                if not set(map(bare, term.split())) <= set(span):
                    trials.append((rank, Rival(start, stop, _in_place(term, text.words, start, stop), 0.0)))
        best = [rival for _, rival in sorted(trials)[:_MOST_TRIED]]
        return [trimmed(rival, text.words) for rival in text.scored(best)]

    def _is_suspect(self, text: ForcedText, start: int, stop: int) -> bool:
        words = text.words[start:stop]
        doubtful = text.cost(text.firsts[start], text.firsts[stop]) > _SURE_COST
        # Whisper is sure of the commoner spelling of a name.
        named = bool(self._lists.own) and words[0][:1].isupper() and len(words) < 3
        suspect = doubtful or named or any(self._lists.is_garbled(bare(word)) for word in words)
        return suspect and LEAST_LETTERS <= letters(sound_of(words)) <= _MOST_LETTERS

    def _as_listed(self, rival: Rival, text: Sequence[str]) -> Rival:
        """With the capitals that the list gives its first word."""
        if not rival.words:
            return rival
        opening, core, closing = split_marks(rival.words[0])
        term = self._lists.written.get(fold(core), core)
        written = capitalised(term) if _opens_sentence(text, rival.start) else term
        return rival._replace(words=(opening + written + closing, *rival.words[1:]))

    def _margin(self, rival: Rival, text: ForcedText) -> float:
        start, stop, new, whispers = spoken_rival(rival, text.words)
        old = [bare(word) for word in text.words[start:stop]]
        if not old or not new or new[0] not in self._lists.listed or _swallows_a_word(old, new):
            return math.inf
        garbled = [self._lists.is_garbled(word) for word in old]
        surprise, old_cost = min(max(whispers, -4.0), 16.0), text.cost(text.firsts[start], text.firsts[stop] + 1)
        if new[0] in self._lists.own and text.words[start][:1].isupper():
            # Whisper has heard a name. That it cannot spell the office's one says little.
            surprise = min(surprise, _MOST_SURPRISE_AT_NAME)
        old_sound, new_sound = sound_of(old), sound_of(new)
        heard, listed = consonants(old_sound), consonants(new_sound)
        # Fitted on dictation by synthetic voices.
        log_odds = (
            2.3
            - (0.3 if any(garbled) else 0.36) * surprise
            - 0.2 * min(old_cost, 10.0)
            - 0.72 * (old_cost < 1.5 and not any(garbled))
            + 0.66 * all(garbled)
            + 1.5 * (len(old) > 1)
            - 1.58 * any(word in self._lists.listed for word in old)
            - 3.86 * Levenshtein.normalized_distance(heard, listed)
            + 0.3 * max(0, len(heard) - len(listed))
            - 3.02 * Indel.normalized_distance(re.sub(r"\W", "", "".join(old)), "".join(new))
            - 0.56 * (len(new) > 1)
            - 1.54 * (new[0].endswith("s") and new[0][:-1] in self._lists.listed)
            - 0.41 * (new[0] in self._lists.ordinary)
            + _OWN_HEAD_START * (new[0] in self._lists.own)
        )
        only_joins = len(old) > 1 and old_sound == new_sound
        margin = (_FOR_GARBLED if any(garbled) or only_joins else _FOR_ORDINARY) - log_odds
        # A term that sounds nearly the same belongs among the alternatives, whatever Whisper thinks of it.
        alike = Levenshtein.normalized_distance(old_sound, new_sound) < _NEARLY_THE_SAME
        return round(min(margin, _ALIKE_MARGIN) if alike else margin, 3)

    def _may_displace(self, rival: Rival, text: Sequence[str], others: Sequence[Rival]) -> bool:
        """One real drug, term or name is never put for another, nor is a number, unit, negation or side changed."""
        start, stop, new, margin = spoken_rival(rival, text)
        old = [bare(word) for word in text[start:stop]]
        if (
            all(word in self._lists.listed for word in old)
            or changed_kind(old, new)
            or any(map(self._lists.is_garbled, new))
        ):
            return False
        if len(old) == len(new) and any(map(self._inflects, old, new)):
            return False
        # A word that exists is only respelled as the office's own list has it, and not to a name that merely rhymes.
        if len(old) == 1 and not self._lists.is_garbled(old[0]):
            apart = Levenshtein.normalized_distance(consonants(sound_of(old)), consonants(sound_of(new)))
            if not (apart < _SAME_NAME and text[start][:1].isupper() if new[0] in self._lists.own else apart > 0):
                return False
        # Whisper leans to the commoner word, "hypoxic" for "hypoechoic". The likeness of sound must agree with it.
        difference = Levenshtein.normalized_distance(sound_of(old), sound_of(new))
        (alike,) = self._lists.nearest([old], _TRIED_FOR_A_SPAN, difference + 1e-6)
        close = (spoken_rival(other, text) for other in others if other.margin < margin + _CLEAR_LEAD)
        contenders = [*(fold(term).split() for _, term in alike), *(one.words for one in close if one.start == start)]
        return all(_is_same_term(new, other) for other in contenders)

    def _inflects(self, old: str, new: str) -> bool:
        """A list that has "Republic" says nothing against "Republican"."""
        return (
            old != new
            and not self._lists.is_garbled(old)
            and common_start(old, new) >= max(len(old), len(new), 7) - _ENDING
        )


def _is_same_term(one: Sequence[str], other: Sequence[str]) -> bool:
    """But for its ending, its spelling or the words after it."""
    first, second = "".join(one), "".join(other)
    shared = common_start(first, second)
    inflected = common_start(one[0], other[0]) >= max(len(one[0]), len(other[0])) - _ENDING
    return inflected or shared == min(len(first), len(second)) or sound_of(one) == sound_of(other)


def _swallows_a_word(old: Sequence[str], new: Sequence[str]) -> bool:
    """The term sounds more like these words without the first of them, or the last."""
    whole, *parts = (Levenshtein.distance(sound_of(words), sound_of(new)) for words in (old, old[1:], old[:-1]))
    return len(old) > len(new) and min(parts) < whole


def _opens_sentence(text: Sequence[str], place: int) -> bool:
    return ends_sentence(text[place - 1]) if place else text[0][:1].isupper()


def _in_place(term: str, text: Sequence[str], start: int, stop: int) -> tuple[str, ...]:
    """With the marks of the words that it replaces."""
    written = capitalised(term) if _opens_sentence(text, start) else term
    return tuple((split_marks(text[start])[0] + written + split_marks(text[stop - 1])[2]).split())
