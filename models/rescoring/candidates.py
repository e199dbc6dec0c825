"""The words that could fill a slot: from the lattice, the document, the memory and the vocabulary.

How many are taken from each source only trades time against the chance of holding the right word. A ranker orders them.
"""

from __future__ import annotations

import heapq
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice

from models.rescoring.aligner import COMPOUND_JOINT, END, LatticeAligner, StatePosterior
from models.rescoring.hypothesis import Hypothesis
from models.rescoring.memory import LONGEST_FIX, LONGEST_GARBLE, Memory, Words, runs_of
from models.rescoring.prefix_search import Detour, PrefixSearch
from models.rescoring.sound import distances, keyed_words, letters, nearest, sound_key
from models.text.harm import harm_kind, is_grave
from models.text.vocabulary import Vocabulary
from models.text.words import is_noise

SURE = 0.9
"""The posterior from which the lattice counts as sure of a word."""
_WIDTH, _THOROUGH_WIDTH = 8, 20
"""How many of the lattice's words are candidates, unasked and when the typist asks for alternatives."""
_MOST_FOLLOWERS = 300
_AS_LIKELY = 0.9
"""The share of the text's word's posterior from which a rival counts as its equal."""
_UNSEEN_CASES = 0.5
_SHORTEST_RARE_WORD = 6
_MOST_CHANCE_LETTERS = 3
"""So few may be heard for a name by chance."""
_MOST_DIFFERENT_NAME = 0.75
"""The share of letters in which a name may differ from what was heard for it."""
_ALWAYS_FIXED = 0.6
"""One fix out of one case, shrunk, is just above this."""


@dataclass(frozen=True)
class SegmentSources:
    """Where the candidates and the features for one segment come from."""

    aligner: LatticeAligner
    search: PrefixSearch
    memory: Memory
    vocabulary: Vocabulary
    draft: Hypothesis

    @cached_property
    def _own_runs(self) -> Counter[Words]:
        return Counter(runs_of([END, *self.draft.words, END], 2))

    def drafted_elsewhere(self, run: Words) -> int:
        count = self.memory.drafted.get(run, 0)
        return count and count - self._own_runs.get(run, 0)

    def is_familiar(self, word: str) -> bool:
        return (word,) in self.memory.known.said or self.drafted_elsewhere((word,)) > 0


