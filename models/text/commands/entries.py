"""Finds the phrases that start the entries of a numbered list."""

from collections.abc import Sequence

from models.text import tokens as t
from models.text.commands.context import LIKELY, NEVER, SURE, UNLIKELY, Command, CommandContext

_LONGEST_ENTRY = 150
"""Words."""


def entries(words: CommandContext, others: Sequence[Command]) -> list[Command]:
    """ "Number one" starts a list after a heading or a sentence. Later numbers must count on."""
    ends = {command.stop for command in others if command.token not in (",", t.HYPHEN, "(", "“")}
    nexts = {command.start for command in others if command.token == t.NEXT_ITEM}
    found: list[Command] = []
    last, last_at = 0, 0
    for start, key in enumerate(words.keys):
        if start - last_at > _LONGEST_ENTRY:
            last = 0
        if start not in nexts and key not in ("next", "number"):
            continue
        opens = start in ends or (start not in words.phrase_starts and words.opens_sentence(start))
        entry = None
        if start in nexts:
            entry = Command(t.NEXT_ITEM, start, start, SURE)
        elif key == "next" and last and start not in words.phrases:
            entry = _bare_next(words, start, start - last_at, last + 1, opens)
        elif key == "number" and start - 1 not in nexts:
            entry = _numbered(words, start, last, opens, words.at(last_at - 1) if last else "")
        if entry is None:
            continue
        if entry.token == t.item(1):
            last, last_at = 1, start
        elif entry.confidence == NEVER:
            found[-1:] = [first for first in found[-1:] if last != 1]
            last = 0
            continue
        elif last and entry.confidence >= LIKELY:
            if last == 1:
                found = [_confirmed(each) if each.start == last_at else each for each in found]
            last, last_at = last + 1, start
        found += [entry] if entry.stop > start else []
    return found


def _confirmed(first: Command) -> Command:
    """A second entry makes a first one likely."""
    return first._replace(confidence=max(first.confidence, LIKELY))


def _said_again(words: CommandContext, start: int, stop: int) -> int | None:
    """Where the same number next comes as an entry might, if the list neither counts on nor starts anew before."""
    language, said = words.language, words.keys[start:stop]
    number = int(said[1]) if said[1].isdecimal() else language.cardinals[said[1]]
    for at in range(stop, min(stop + _LONGEST_ENTRY // 3, len(words.keys))):
        if words.at(at) != "number" or words.is_in(at - 1, "numbered", "prepositions", "conjunctions", "determiners"):
            continue
        if words.keys[at : at + len(said)] == said:
            return at
        if language.cardinals.get(words.at(at + 1)) in (1, number + 1):
            break
    return None


def _numbered(words: CommandContext, start: int, last: int, opens: bool, before_last: str) -> Command | None:
    language, said, stop = words.language, words.at(start + 1), start + 2
    number = int(said) if said.isdecimal() and len(said) < 3 else language.cardinals.get(said, 0)
    if number >= 20 and number + language.digits.get(words.at(stop), 0) == last + 1 != number:
        number, stop = last + 1, stop + 1
    if number not in (1, last + 1) or not words.at(stop) or words.at(stop) in language.scales:
        return None
    if not words.mark_after(stop - 1) and words.is_in(stop, "not_after_item", "sutures") and not (opens and last):
        return None
    headed = words.is_in(start - 1, "headings", "announcing")
    if not opens and not headed and not words.token_before(start):
        if number > 1 and (again := _said_again(words, start, stop)):
            named = again == stop or words.is_in(start - 1, "numbered")
            return None if named else Command(t.item(number), start, stop, UNLIKELY)
        ends = words.is_in(start - 1, "pronouns") or (words.at(start - 1) == "a" and words.is_in(start - 2, "lettered"))
        if words.is_in(start - 1, "prepositions", "verbs", "conjunctions", "determiners") and not ends:
            return None
        # "Once a day" may end an entry, but "day number two" is a name.
        if words.is_in(start - 1, "numbered") and (number == 1 or not _ends_phrase(words, start - 1)):
            return Command(t.item(number), start, stop, UNLIKELY) if number > 1 else None
        if (
            words.is_in(start - 1, "numbered")
            and words.at(start - 1).removesuffix("s") not in language.lists["periods"]
        ):
            return Command(t.item(number), start, stop, LIKELY)
    if number == 2 and not opens and words.at(start - 1) == before_last:
        return Command(t.item(number), start, stop, NEVER)  # "Wound number one ... wound number two."
    if words.punctuated and not (opens or headed or words.token_before(start)):
        return Command(t.item(number), start, stop, UNLIKELY) if number > 1 else None
    return Command(t.item(number), start, stop, SURE if opens or headed or number > 1 else UNLIKELY)


def _ends_phrase(words: CommandContext, index: int) -> bool:
    counted = words.at(index - 1) in words.language.cardinals
    return counted or words.is_in(index - 1, "determiners", "prepositions") or words.at(index - 1) == "next"


def _bare_next(words: CommandContext, start: int, since: int, number: int, opens: bool) -> Command | None:
    """ "Next" alone, `since` words into an entry."""
    after = words.at(start + 1)
    if since > _LONGEST_ENTRY // 3 or not after or after in words.language.months:
        return None
    if words.is_in(start + 1, "not_after_next") and not words.mark_after(start):
        return None
    if not opens and (words.is_in(start - 1, "common") or words.punctuated):
        return None
    set_off = bool(words.mark_after(start)) or not words.punctuated
    return Command(t.item(number), start, start + 1, SURE if opens and set_off else LIKELY)
