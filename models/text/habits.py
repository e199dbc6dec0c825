"""Counts how finished documents answer the questions of a house style."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from models.text import choices
from models.text.choices import Question
from models.text.language import Language
from models.text.numerals import Numeral, Reader
from models.text.spoken import ALONE, DOTTED, exact_forms
from models.text.tokeniser import Source, tokenise_with_sources
from models.text.tokens import HYPHEN
from models.text.words import fold

Counts = dict[str, Counter[str]]

YES, NO = "yes", "no"
LONGEST_FORM = 7
_FEWEST_COMPOUNDS = 2
_LONGEST_PREFIX = 5
_TYPOGRAPHY = {
    "apostrophe": {"'": r"'(?<=\w')\w", "’": r"’(?<=\w’)\w"},
    "quotes": {'"': '"', "“": "[“”]"},
    "dash": {"spaced": " — ", "closed": r"—(?<=\w—)\w"},
}
_SIMPLE = re.compile(r"\W?[0-9][0-9,.]*(?:-?[^0-9/]*|-[0-9][^/]*)")
_IDENTIFIER = re.compile(r"[0-9]{5}|[0-9]/[0-9]+/[0-9]|@")


def count_habits(texts: Iterable[str], language: Language) -> tuple[Counts, Counts]:
    """The answers to each question, and the written forms of runs of spoken words."""
    counts: Counts = defaultdict(Counter)
    written: Counter[str] = Counter()
    documents = []
    for text in texts:
        for question, answers in _TYPOGRAPHY.items():
            counts[question].update({answer: len(re.findall(pattern, text)) for answer, pattern in answers.items()})
        tokens, sources = tokenise_with_sources(text, language)
        keys = [sys.intern(fold(token)) for token in tokens]
        _Observer(tokens, keys, sources, counts, language).observe()
        for source in sources:
            if not source.word.isalpha() or source.word[1:] != source.word[1:].lower():
                written[source.word + "." * (source.dotted and bool(DOTTED.fullmatch(source.word)))] += 1
                if not source.word.replace(",", "").isdecimal():
                    keys[source.start : source.stop] = [""] * (source.stop - source.start)
        documents.append(keys)
    return {key: +seen for key, seen in counts.items() if +seen}, _forms(written, documents, language)


def _forms(written: Counter[str], documents: Sequence[Sequence[str]], language: Language) -> Counts:
    forms: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    ruled = {language.words[role] for role in ("over", "to", "slash", "point", "plus", "minus", "number")}
    for word, count in written.items():
        lettered = any(map(str.isalpha, word))
        if _IDENTIFIER.search(word) or (not lettered and not re.fullmatch("[0-9]+[-/][0-9]+", word)):
            continue
        for form in exact_forms(word.removesuffix("."), ALONE, language):
            said = tuple(fold(token) for token in form if token != HYPHEN)
            if not 1 < len(said) <= LONGEST_FORM or language.lists["letter_words"].issuperset(said):
                continue
            # The rules for numbers write these, and "a one" is seldom "A1".
            if word[0].isdigit() and not (ruled.isdisjoint(said) and language.unit_starts.isdisjoint(said)):
                continue
            if said[0] in language.lists["letter_words"] and language.number_words.issuperset(said[1:]):
                continue
            forms[said]["-".join(said) if "-".join(said) == fold(word) else word] += count
    forms = {
        said: seen
        for said, seen in forms.items()
        if seen.total() >= _FEWEST_COMPOUNDS or any(len(word) == 1 or word in language.cardinals for word in said)
    }
    starts = {said[:2] for said in forms}
    for keys in documents:
        for index, pair in enumerate(pairwise(keys)):
            if pair in starts:
                for stop in range(index + 2, min(index + LONGEST_FORM, len(keys)) + 1):
                    if seen := forms.get(tuple(keys[index:stop])):
                        seen[""] += 1
    return {" ".join(said): seen for said, seen in forms.items()}


class _Observer:
    def __init__(
        self, tokens: list[str], keys: list[str], sources: list[Source], counts: Counts, language: Language
    ) -> None:
        self._tokens, self._counts, self._language = tokens, counts, language
        self._reader = Reader(keys, language)
        self._keys, self._sources = keys, sources
        self._source_at = {index: source for source in sources for index in range(source.start, source.stop)}

    def observe(self) -> None:
        numerals = list(self._reader.numerals())
        for index, numeral in enumerate(numerals):
            self._number(numeral, numerals[index + 1 : index + 3])
            self._unit(numeral)
            self._day(numeral)
        for source in self._sources:
            key = source.word.lower()
            if key in self._language.abbreviations and not source.word.isupper():
                self._counts[f"abbreviation {key}"]["dotted" if source.dotted else "bare"] += 1
            elif date := re.fullmatch("(0?)[1-9]/[0-9]+/[0-9]+", key):
                self._counts["padded date"][YES if date[1] else NO] += 1
        for index, key in enumerate(self._keys[:-1]):
            title = self._language.titles.get(key)
            if title and index not in self._source_at and self._tokens[index + 1].istitle():
                self._counts[f"abbreviation {title}"]["spelled"] += 1

    def _written(self, index: int) -> str:
        source = self._source_at.get(index)
        return source.word if source else self._reader.at(index)

    def _has_digits(self, numeral: Numeral) -> bool:
        return any(map(str.isdigit, self._written(numeral.start)))

    def _note(self, question: Question | None, answer: bool) -> None:
        if question:
            for key in (question.name, *(f"{question.name} {context}" for context in question.contexts)):
                self._counts[key][YES if answer else NO] += 1

    def _number(self, numeral: Numeral, later: Sequence[Numeral]) -> None:
        reader, language, words = self._reader, self._language, self._language.words
        written, digits = self._written(numeral.start), self._has_digits(numeral)
        before = reader.at(numeral.start - 1 - (reader.at(numeral.start - 1) == HYPHEN))
        if digits and before.isalpha() and len(before) <= _LONGEST_PREFIX and numeral.kind == "plain":
            prefix = re.search(f"(?<![a-z]){before}-?(?=[0-9])", written, re.IGNORECASE)
            # A slip such as "age73" starts no habit.
            self._counts[f"prefix {before}"][prefix[0] if prefix and not prefix[0].islower() else ""] += 1
        link = choices.link(numeral, later[0] if later else None, reader)
        paired = link in (words["to"], words["and"], words["or"], HYPHEN) and self._has_digits(later[0])
        if not digits or _SIMPLE.fullmatch(written):
            self._note(choices.in_digits(numeral, paired, reader, language), digits)
        if link == words["over"]:
            chained = len(later) > 1 and choices.link(later[0], later[1], reader) == link
            self._note(choices.slashed(numeral, later[0], chained, reader, language), "/" in written)
        for sign, index in (("#", numeral.start - 1), ("-", numeral.start - 1), ("+", numeral.end)):
            if reader.at(index) == words[{"#": "number", "-": "minus", "+": "plus"}[sign]]:
                self._note(choices.signed(sign, index, reader, language), sign in self._written(index))
        if digits:
            self._note(choices.separated(numeral, reader, language), "," in written)
            if paired and link in (words["to"], HYPHEN) and _SIMPLE.fullmatch(written) and later[0].digits != "0":
                self._note(choices.dashed(numeral, later[0], reader, language), link == HYPHEN)

    def _unit(self, numeral: Numeral) -> None:
        if not self._has_digits(numeral):
            return
        if half := self._reader.day_half(numeral.end):
            self._counts["day half"]["dotted" if "." in self._written(half[1] - 1) else "bare"] += 1
        if not (found := self._reader.unit(numeral.end)):
            return
        unit, stop = found
        written, number = self._written(numeral.end), self._written(numeral.start)
        answer = next((form for form in unit.written if re.search(f"(?<![a-zA-Z]){form}(?![a-zA-Z])", written)), "")
        if number[0] in self._language.signs:
            answer = number[0]
        elif unit.name == "percent" and not answer:
            answer = " ".join(self._keys[numeral.end : stop])
        self._counts[f"unit {unit.name}"][answer] += 1

    def _day(self, numeral: Numeral) -> None:
        source = self._source_at.get(numeral.start)
        if source and source.setting.month and len(numeral.digits) < 3:
            self._counts["month stands"][source.setting.month] += 1
            self._counts["day suffix"][NO if source.word.isdecimal() else YES] += 1