@dataclass(frozen=True)
class WordSlot:
    """The place of the next word after a prefix, with all that a ranker is told of it."""

    sources: SegmentSources
    posterior: StatePosterior
    before: tuple[str, str]
    ahead: Words
    """The next few words of the text, and END if they reach it."""
    after_fix: bool
    taken_out: Words
    """The words that such a fix removed."""
    trouble: float
    """Rises by one with each fix, and fades with each word that stands."""
    fit: float
    """1 where the word before is the lattice's own, 0 where it was only aligned by sound."""
    confidence: float
    """The recogniser's in the next word, or at the end in the last."""
    doubt_around: float
    detour: Detour | None
    """Where the constrained search goes instead of the text's next word."""

    @property
    def search_word(self) -> str | None:
        """The search's word, where a fix that the lattice holds has sent it away from the text."""
        detour = self.detour
        return detour.word if self.trouble and detour and detour.firm else None

    @cached_property
    def spans(self) -> list[str]:
        """The sound of the next word, of the next two, and so on."""
        return list(accumulate(sound_key(word) for word in self.ahead[:LONGEST_FIX] if word != END))

    @cached_property
    def fixes(self) -> dict[str, tuple[Words, Words]]:
        """Remembered fixes of the words ahead, as old and new words, by the word that each would bring next."""
        found, memory = {}, self.sources.memory
        counts = memory.known.fixes
        for length in range(1, min(LONGEST_GARBLE, len(self.ahead)) + 1):
            old = self.ahead[:length]
            for count, new in sorted((counts[old, new], new) for new in memory.replacements.get(old, ())):
                if count and (first := (new + self.ahead[length:])[:1]):
                    found[first[0]] = old, new
        found.pop(self.ahead[0], None)
        return found

    def is_backed(self, word: str) -> bool:
        """After a fix the recogniser likes it about as well as the text's word, or the typist has put it in before."""
        heard = self.posterior.next_words
        as_likely = self.trouble > 0 and heard.get(word, 0.0) > _AS_LIKELY * heard.get(self.ahead[0], 0.0)
        # That "15th" was once put in is no reason to doubt a "16th".
        kinds = map(harm_kind, (word, self.ahead[0]))
        typed = self.sources.memory.fixed_to[word] > 0 and not any(map(is_grave, kinds))
        return as_likely or typed or word in self.fixes

    def share_fixed(self, fix: tuple[Words, Words]) -> float:
        """How often the typist made this fix on meeting its old words, shrunk a little for few cases."""
        known = self.sources.memory.known
        return known.fixes[fix] / (max(known.fixes[fix], known.heard[fix[0]]) + _UNSEEN_CASES)

    @cached_property
    def name(self) -> str | None:
        """The first word of a name that the typist has always put for these very words, if there is one."""
        sources = self.sources
        for word, (old, new) in sorted(self.fixes.items(), key=lambda item: -len(item[1][0])):
            heard, said = ("".join(map(sound_key, words)) for words in (old, new))
            rare = any(
                part in sources.memory.spellings
                or part not in sources.vocabulary
                or (len(part) >= _SHORTEST_RARE_WORD and not sources.memory.drafted[part,])
                for part in new
            )
            plain = letters(heard) > _MOST_CHANCE_LETTERS and not any(map(is_noise, old))
            most = _MOST_DIFFERENT_NAME * letters(max(heard, said, key=len))
            alike = rare and plain and distances([heard], [said])[0, 0] < most
            if alike and self.share_fixed((old, new)) > _ALWAYS_FIXED:
                return word
        return None

    def next_words(self, *, thorough: bool = False) -> list[str]:
        """The text's own word comes first. Where the lattice is sure of it, the search is brief."""
        posterior, memory, current = self.posterior, self.sources.memory, self.ahead[0]
        width = _THOROUGH_WIDTH if thorough else _WIDTH if posterior.next_words.get(current, 0.0) < SURE else 0
        words = [current, *posterior.likeliest[: max(3, width)], *self.fixes]
        words += [self.detour.word] if self.detour else []
        words += [COMPOUND_JOINT.split(word)[0] for word in words[:4]]
        keys = self.spans[:3]
        if width:
            words += [*self.ahead[1:3], *islice(posterior.heard_near, width // 2)]
            keys = keys + [run.key for run in posterior.runs[: width // 2]]
        recalled = [phrase[0] for phrase in memory.sounding_like(list(dict.fromkeys(keys)))]
        if self.spans:
            recalled += nearest(self._followers(), self.spans[:3], max(3, width // 2))
        return list(dict.fromkeys([*words, *filter(self.sources.is_familiar, recalled)]))

    def words_starting(self, typed: str) -> list[str]:
        sources, posterior = self.sources, self.posterior
        memory, vocabulary = sources.memory, sources.vocabulary
        keys = list(dict.fromkeys(self.spans[:3] + [run.key for run in posterior.runs[:8]])) or [""]
        remembered = (word for word in memory.by_initial.get(typed[:1], ()) if word.startswith(typed))
        familiar = sorted(filter(sources.is_familiar, remembered))
        words = [word for word in (*posterior.likeliest, *self.fixes, *self.ahead) if word.startswith(typed)][:40]
        words += nearest(sources.aligner.words_starting(typed), keys, 20) + nearest(familiar, keys, 25)
        words += sorted(familiar, key=lambda word: -memory.known.said[word,])[:10]
        words += [word for word in self._followers() if word.startswith(typed) and sources.is_familiar(word)][:30]
        listed, listed_keys = keyed_words(vocabulary, typed)
        words += nearest(listed, keys, 30, listed_keys)
        words += heapq.nlargest(10, filter(vocabulary.counts.__contains__, listed), key=vocabulary.counts.__getitem__)
        words += [COMPOUND_JOINT.split(word)[0] for word in words]
        return [word for word in dict.fromkeys(words) if word.startswith(typed) and word != END]

    def _followers(self) -> list[str]:
        return list(islice(reversed(self.sources.memory.followers.get(self.before[1], {})), _MOST_FOLLOWERS))
