"""Adds the medical vocabulary to an English dictionary, in the spelling of that dictionary's country.

The lists stay as their files' bytes, which are sorted and are searched by halving: as a set they would take ten times
the memory. Regular plurals, adverbs and the prefixes that doctors use freely are recognised by rule.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from heapq import merge
from importlib.resources import files

from rapidfuzz import process
from rapidfuzz.distance import OSA, JaroWinkler

from editor.writing.casing import in_case_of
from editor.writing.dictionaries import Dictionary

_LISTS = {"en-US": ("-US",), "en-CA": ("-US", "-GB"), "en": ("-US", "-GB")}
"""English is spelt the British way everywhere else."""
_ENDINGS = [
    (re.compile(ending), stem)
    for ending, stem in {
        r"(?<=[^aeiou])ies$": "y",
        r"(?<=[^sxyz])(?<![cs]h)(?<!al|ic)(?<!ed)s$": "",
        r"(?:(?<=[sx])|(?<=[cs]h))(?<!is)es$": "",
        r"(?<=[ms])ata$": "a",
        r"(?<=[oay]s)es$": "is",
        r"(?:(?<=al|ar)|(?<=ous|ive))ly$": "",
        r"(?<=ic)ally$": "",
    }.items()
]
_PREFIX = re.compile(r"(?:non|pre|post|peri|para|intra|extra|infra|supra|retro|anti|sub|hyper|hypo|mid)(?=[a-z]{6})")
_ADJECTIVE = re.compile("(?:al|ic|ous|ar|ary|ive)(?:ly)?$")
_BYTES_AT_A_TIME = 1 << 16
_MOST_SUGGESTIONS = 5


class WordList:
    def __init__(self, lines: bytes) -> None:
        self._lines = lines

    def __contains__(self, word: str) -> bool:
        lines, wanted = self._lines, word.encode(errors="replace")
        low, high = 0, len(lines)
        while low < high:
            start = lines.rfind(b"\n", 0, (low + high) // 2) + 1
            stop = lines.index(b"\n", start)
            if (line := lines[start:stop].rstrip()) == wanted:
                return True
            low, high = (stop + 1, high) if line < wanted else (low, start)
        return False

    def near(self, word: str, edits: int) -> Iterator[str]:
        start = 0
        while start < len(self._lines):
            stop = self._lines.find(b"\n", start + _BYTES_AT_A_TIME) + 1 or len(self._lines)
            words = self._lines[start:stop].decode().split()
            close = process.extract(
                word, words, scorer=OSA.distance, processor=str.lower, score_cutoff=edits, limit=None
            )
            yield from (found for found, _, _ in close)
            start = stop


class MedicalDictionary:
    def __init__(self, general: Dictionary, language: str) -> None:
        self._general = general
        self._lists = [_word_list(region) for region in ("", *_LISTS.get(language, ("-GB",)))]
        abroad = {"-US", "-GB"}.difference(_LISTS.get(language, ("-GB",)))
        self._foreign = [_word_list(region) for region in abroad]
        """The other country's, which a prefix must not let through."""
        self._american = [] if language in _LISTS else self._foreign
        """British dictionaries let a few of these through."""

    def lookup(self, word: str) -> bool:
        if self._general.lookup(word):
            return not _is_in(self._american, word.lower())
        if re.fullmatch("[A-Z]{2,}s", word):
            return self.lookup(word[:-1])
        word = re.sub("'[sS]$", "", word)
        forms = {word, word.lower()} if word.istitle() else {word}
        if word.isupper():
            forms |= {word.lower(), word.capitalize()}
        return any(self._has(form) or self._has_after_prefix(form) for form in forms)

    def suggest(self, word: str) -> Iterator[str]:
        """Listed words go before those of the general dictionary that are further off."""
        typed = word.lower()

        def distance(suggestion: str) -> float:
            return OSA.distance(typed, suggestion.lower()) + (0 if suggestion.isalpha() else 0.5)

        stem, plural = typed.removesuffix("s"), "s" * typed.endswith("s")
        edits = 1 + (len(typed) > 5) + (len(typed) > 11)
        near = {one for listed in self._lists for one in listed.near(typed, edits)}
        if plural:
            near.update(filter(self._has, (f"{one}s" for listed in self._lists for one in listed.near(stem, 1))))
        best = sorted(near, key=lambda one: (distance(one), -JaroWinkler.similarity(typed, one.lower()), one))
        seen = set()
        own = (in_case_of(word, one) for one in best[:_MOST_SUGGESTIONS])
        for suggestion in merge(self._general.suggest(word), own, key=distance):
            if suggestion not in seen and suggestion != word:
                seen.add(suggestion)
                yield suggestion

    def _has(self, word: str) -> bool:
        return _is_in(self._lists, word)

    def _has_after_prefix(self, word: str) -> bool:
        rest = word[prefix.end() :] if (prefix := _PREFIX.match(word)) else ""
        may_be_everyday = word.startswith(("non", "pre", "post", "anti", "mid")) or _ADJECTIVE.search(rest)
        if not rest or _is_in(self._foreign, word):
            return False
        return self._has(rest) or bool(
            may_be_everyday and self._general.lookup(rest) and not _is_in(self._american, rest)
        )


def _is_in(lists: list[WordList], word: str) -> bool:
    stems = (ending.sub(stem, word) for ending, stem in _ENDINGS)
    return bool(lists) and any(form in listed for form in {word, *stems} for listed in lists)


def with_medical_words(general: Dictionary, language: str) -> Dictionary:
    return MedicalDictionary(general, language) if language.partition("-")[0] == "en" else general


@cache
def _word_list(region: str) -> WordList:
    return WordList((files("resources") / "spelling" / f"medical{region}.txt").read_bytes())
