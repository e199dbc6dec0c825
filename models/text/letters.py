"""Words that are said letter by letter, such as "CT" and "p.o."."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, takewhile

from models.text.clinical import listed
from models.text.language import Language
from models.text.numerals import Reader
from models.text.spoken import say_number
from models.text.tokens import SENTENCE_ENDS
from models.text.words import fold

_LONGEST = 7
_CLASS_NAME = re.compile("ab|i[vx]|[vx]i|[vx]?iii?")
_SAID_WITH_A_VOWEL = frozenset("aefhilmnorsx")


def is_letter(key: str) -> bool:
    return len(key) == 1 and key.isalpha() and key.isascii()


@cache
def acronyms(language: Language) -> dict[str, str]:
    """As they are written, by their folded form."""
    terms = listed("clinical-terms").values() if language.name == "en" else ()
    own = language.data("formatting").get("acronyms", ())
    return {fold(word): word for word in (*terms, *own) if 2 * sum(map(str.islower, word)) <= len(word)}


@cache
def _spelled(language: Language) -> dict[tuple[str, ...], str]:
    forms = {}
    for key, word in acronyms(language).items():
        parts = re.findall("[a-z]+|[0-9]+", key)
        for spelled in (True, False):
            said = [
                token
                for part in parts
                for token in (say_number(part, language)[0] if part.isdecimal() else part if spelled else [part])
            ]
            forms[tuple(said)] = word
    return {said: word for said, word in forms.items() if len(said) > 1} | language.spelled


@cache
def _starts(language: Language) -> frozenset[tuple[str, ...]]:
    return frozenset(said[:2] for said in _spelled(language))


def spelled_words(
    keys: Sequence[str], start: int, taken: set[int], language: Language
) -> Iterator[tuple[str, int, int]]:
    """Those that follow one another from `start`, with their spans. None stops at a place that is `taken`."""
    if len(keys[start]) > 1 and tuple(keys[start : start + 2]) not in _starts(language):
        return
    reader, at = Reader(keys, language), start
    while (
        found := _class_name(reader, at, language)
        or _known(reader, at, taken, language)
        or _unknown(reader, at, taken, language)
    ):
        yield found[0], at, found[1]
        at = found[1]


def spelled_spans(keys: Sequence[str], language: Language) -> Iterator[range]:
    reached = 0
    for at, key in enumerate(keys):
        if at >= reached and is_letter(key):
            for _, start, stop in spelled_words(keys, at, set(), language):
                reached = stop
                yield range(start, stop)


def _class_name(reader: Reader, start: int, language: Language) -> tuple[str, int] | None:
    """The "AB" of "type a b", and the "VII" of "factor v i i"."""
    if reader.at(start - 1) not in ("type", "group", "class", "factor") or not language.name:
        return None
    name = "".join(takewhile(is_letter, map(reader.at, count(start))))
    return (name.upper(), start + len(name)) if _CLASS_NAME.fullmatch(name) else None


def _known(reader: Reader, start: int, taken: set[int], language: Language) -> tuple[str, int] | None:
    first, second = reader.at(start), reader.at(start + 1)
    if (first, second) not in _starts(language) or is_article(reader, start, language):
        return None
    if is_named_letter(reader, start, language):
        return None
    if not is_letter(first) and first in language.lists["common"]:
        # "Her two" is HER2 before a result, but not in "her two negative biopsies".
        counted = any(
            reader.at(at).endswith("s") and reader.at(at) not in language.lists["common"]
            for at in (start + 3, start + 4)
        )
        if counted or reader.at(start + 2) not in language.lists["receptor_words"]:
            return None
    for stop in range(start + _LONGEST, start + 1, -1):
        word = _spelled(language).get(tuple(reader.at(at) for at in range(start, stop)))
        if not word or stop in taken or (not is_letter(reader.at(stop - 1)) and reader.is_measured(stop)):
            continue
        # What is left of the run must make sense too, or "p a c s" would begin with a PA.
        if not _is_lone_letter(reader, stop, language) or _known(reader, stop, taken, language):
            return word, stop
    return None


def _unknown(reader: Reader, start: int, taken: set[int], language: Language) -> tuple[str, int] | None:
    """ "A" and "I" at either end are taken for words where they can be."""
    words = language.lists["letter_words"]
    if not language.name or reader.at(start) in words or is_named_letter(reader, start, language):
        return None
    stop = start
    while is_letter(reader.at(stop)) and (stop == start or not _known(reader, stop, taken, language)):
        stop += 1
    while stop > start and (may_be_word(reader, stop - 1, language) or stop in taken):
        stop -= 1
    letters = [reader.at(at) for at in range(start, stop)]
    return ("".join(letters).upper(), stop) if len(letters) > 1 else None


def may_be_word(reader: Reader, index: int, language: Language) -> bool:
    """ "A" and "I" are words, except before "is", "of" or the end of a sentence."""
    following = reader.at(index + 1)
    ends = not following or following in SENTENCE_ENDS or following in ("is", "of", "has")
    return reader.at(index) in language.lists["letter_words"] and not ends


def _is_lone_letter(reader: Reader, index: int, language: Language) -> bool:
    """Not "a" or "I", nor the first letter of a code such as "T12" or "q 4"."""
    key = reader.at(index)
    numbered = reader.at(index + 1) in language.cardinals
    return is_letter(key) and key not in language.lists["letter_words"] and not numbered


def is_named_letter(reader: Reader, index: int, language: Language) -> bool:
    """The "c" of "hepatitis c a known risk" belongs to the word before it, and not to the letter after."""
    return reader.at(index - 1) in language.lists["lettered"] and all(
        is_letter(reader.at(at)) for at in (index, index + 1)
    )


def is_article(reader: Reader, index: int, language: Language) -> bool:
    """As in "a c t scan" or "a p value", but not "an a p view" or "a s t"."""
    if reader.at(index) != language.words["a"] or reader.at(index + 1) in _SAID_WITH_A_VOWEL:
        return False
    if not is_letter(reader.at(index + 1)) or reader.at(index - 1) in language.lists["determiners"]:
        return False
    if reader.at(index + 2) in language.lists["after_initials"]:
        return False
    return not is_letter(reader.at(index + 2)) or _known(reader, index + 1, set(), language) is not None
