"""Spoken commands, such as "period" and "new paragraph", told apart from the same words meant as words."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from models.text import tokens as t
from models.text.language import Language
from models.text.numerals import Reader
from models.text.words import bare

_SPECIAL = {"paragraph": t.PARAGRAPH, "item": t.NEXT_ITEM, "hyphen": t.HYPHEN}
_DOUBTED = 0.1
"""What is left of a command's confidence where its neighbours suggest the ordinary word."""
_EITHER = 0.4
"""For "at this time period", which only the speaker's habits can settle."""
_LONGEST_ITEM = 150
"""Words."""
_WORDS_PER_COMMAND = 80
_UNMISTAKABLE = 0.9


class Command(NamedTuple):
    token: str
    start: int
    stop: int
    """The words that say it."""
    confidence: float


class _Rule(NamedTuple):
    token: str
    confidence: float
    not_after: frozenset[str]
    not_before: frozenset[str]
    noun: bool


def find_commands(words: Sequence[str], language: Language, threshold: float = 0.5) -> list[Command]:
    """The commands of at least this confidence, in order and never overlapping."""
    keys = [bare(word) for word in words]
    rules = _rules(language)
    starts = {phrase[0] for phrase in rules}
    reader = Reader(keys, language)
    found: list[Command] = []
    for start, key in enumerate(keys):
        if key not in starts or (found and start < found[-1].stop):
            continue
        for stop in (min(start + 2, len(keys)), start + 1):
            if rule := rules.get(tuple(keys[start:stop])):
                found.append(Command(rule.token, start, stop, _confidence(rule, start, stop, reader, language)))
                break
    found = _in_company(found, len(keys))
    taken = {index for command in found for index in range(command.start, command.stop)}
    commands = [command for command in found if command.confidence >= 0.5]
    found += [entry for entry in _numbered(keys, commands, reader, language) if entry.start not in taken]
    return sorted((command for command in found if command.confidence >= threshold), key=lambda c: c.start)


def obey_commands(words: Sequence[str], language: Language, threshold: float = 0.5) -> list[Command]:
    """All the words as tokens with spans, the commands replaced by what they write."""
    obeyed: list[Command] = []
    reached = 0
    for command in [*find_commands(words, language, threshold), Command("", len(words), len(words), 0.0)]:
        obeyed += [Command(words[index], index, index + 1, 1.0) for index in range(reached, command.start)]
        obeyed.append(command)
        reached = command.stop
    return obeyed[:-1]


def _in_company(found: list[Command], length: int) -> list[Command]:
    """People who dictate marks dictate many. A lone "period" in a long speech is a word."""
    likely = sum(command.confidence >= 0.5 for command in found)
    if likely >= max(5, 4 * length / _WORDS_PER_COMMAND):
        return [c._replace(confidence=1 - _EITHER) if _likely_among_many(c) else c for c in found]
    if (likely + 1) * _WORDS_PER_COMMAND >= length:
        return found
    return [c if c.confidence > _UNMISTAKABLE else c._replace(confidence=c.confidence / 2) for c in found]


def _likely_among_many(command: Command) -> bool:
    """Where marks are dictated throughout, even "a new paragraph" is a command after a misheard word."""
    doubted = command.token == t.PARAGRAPH and _UNMISTAKABLE + 0.01 < command.confidence / _DOUBTED < 1
    return doubted or command.confidence == _EITHER


def _confidence(rule: _Rule, start: int, stop: int, reader: Reader, language: Language) -> float:
    before, after = reader.at(start - 1), reader.at(stop)
    determiners = language.lists["determiners"]
    # "No period" and "type one period" end sentences more often than not.
    as_noun = rule.noun and before in determiners and before not in language.lists["pronouns"]
    # A word such as "day" or "left" is part of a noun phrase only if one has been opened.
    opened = any(reader.at(start - back) in determiners for back in (2, 3, 4))
    modified = before in rule.not_after and (opened or before not in language.lists["sentence_enders"])
    if as_noun or after in rule.not_before:
        return rule.confidence * _DOUBTED
    if modified:
        return (
            _EITHER if rule.token == "." and before in language.lists["sentence_enders"] else rule.confidence * _DOUBTED
        )
    if start == 0 and rule.token in t.CLOSING_MARKS:
        return rule.confidence * _DOUBTED
    return rule.confidence * (0.7 if before in determiners and rule.noun else 1.0)


def _numbered(keys: Sequence[str], others: Sequence[Command], reader: Reader, language: Language) -> list[Command]:
    """ "Number one" starts a list if it opens a sentence or another entry follows; later numbers must count on."""
    not_after, not_before = _item_neighbours(language)
    ends = {command.stop for command in others if command.token not in (",", t.HYPHEN, "(", "“")} | {0}
    nexts = {command.start for command in others if command.token == t.NEXT_ITEM}
    found: list[Command] = []
    last, last_at = 0, 0

    def confirm_first() -> None:
        if found and last == 1:
            found[-1] = found[-1]._replace(confidence=0.9)

    for start, key in enumerate(keys):
        if start - last_at > _LONGEST_ITEM:
            last = 0
        if start in nexts:
            confirm_first()
            last, last_at = last + 1 if last else 0, start
        elif key == language.words["next"] and last and _is_bare_next(start, start - last_at, ends, reader, language):
            confirm_first()
            found.append(Command(t.NEXT_ITEM, start, start + 1, 0.7))
            last, last_at = last + 1, start
        if key != language.words["number"] or start - 1 in nexts:
            continue
        said, stop = reader.at(start + 1), start + 2
        number = int(said) if said.isdecimal() and len(said) < 3 else language.cardinals.get(said, 0)
        if number >= 20 and number + language.digits.get(reader.at(stop), 0) == last + 1 != number:
            number, stop = last + 1, stop + 1
        before, after = reader.at(start - 1), reader.at(stop)
        if not number or not after or after in not_before or after in language.scales:
            continue
        if before in not_after or (before in language.lists["determiners"] - language.lists["pronouns"]):
            continue
        if number == last + 1 > 1:
            confirm_first()
            confidence = 0.9
        elif number == 1:
            confidence = 0.8 if start in ends else 0.4
        else:
            continue
        found.append(Command(t.item(number), start, stop, confidence))
        last, last_at = number, start
    return found


def _is_bare_next(start: int, since: int, ends: set[int], reader: Reader, language: Language) -> bool:
    """Whether "next" alone, `since` words into an entry, starts another."""
    after = reader.at(start + 1)
    if since > _LONGEST_ITEM // 3 or not after or after in language.lists["not_after_next"] or after in language.months:
        return False
    return start in ends or reader.at(start - 1) not in language.lists["common"]


@cache
def _rules(language: Language) -> dict[tuple[str, ...], _Rule]:
    return {
        tuple(phrase.split()): _Rule(
            _SPECIAL.get(rule["writes"], rule["writes"]),
            rule["confidence"],
            frozenset(rule["not_after"]),
            frozenset(rule["not_before"]),
            rule["noun"],
        )
        for phrase, rule in language.data("commands").get("commands", {}).items()
    }


@cache
def _item_neighbours(language: Language) -> tuple[frozenset[str], frozenset[str]]:
    listed = language.data("commands")
    return frozenset(listed.get("not_before_item", ())), frozenset(listed.get("not_after_item", ()))
