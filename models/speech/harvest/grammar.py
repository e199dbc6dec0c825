"""A finished document as a grammar of the ways in which it may have been spoken."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from models.text import tokens as t
from models.text.language import Language
from models.text.tokeniser import spoken_forms, tokenise
from models.text.words import ends_sentence, is_noise, split_marks

Form = tuple[str, ...]


class Slot(NamedTuple):
    """A written word or mark."""

    forms: tuple[Form, ...]
    """Likeliest first. The empty form makes the slot optional."""
    ends_sentence: bool = False


def document_grammar(text: str, language: Language, can_say: Callable[[str], bool]) -> list[Slot]:
    """Headings, numbers of list entries, punctuation and paragraph breaks may have been dictated, or not."""
    slots: list[Slot] = []
    for line in text.splitlines():
        if line.strip():
            slots += _line_slots(line, language, can_say, is_first=not slots)
            if slots:
                slots[-1] = slots[-1]._replace(ends_sentence=True)
    return slots


def sentences(slots: list[Slot]) -> Iterator[list[str]]:
    """Each in its likeliest spoken form."""
    words: list[str] = []
    for slot in slots:
        words += slot.forms[0]
        if slot.ends_sentence and words:
            yield words
            words = []


def _line_slots(line: str, language: Language, can_say: Callable[[str], bool], is_first: bool) -> Iterator[Slot]:
    commands = _commands(language)
    written, tokens = line.split(), tokenise(line, language)
    if not is_first:
        yield Slot(((), *commands.get("paragraph", ())))
    if tokens and t.is_item(tokens[0]):
        numbers = spoken_forms([written.pop(0).rstrip(".)")], language)[0]
        announced = (("number", *number) for number in numbers)
        yield Slot(((), *numbers, *announced, *commands.get("item", ())))
    in_heading = _heading_places(written, tokens)
    for index, (word, forms) in enumerate(zip(written, spoken_forms(written, language), strict=True)):
        opening, core, closing = split_marks(word)
        yield from (Slot(((), *commands.get(mark, ()))) for mark in opening.replace('"', "“"))
        if core and not is_noise(core):
            # A word that cannot be said keeps its place, as something that the recogniser will miss.
            sayable = [form for form in forms if all(map(can_say, form))] or forms[:1]
            yield Slot((*sayable, ()) if index in in_heading else tuple(sayable))
        is_title = core.lower() in language.abbreviations and language.abbreviations[core.lower()].title
        for mark in closing.replace('"', "”"):
            yield Slot(((), *commands.get(mark, ())), ends_sentence(mark) and not is_title)


def _heading_places(written: list[str], tokens: list[str]) -> set[int]:
    places: set[int] = set()
    for heading in {token for token in tokens if t.is_heading(token)}:
        words = t.heading_text(heading).split()
        for start in range(len(written)):
            if written[start : start + len(words)] == words:
                places.update(range(start, start + len(words)))
    return places


@cache
def _commands(language: Language) -> dict[str, list[Form]]:
    """For a mark, "paragraph" or "item": the words that dictate it."""
    commands: dict[str, list[Form]] = {}
    for phrase, writes in language.data("commands").get("commands", {}).items():
        commands.setdefault(writes, []).append(tuple(phrase.split()))
    return commands
