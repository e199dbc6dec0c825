"""The words among which commands are sought, and how sure one can be of a command."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from models.text import tokens as t
from models.text.language import Language
from models.text.words import bare, split_marks

SURE, LIKELY, UNLIKELY, NEVER = 0.9, 0.6, 0.4, 0.1
"""The two in the middle are guesses: a likely command is obeyed, and an unlikely one stays as words."""
_SPECIAL = {"paragraph": t.PARAGRAPH, "item": t.NEXT_ITEM, "hyphen": t.HYPHEN}


class Command(NamedTuple):
    token: str
    start: int
    stop: int
    """The words that say it."""
    confidence: float


class Rules(NamedTuple):
    tokens: dict[str, str]
    """What each phrase writes."""
    modifiers: dict[str, frozenset[str]]
    """For a phrase, the words after which it is a noun."""
    continuations: dict[str, frozenset[str]]
    """The same for the words before which it is one."""
    lists: dict[str, frozenset[str]]


@cache
def rules_of(language: Language) -> Rules:
    listed = language.data("commands")
    tokens = {phrase: _SPECIAL.get(token, token) for phrase, token in listed.get("commands", {}).items()}
    tables = (listed.get(name, {}) for name in ("modifiers", "continuations", "lists"))
    return Rules(tokens, *({key: frozenset(words) for key, words in table.items()} for table in tables))


class CommandContext:
    """The words may have a recogniser's marks on them. Outside the text, words and marks are empty."""

    def __init__(
        self, words: Sequence[str], language: Language, punctuated: bool, often_ends: Callable[[str], bool]
    ) -> None:
        self.language, self.rules, self.punctuated = language, rules_of(language), punctuated
        self.keys = [bare(word) for word in words]
        self.often_ends = often_ends
        """Whether training showed a word to be a usual end of a sentence."""
        self._words = words
        self.phrases = self._phrases()
        """Where each phrase that may be a command starts, and where it stops."""
        self.phrase_starts = {stop: start for start, stop in self.phrases.items()}
        """The other way round, without the phrases that have been found to be words."""
        self._uses = Counter(self.said(*span) for span in self.phrases.items())

    def _phrases(self) -> dict[int, int]:
        firsts, found, reached = {phrase.split()[0] for phrase in self.rules.tokens}, {}, 0
        for start, key in enumerate(self.keys):
            if key in firsts and start >= reached:
                stops = (start + 1,) if self.mark_after(start) else (min(start + 2, len(self.keys)), start + 1)
                if stop := next((stop for stop in stops if self.said(start, stop) in self.rules.tokens), 0):
                    found[start] = reached = stop
        return found

    def at(self, index: int) -> str:
        return self.keys[index] if 0 <= index < len(self.keys) else ""

    def said(self, start: int, stop: int) -> str:
        return " ".join(self.keys[start:stop])

    def uses(self, start: int) -> int:
        """How often the phrase that starts here is said."""
        return self._uses[self.said(start, self.phrases[start])]

    def is_in(self, index: int, *names: str) -> bool:
        key = self.at(index)
        return any(key in (self.rules.lists.get(name) or self.language.lists[name]) for name in names)

    def ends_as(self, index: int, name: str) -> bool:
        """Whether the word has one of the listed endings."""
        return self.at(index).endswith(tuple(self.language.lists[name]))

    def mark_after(self, index: int) -> str:
        if not 0 <= index < len(self.keys):
            return ""
        alone = index + 1 < len(self.keys) and not self.keys[index + 1]
        return split_marks(self._words[index])[2] or (self._words[index + 1] if alone else "")

    def is_capital(self, index: int) -> bool:
        return index < len(self.keys) and split_marks(self._words[index])[1][:1].isupper()

    def token_from(self, start: int) -> str:
        """What the phrase that starts here would write, if there is one."""
        return self.rules.tokens[self.said(start, self.phrases[start])] if start in self.phrases else ""

    def token_before(self, index: int) -> str:
        """What the phrase that ends just before would write, or else the recogniser's mark there."""
        start = self.phrase_starts.get(index)
        return self.mark_after(index - 1)[-1:] if start is None else self.token_from(start)

    def opens_sentence(self, index: int) -> bool:
        token = self.token_before(index)
        return index <= 0 or token in t.SENTENCE_ENDS or token in (":", ";") or t.is_break(token)

    def determiner_before(self, index: int, reach: int) -> int | None:
        """Where the noun phrase begins that a noun here would close."""
        for at in range(index - 1, max(-1, index - 1 - reach), -1):
            if self.token_before(at + 1) or self.is_in(at, "prepositions", "conjunctions", "verbs"):
                return at if self.at(at) == "that" and not self.token_before(at + 1) else None
            if self.is_in(at, "determiners") and not self.is_in(at, "pronouns"):
                return at
        return None
