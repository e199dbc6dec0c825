"""A language's rules for saying and writing things, read from `resources/language`."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from itertools import islice
from typing import Any, NamedTuple

from lattice.base.errors import RedraftError
from models.text.words import bare

_GUESS_FROM_WORDS = 5000
_COMMON_SHARE = 0.15
"""Well under their share of English, and over that of the few ("in", "was") that its neighbours have too."""


class Unit(NamedTuple):
    name: str
    spoken: tuple[str, ...]
    """The plural, the singular, then any others."""
    written: tuple[str, ...]
    abbreviated: bool
    """Whether it is, until a house style says otherwise."""


class Currency(NamedTuple):
    sign: str
    unit: str
    minor: str
    symbol: bool
    """Whether the sign is written by default. Pounds may be a weight."""


class Abbreviation(NamedTuple):
    written: str
    spoken: tuple[str, ...]
    title: bool


class Language:
    """Get one from `named`, `none` or `guess`. Each language has one instance, so it can key a cache."""

    def __init__(self, name: str) -> None:
        self.name = name
        rules, sensitive = self.data("formatting"), self.data("sensitive")
        self.cardinals = _values(rules.get("cardinals", ()), rules.get("tens", ()))
        self.ordinals = _values(rules.get("ordinals", ()), rules.get("ordinal_tens", ()))
        self.decades = _values((), rules.get("decades", ()))
        self.scales: dict[str, int] = rules.get("scales", {})
        self.zeros: list[str] = rules.get("zeros", [])
        self.digits = {word: n for word, n in self.cardinals.items() if n < 10} | dict.fromkeys(self.zeros, 0)
        self.denominators: dict[str, int] = rules.get("denominators", {})
        self.cardinal_names = {n: word for word, n in (self.cardinals | self.scales).items()}
        self.ordinal_names = {n: word for word, n in self.ordinals.items()}
        self._suffixes: dict[str, str] = rules.get("ordinal_suffixes", {})
        self.words: dict[str, str] = defaultdict(lambda: " ", rules.get("words", {}))
        """Connecting words by their role. One that the language lacks is a blank, which equals no word."""
        self.lists: dict[str, frozenset[str]] = defaultdict(frozenset)
        lists = rules.get("lists", {}) | self.data("checking").get("lists", {}) | sensitive
        self.lists.update({key: frozenset(words) for key, words in lists.items()})
        self.months: list[str] = rules.get("months", [])
        self.day_halves: dict[str, str] = rules.get("day_halves", {})
        self.spelled = {tuple(form.lower().split(".")[:-1]): form for form in rules.get("spelled", ())}
        self.units = {
            key: Unit(key, tuple(unit["spoken"]), tuple(unit["written"]), unit["abbreviated"])
            for key, unit in rules.get("units", {}).items()
        }
        self.written_units = {form: unit for unit in self.units.values() for form in unit.written}
        self.unit_phrases = {
            tuple(form.lower().split()): unit for unit in self.units.values() for form in unit.spoken + unit.written
        }
        self.unit_starts = frozenset(phrase[0] for phrase in self.unit_phrases)
        self.signs = {sign: Currency(sign, **entry) for sign, entry in rules.get("currencies", {}).items()}
        self.currencies = {currency.unit: currency for currency in self.signs.values()}
        self.abbreviations = {
            key: Abbreviation(entry["written"], tuple(entry["spoken"]), entry["title"])
            for key, entry in rules.get("abbreviations", {}).items()
        }
        self.titles = {word: key for key, entry in self.abbreviations.items() if entry.title for word in entry.spoken}
        self.number_words = frozenset([*self.cardinals, *self.ordinals, *self.decades, *self.scales])
        self.number_starts = self.number_words | {*self.zeros, self.words["a"], self.words["point"]}

    def __reduce__(self) -> tuple[Any, ...]:
        return Language.named, (self.name,)

    @staticmethod
    def named(name: str) -> "Language":
        """The empty name stands for no rules."""
        if name and name not in _names():
            raise RedraftError(f"There are no rules for the language '{name}'. Known: {', '.join(_names())}.")
        return _instance(name)

    @staticmethod
    def none() -> "Language":
        return _instance("")

    @staticmethod
    def guess(words: Iterable[str]) -> "Language":
        """The language whose commonest words, numbers and units make up enough of these, or `none()`."""
        sample = [bare(word) for word in islice(words, _GUESS_FROM_WORDS)]
        for language in map(_instance, _names()):
            known = language.lists["common"] | language.number_words | language.lists["unit"]
            found = [word for word in sample if word in known and len(word) > 1]
            # One or two borrowed words, however frequent, do not make a long text English.
            if len(found) > _COMMON_SHARE * len(sample) and len(set(found)) >= min(12, len(sample) // 12):
                return language
        return Language.none()

    def data(self, topic: str) -> dict[str, Any]:
        path = files("resources") / "language" / self.name / f"{topic}.json"
        return dict(json.loads(path.read_text(encoding="utf-8"))) if self.name else {}

    def ordinal_suffix(self, digits: str) -> str:
        return self._suffixes.get(digits[-2:]) or self._suffixes.get(digits[-1:]) or self._suffixes.get("other", "")


def _values(below_twenty: Sequence[str], tens: Sequence[str]) -> dict[str, int]:
    return {word: n for n, word in enumerate(below_twenty)} | {word: 20 + 10 * n for n, word in enumerate(tens)}


@cache
def _names() -> list[str]:
    folders = (files("resources") / "language").iterdir()
    return sorted(folder.name for folder in folders if (folder / "formatting.json").is_file())


@cache
def _instance(name: str) -> Language:
    return Language(name)
