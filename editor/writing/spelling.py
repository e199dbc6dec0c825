"""Which words of a text are misspelt, and the typist's list of words that are right."""

from __future__ import annotations

import re
import time
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from editor.assist.glossary import parse_glossary, read_glossary
from editor.document.fields import FIELD
from editor.files import written_atomically
from editor.folders import config_folder
from editor.writing.dictionaries import Dictionary
from lattice.base.progress import Progress
from models.text.scripts import UNSPACED
from models.text.words import fold

_LONGEST_WORD = 60
_SAMPLE_WORDS = 300
_FEWEST_TO_JUDGE = 12
_FOREIGN_SHARE = 0.45
_SUGGESTING_SECONDS = 1.0
_LETTER = rf"(?:(?!{UNSPACED})[\w\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0966-\u0dff\u200c])"
_PASSED_OVER = rf"{FIELD.pattern}|\[[^\[\]\n]{{1,60}}\]|<[^<>\s]{{1,60}}>|!SIL|(?<!\S)\S{{0,60}}(?:@|://|www\.)\S+"
_PIECE = re.compile(rf"{_PASSED_OVER}|(?P<word>{_LETTER}+(?:['’.-]{_LETTER}+)*)")
_NOT_SPELT = re.compile(r"[\d_⁰¹²³⁴-⁹₀-₉]")


class Word(NamedTuple):
    start: int
    stop: int
    text: str


def words_to_check(text: str) -> Iterator[Word]:
    """Leaves out numbers, single letters, addresses, fields, labels such as `[noise]` and scripts without spaces."""
    for piece in _PIECE.finditer(text):
        if (word := piece["word"]) and 1 < len(word) <= _LONGEST_WORD and not _NOT_SPELT.search(word):
            yield Word(*piece.span(), word)


class Speller:
    """Only `verdicts` and `allow` are quick enough for the window's thread."""

    def __init__(self, dictionary: Dictionary, allowed: Iterable[str] = ()) -> None:
        self._dictionary = dictionary
        self._allowed = {fold(word.text) for entry in allowed for word in words_to_check(entry)}
        self.verdicts: dict[str, bool] = {}
        """Whether each word asked about so far is right."""

    def allow(self, word: str) -> None:
        self._allowed.add(fold(word))
        self.verdicts = {word: True}

    def is_right(self, word: str) -> bool:
        verdicts = self.verdicts
        if word not in verdicts:
            verdicts[word] = self._knows(word) or ("-" in word and all(map(self._knows, word.split("-"))))
        return verdicts[word]

    def check(self, words: Iterable[str], progress: Progress) -> None:
        for word in words:
            progress("", 0)
            self.is_right(word)
            time.sleep(0)  # Lets the window's thread run.

    def suits(self, text: str, progress: Progress) -> bool:
        """False if so many words are unknown that the text must be in another language."""
        pieces = text.split()
        sample = " ".join(pieces[:: len(pieces) // _SAMPLE_WORDS + 1])
        words = [word.text for word in words_to_check(sample)]
        self.check(words, progress)
        unknown = sum(not self.is_right(word) for word in words)
        return len(words) < _FEWEST_TO_JUDGE or unknown < _FOREIGN_SHARE * len(words)

    def next_misspelt(self, text: str, position: int, progress: Progress) -> Word | None:
        """The first that ends at or after a position, going round to the start."""
        later = (word for word in words_to_check(text) if word.stop >= position)
        for word in chain(later, words_to_check(text)):
            progress("", 0)
            if not self.is_right(word.text):
                return word
        return None

    def suggestions(self, word: str, most: int, progress: Progress) -> list[str]:
        found = []
        deadline = time.monotonic() + _SUGGESTING_SECONDS
        for suggestion in self._dictionary.suggest(word):
            progress("", 0)
            found.append(suggestion)
            if len(found) == most or time.monotonic() > deadline:
                break
        return found

    def _knows(self, word: str) -> bool:
        if len(word) < 2 or fold(word) in self._allowed or fold(word).removesuffix("'s") in self._allowed:
            return True
        word = unicodedata.normalize("NFC", word).replace("’", "'")
        initials = all(len(part) == 1 for part in word.split("."))
        return initials or self._dictionary.lookup(word) or self._dictionary.lookup(f"{word}.")


def personal_words_path() -> Path:
    return config_folder() / "spelling.txt"


def personal_words() -> list[str]:
    return read_glossary(personal_words_path()) if personal_words_path().exists() else []


def save_personal_words(words: Iterable[str]) -> None:
    entries = parse_glossary("\n".join(words), "Your word list")
    with written_atomically(personal_words_path()) as scratch:
        scratch.write_text("".join(f"{entry}\n" for entry in entries), encoding="utf-8")
