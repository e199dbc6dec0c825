"""One-key edits to the running text. Each gives a replacement, or None where there is nothing to do."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from models.text.words import capitalised, ends_sentence, fold, split_marks

_REACH = 200
_MARKS = ".,;:!?…"


class Edit(NamedTuple):
    start: int
    stop: int
    text: str


def word_span(text: str, caret: int) -> tuple[int, int] | None:
    """The word that the caret touches, or else the one before it in the paragraph."""
    start = max(0, caret - _REACH)
    before = re.search(r"(\S*)( *)$", text[start:caret].rpartition("\n")[2])
    rest = re.match(r"\S*", text[caret : caret + _REACH])
    assert before and rest
    if rest[0]:
        return caret - (0 if before[2] else len(before[1])), caret + len(rest[0])
    return (caret - len(before[0]), caret - len(before[2])) if before[1] else None


def punctuated(text: str, caret: int, mark: str, usual_case: Callable[[str], str]) -> Edit | None:
    """Puts a mark in place of any after the word at the caret, and gives the next word the case that fits.

    A caret just before a word stands between two words, so there the mark goes on the one before.
    """
    span = word_span(text, caret - 1 if text[caret - 1 : caret] == " " else caret)
    if span is None:
        return None
    opening, core, closing = split_marks(text[span[0] : span[1]])
    brackets = "".join(character for character in closing if character not in _MARKS)
    outside = any(bracket in ")]" for bracket in brackets)
    word = opening + core + (brackets + mark if outside else mark + brackets)
    following = re.match(r"( +)(\S+)", text[span[1] : span[1] + _REACH])
    if following is None:
        return Edit(*span, word)
    opening, core, closing = split_marks(following[2])
    if ends_sentence(mark):
        core = capitalised(core)
    elif ends_sentence(text[span[0] : span[1]]) and core == capitalised(core.lower()):
        usual = usual_case(fold(core))
        core = core if usual[:1].isupper() else core.lower()
    return Edit(span[0], span[1] + following.end(), word + following[1] + opening + core + closing)


def case_cycled(text: str, start: int, stop: int) -> Edit | None:
    """From lower case to Capitals to UPPER CASE and round."""
    span = (start, stop) if start < stop else word_span(text, start)
    if span is None:
        return None
    old = text[span[0] : span[1]]
    titled = re.sub(r"[^\W\d_][\w'’]*", lambda word: capitalised(word[0].lower()), old)
    return Edit(*span, titled if old == old.lower() else old.lower() if old == old.upper() else old.upper())


def split_before_word(text: str, caret: int) -> Edit | None:
    """The new paragraph begins with a capital, and no blank is left behind."""
    span = word_span(text, caret)
    if span is None:
        return None
    start = span[0] if caret < span[1] else span[1]
    before = len(text[max(0, start - _REACH) : start].rstrip(" ")) + max(0, start - _REACH)
    if before == 0 or text[before - 1] == "\n":
        return None
    following = re.match(r" *(\S*)", text[start : start + _REACH])
    assert following
    opening, core, closing = split_marks(following[1])
    return Edit(before, start + following.end(), "\n" + opening + capitalised(core) + closing)


def joined_with_next(text: str, caret: int) -> Edit | None:
    end = text.find("\n", caret)
    if end < 0:
        return None
    blanks = re.match(r"\s+", text[end : end + _REACH])
    assert blanks
    spaced = end > 0 and not text[end - 1].isspace() and end + blanks.end() < len(text)
    return Edit(end, end + blanks.end(), " " * spaced)
