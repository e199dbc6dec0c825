"""What one job's lessons may change in another. One patient's dose, drug or name says nothing of the next one's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property

from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import partial_ratio
from rapidfuzz.process import extract

from editor.recognition.expected import clinical_words
from models.rescoring.hypothesis import Change
from models.rescoring.memory import LONGEST_GARBLE, Memory, Words
from models.speech.whisper.respelling import sound_of
from models.text.english import english_stems, english_words
from models.text.harm import harm_kind, harm_kinds, harm_of, is_grave
from models.text.sensitive import is_drug
from models.text.vocabulary import Vocabulary
from models.text.words import fold

_STAFF_TITLES = frozenset(["dr", "doctor", "prof", "professor", "nurse"])
_TITLES = _STAFF_TITLES | {"mr", "mister", "mrs", "missus", "ms", "miss", "mx", "master", "sir", "lady", "named"}
_PARTICLES = frozenset(["van", "von", "de", "da", "di", "du", "del", "la", "le", "al", "el", "bin", "st", "mac", "mc"])
_BEFORE_DRUGS = frozenset(["on", "take", "takes", "taking", "took", "prescribed", "start", "started", "continue"])
_FEWEST_GARBLED_FOR_NAME = 3
_MOST_DIFFERENT, _MOST_DIFFERENT_SPELLING = 0.6, 0.2
"""The share of sound in which garbled words may differ from the right ones, and one misspelt word from its own."""
_MOST_DIFFERENT_FROM_DRUG = 0.4
"""For an everyday word, or words with a number among them, to be a garbled drug."""
_NEARLY_A_TERM = 0.2
_KEPT_INSIDE = 85
"""In percent: how well a term must be heard inside the new words to count as a part of them."""
_SHORTEST_TERM, _SHORTEST_WORD, _SHORTEST_NAME, _SHORTEST_FOR_DRUG = 5, 4, 3, 7
_ENDINGS = re.compile(r"(?:'s|s|es|d|ed|ing|ly)$")
_MENDABLE = (None, "term", "drug")
_OPPOSITES = re.compile(r"hyper|hypo|inter|intra|brady|tachy|micro|macro")


class CarryGuard:
    """In any job, no change that could do grave harm may rest on the word of another job.

    In medical work the lists cannot name every term and surname, so all that carries over is garbled words put right.
    """

    def __init__(self, memory: Memory, is_medical: Callable[[], bool]) -> None:
        self._memory, self._is_medical = memory, is_medical

    @cached_property
    def _medical(self) -> bool:
        return self._is_medical()

    def allows(self, words: Words, change: Change) -> bool:
        harm = harm_of(words, change.start, change.stop, change.words)
        if not is_grave(harm) and not self._medical:
            return True
        if harm == "number" and _is_drug_with_number_inside(words, change):
            return self._mends_garble(words, change)
        return harm in _MENDABLE and self._mends_garble(words, change)

    def allows_completion(self, words: Words, at: int, word: str) -> bool:
        """The typist's letters have ruled out the text's word, so it is enough that this was an everyday one."""
        old = words[at : at + 1]
        harm = harm_of(words, at, at + len(old), [word])
        if harm not in _MENDABLE or any(map(_is_real_drug, old)):
            return False
        learned_name = word not in self._memory.glossary and self._is_about_name(words, at, [word])
        if not self._medical or (all(map(_is_everyday, old)) and not learned_name):
            return True
        stops = range(at + 1, min(at + LONGEST_GARBLE, len(words)) + 1)
        return any(self.allows(words, Change(at, stop, (word,))) for stop in stops)

    def _mends_garble(self, words: Words, change: Change) -> bool:
        drafted = words[change.start : change.stop]
        old, new = [w for w in drafted if w not in change.words], [w for w in change.words if w not in drafted]
        heard, said = sound_of(old), sound_of(new)
        if not (old and new) or any(_is_lost_term(word, said) for word in old) or _turns_round(old, new):
            return False
        # A single letter is a stage, a type or a vitamin, whatever it sounded like.
        if any(len(word) == 1 and word != "a" for word in new) or _reads_as_name(drafted):
            return False
        if self._is_about_name(words, change.start, new) and not _is_garbled_colleague(words, change):
            return False
        # Word for word, what is replaced must be no word at all. Otherwise it is the cuts between words that are wrong.
        word_for_word = len(old) == len(new)
        for_drug = _is_word_for_drug(words, change)
        if (word_for_word and not for_drug and any(map(self._exists, old))) or _hides_a_swap(old, new):
            return False
        unknown = len(old) == 1 and not self._exists(old[0])
        apart = Levenshtein.normalized_distance(heard, said)
        most = _MOST_DIFFERENT_SPELLING if (unknown or word_for_word) and not for_drug else _MOST_DIFFERENT
        return apart <= most and not _is_another_term(heard, said, apart)

    def _exists(self, word: str) -> bool:
        return word in _terms() or word in _english() or (word,) in self._memory.known.said

    def _is_about_name(self, words: Words, at: int, new: Iterable[str]) -> bool:
        """One is due after a title or a first name, or a word is put in that no list knows as anything else."""
        before = [word.rstrip(".") for word in ("", "", *words[:at])[-2:]]
        due = before[1] in _TITLES or before[1] in _names() or (before[0] in _TITLES and _may_be_name(before[1]))
        unlisted = (word for word in new if word not in _terms())
        return due or any(word in self._memory.spellings or not _is_everyday(word) for word in unlisted)


def _is_garbled_colleague(words: Words, change: Change) -> bool:
    """Doctors recur from job to job, and patients do not. Two words, however odd, may be somebody's name."""
    old = words[change.start : change.stop]
    titled = change.start > 0 and words[change.start - 1].rstrip(".") in _STAFF_TITLES
    babble = not _may_be_name(old[0]) and all(len(word) < _SHORTEST_WORD or _is_everyday(word) for word in old)
    return titled and babble and len(old) >= _FEWEST_GARBLED_FOR_NAME and len(change.words) == 1


