"""Reads the formula with which a doctor opens a dictation, and the names and numbers in it."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple

from models.draft.speech import Speech
from models.text import tokens as t
from models.text.clinical import is_clinical
from models.text.formatter import format_tokens
from models.text.language import Language
from models.text.sensitive import sensitive_kind
from models.text.words import bare, capitalised

_LONGEST_NAME = 4
_LONGEST_KIND = 5
_LONGEST_DATE = 10
_GRAMMAR = ("common", "prepositions", "conjunctions", "verbs", "subjects", "determiners", "headings")


class Introduction(NamedTuple):
    length: int
    """How many words can be left out."""
    reach: int
    """How many it has. The rest may tell something, as "a death summary" does."""
    details: dict[str, str]
    names: set[int]


class Words:
    """Some words of a speech, without its marks and fillers. Outside them, a word is empty."""

    def __init__(
        self, speech: Speech, places: Sequence[int], is_ordinary: Callable[[str], bool], language: Language
    ) -> None:
        self.keys = [speech.source[at] for at in places]
        self.punctuated, self.language = speech.punctuated, language
        self._speech, self._places, self._is_ordinary = speech, places, is_ordinary

    def at(self, index: int) -> str:
        return self.keys[index] if 0 <= index < len(self.keys) else ""

    def written(self, index: int) -> str:
        return self._speech.pieces[self._places[index]].token

    def phrase(self, start: int, name: str) -> int:
        """Where a phrase of that list stops, or 0 if none starts here. A stuttered word counts once."""
        for phrase in _phrases(self.language, name):
            at = start
            for word in phrase:
                if self.at(at).rstrip(".") != word:
                    break
                at += 1 + (self.at(at + 1) == word)
            else:
                return at
        return 0

    def is_closed(self, index: int) -> bool:
        """Whether a mark follows."""
        if not 0 <= index < len(self.keys):
            return False
        place = self._places[index]
        return not all(map(t.is_word, self._speech.source[place + 1 : place + 2]))

    def is_binding(self, index: int) -> bool:
        """Whether no sentence ends with this word."""
        lists = self.language.lists
        return any(self.at(index) in lists[name] for name in ("prepositions", "conjunctions")) or self.at(index) in (
            lists["determiners"] - lists["pronouns"] - {"her", "this"}
        )

    def is_number(self, index: int) -> bool:
        return self.at(index) in self.language.digits or self.at(index).replace("-", "").isdecimal()

    def is_counted(self, index: int) -> bool:
        """Whether a number just before would belong to this word."""
        key, lists = self.at(index), self.language.lists
        if key in self.language.scales or key == self.language.words["point"] or sensitive_kind(key) == "unit":
            return True
        plural = (
            key.endswith("s") and not key.endswith(("ss", "us", "is")) and not any(key in lists[n] for n in _GRAMMAR)
        )
        return plural or key in lists["measures"] or key in lists["dose_forms"]

    def may_be_name(self, index: int, *, expected: bool = False) -> bool:
        """Where a name is `expected`, an everyday word will do."""
        key = self.at(index)
        if not re.fullmatch(r"[^\W\d_]+(?:['.-][^\W\d_]*)*", key) or key.startswith("dictat"):
            return False
        if self.punctuated:
            return self.written(index)[0].isupper() and not self.written(index)[1:].isupper()
        if (key,) in _phrases(self.language, "ordinary_names") and key not in self.language.lists["common"]:
            return True
        if sensitive_kind(key) or is_clinical(key) or any(key in self.language.lists[name] for name in _GRAMMAR):
            return False
        return expected or not self._is_ordinary(key)


@cache
def _phrases(language: Language, name: str) -> list[tuple[str, ...]]:
    listed = language.data("preambles").get("lists", {}).get(name, ())
    return sorted((tuple(phrase.rstrip(".").split()) for phrase in listed), key=len, reverse=True)


def read_introduction(words: Words) -> Introduction:
    """ "This is Dr. Ito dictating a note on Ann Wu, record number 123", or as much of that as there is."""
    reader = _Reader(words)
    at = words.phrase(0, "greetings")
    said = reader.author(words.phrase(at, "introductions") or at)
    if not said:
        at = reader.patient(words.phrase(at, "patient_cues")) if words.phrase(at, "patient_cues") else 0
        return Introduction(0, reader.identifiers(at), reader.details, reader.names)
    at = said + (words.at(said) == "with")
    at += words.at(at) in ("a", "an", "the")
    kind = range(at, next((k for k in range(at, at + _LONGEST_KIND + 1) if words.phrase(k, "concerning")), at))
    named = reader.patient(words.phrase(kind.stop, "concerning")) if words.phrase(kind.stop, "concerning") else 0
    reach = reader.identifiers(named or said)
    telling = named and not all(words.phrase(index, "kinds") for index in kind)
    if (telling or not named) and words.at(said) == "with":
        return Introduction(0, reach, reader.details if named else {}, reader.names)
    return Introduction(said if telling else reach, reach, reader.details, reader.names)


class _Reader:
    """Each method takes the place where its part may start, and gives the place after it, or 0."""

    def __init__(self, words: Words) -> None:
        self._words = words
        self.details: dict[str, str] = {}
        self.names: set[int] = set()

    def author(self, start: int) -> int:
        words = self._words
        first = words.phrase(start, "titles") or start
        for stop in range(first, first + _LONGEST_NAME + 1):
            formal = words.at(stop) == "with" and stop > first > start > 0
            if words.at(stop) == "dictating" or formal:
                if stop > first:
                    title = "Dr. " * (words.at(start).rstrip(".") in ("doctor", "dr"))
                    self.details["author"] = title + self._name(range(first, stop))
                return stop + (not formal)
            if not words.may_be_name(stop, expected=True):
                break
        return 0

    def patient(self, start: int) -> int:
        words = self._words
        first = words.phrase(start, "titles") or start
        first = words.phrase(first, "titles") or first
        stop = first
        while stop < first + _LONGEST_NAME and words.may_be_name(stop, expected=True):
            stop += 1
            if words.is_closed(stop - 1) or self._identifier_follows(stop):
                break
        if not (words.punctuated or self._identifier_follows(stop)):
            # Nothing shows where the name ends, so it has at most two words, and no everyday ones.
            stop = next((at for at in range(first, first + 2) if not words.may_be_name(at)), first + 2)
        if stop > first:
            self.details["patient"] = self._name(range(first, stop))
        return stop if stop > first else 0

    def identifiers(self, start: int) -> int:
        """This one gives `start` if there are none."""
        while stop := self._record_number(start) or self._birth_date(start):
            start = stop
        return start

    def _identifier_follows(self, at: int) -> bool:
        return any(self._words.phrase(at, cues) for cues in ("record_cues", "birth_cues"))

    def _name(self, span: range) -> str:
        self.names.update(span)
        return " ".join(dict.fromkeys(capitalised(self._words.written(at)) for at in span))

    def _value_at(self, start: int, cues: str) -> int:
        at = self._words.phrase(start, cues)
        return at and at + (self._words.at(at) == "is")

    def _record_number(self, start: int) -> int:
        words = self._words
        if not (first := self._value_at(start, "record_cues")):
            return 0
        stop = first
        while words.is_number(stop) and not (stop > first and words.is_closed(stop - 1) and len(words.at(first)) > 4):
            stop += 1
        if stop > first and words.is_counted(stop) and not words.is_closed(stop - 1):
            stop -= 1  # As in "... two eight, three seizures overnight".
        if stop == first:
            return 0
        digits = words.language.digits
        self.details["patient_id"] = "".join(str(digits.get(key, key)) for key in words.keys[first:stop])
        return stop

    def _birth_date(self, start: int) -> int:
        words, language = self._words, self._words.language
        if not (first := self._value_at(start, "birth_cues")):
            return 0
        keys = words.keys[first : first + _LONGEST_DATE]
        text = ""
        for word in format_tokens([capitalised(key) if key in language.months else key for key in keys], language):
            part = bare(word.text)
            if not (part[:1].isdigit() or part in (*language.months, *language.number_words, "of", "the")):
                return 0
            text += f" {language.cardinals.get(part, part)}"
            if re.search(r"\b(19|20)[0-9]{2}$", text) or re.fullmatch(r" [0-9]+/[0-9]+/[0-9]{2}", text):
                if born := _date_in(text, language):
                    self.details["birth_date"] = born
                return first + word.stop
        return 0


def _date_in(text: str, language: Language) -> str | None:
    """None where the day and the month could be either way round, or the century is not said."""
    *numbers, year = map(int, re.findall("[0-9]+", text))
    months = [number for number, name in enumerate(language.months, 1) if name in text]
    orders = {(*months, *numbers)} if months else {tuple(numbers), tuple(numbers[::-1])}
    dates = []
    for order in orders:
        with suppress(ValueError, TypeError):
            dates.append(date(year, *order))
    return dates[0].isoformat() if len(dates) == 1 and year > 1000 else None