def _reads_as_name(words: Words) -> bool:
    """As "bill roth" does, whatever term it sounds like."""
    return len(words) == 2 and all(len(word) >= _SHORTEST_NAME and word in _capitalised() for word in words)


def _is_drug_with_number_inside(words: Words, change: Change) -> bool:
    """As in "a ten a lol". A number at either end may be the dose."""
    old = words[change.start : change.stop]
    numbers = [at for at, word in enumerate(old) if harm_kind(word)]
    if len(numbers) != 1 or not 0 < numbers[0] < len(old) - 1 or not _sounds_like_drug(old, change.words):
        return False
    others = [word for at, word in enumerate(words) if at != change.start + numbers[0]]
    return harm_of(others, change.start, change.stop - 1, change.words) == "drug"


def _is_word_for_drug(words: Words, change: Change) -> bool:
    """As in "she is on eloquence": a long everyday word where a drug is due."""
    old = words[change.start : change.stop]
    if len(old) != 1 or len(old[0]) < _SHORTEST_FOR_DRUG or harm_kind(old[0]) or not _is_everyday(old[0]):
        return False
    dosed = harm_kinds(words[change.start :])[0] == "drug"
    due = dosed or not _BEFORE_DRUGS.isdisjoint(words[max(0, change.start - 1) : change.start])
    return due and _sounds_like_drug(old, change.words)


def _sounds_like_drug(old: Words, new: Words) -> bool:
    apart = Levenshtein.normalized_distance(sound_of(old), sound_of(new))
    return len(new) == 1 and is_drug(new[0]) and apart <= _MOST_DIFFERENT_FROM_DRUG


def _is_real_drug(word: str) -> bool:
    """Not a misspelt one."""
    return is_drug(word) or (harm_kind(word) == "drug" and word in _english())


def _is_lost_term(word: str, said: str) -> bool:
    """ "thorax" is not lost in "pneumothorax". A short term is often a chance syllable of a garbled one."""
    if _is_real_drug(word):
        return True
    return word in _terms() and len(word) >= _SHORTEST_TERM and partial_ratio(sound_of([word]), said) < _KEPT_INSIDE


def _hides_a_swap(old: Sequence[str], new: Sequence[str]) -> bool:
    """One word put for one, with a neighbour that is dropped or, as in "kidney stone" and "gallstone", joined on."""
    if len(old) != len(new) + 1:
        return False
    joined = "".join(new)
    whole, *parts = (Levenshtein.distance(sound_of(words), sound_of(new)) for words in (old, old[1:], old[:-1]))
    rests = (old[0], old[1:], joined.removeprefix(old[0])), (old[-1], old[:-1], joined.removesuffix(old[-1]))
    return min(parts) <= whole or any(
        Levenshtein.normalized_distance(sound_of(heard), sound_of([said])) > _MOST_DIFFERENT_SPELLING
        for kept, heard, said in rests
        if len(kept) >= _SHORTEST_WORD and said != joined
    )


def _turns_round(old: Iterable[str], new: Iterable[str]) -> bool:
    before, after = (set(_OPPOSITES.findall("".join(words))) for words in (old, new))
    return bool(before and after) and before != after


def _is_another_term(heard: str, said: str, apart: float) -> bool:
    """ "high per tension" is garbled, but not from "hypotension". Endings aside, no other term may be as near."""
    cutoff = min(apart, _NEARLY_A_TERM)
    near = extract(heard, _term_sounds(), scorer=Levenshtein.normalized_distance, score_cutoff=cutoff + 1e-6)
    return any(not (sound.startswith(said) or said.startswith(sound)) for sound, _, _ in near)


def _may_be_name(word: str) -> bool:
    """ "mark" and "white" may, though they are everyday words too."""
    return word in _PARTICLES or word in _capitalised() or not _is_everyday(word)


def _is_everyday(word: str) -> bool:
    stem = _ENDINGS.sub("", word)
    return word not in _terms() and word not in _names() and any(w in _dictionary() for w in (word, stem, stem + "e"))


@cache
def _terms() -> frozenset[str]:
    return frozenset(map(fold, clinical_words()))


@cache
def _term_sounds() -> list[str]:
    return sorted({sound_of(term.split()) for term in _terms()})


@cache
def _english() -> Vocabulary:
    """With tens of thousands of surnames."""
    return Vocabulary(english_words())


@cache
def _dictionary() -> Vocabulary:
    return Vocabulary(filter(str.islower, english_stems()))


@cache
def _capitalised() -> Vocabulary:
    return Vocabulary(fold(stem) for stem in english_stems() if stem.istitle())


@cache
def _names() -> Vocabulary:
    return Vocabulary(fold(stem) for stem in english_stems() if stem.istitle() and fold(stem) not in _dictionary())
