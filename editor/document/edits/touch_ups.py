"""One-key edits to the running text. Each gives a replacement, or None where there is nothing to do."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import NamedTuple

from models.text.scripts import in_own_script, is_mostly_unspaced, runs_on_after_pause, split_run
from models.text.words import capitalised, ends_sentence, fold, split_marks

_REACH = 200
_MARKS = ".,;:!?…。、，；：！？"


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
        start, stop = caret - (0 if before[2] else len(before[1])), caret + len(rest[0])
    elif before[1]:
        start, stop = caret - len(before[0]), caret - len(before[2])
    else:
        return None
    units = list(pairwise(accumulate(map(len, split_run(text[start:stop])), initial=start)))
    return next((unit for unit in units if caret < unit[1]), units[-1])


def word_before(text: str, caret: int) -> tuple[int, int] | None:
    """As `word_span`, but a caret just before a word stands between two, so there it is the one before."""
    span = word_span(text, caret)
    return word_span(text, caret - 1) if span and span[0] == caret and text[caret - 1 : caret].strip("\n") else span


def punctuated(text: str, caret: int, mark: str, usual_case: Callable[[str], str]) -> Edit | None:
    """Puts a mark in place of any after the word at the caret, and gives the next word the case that fits."""
    span = word_before(text, caret)
    if span is None:
        return None
    opening, core, closing = split_marks(text[span[0] : span[1]])
    # A dose or a foreign word takes the mark of the sentence that it ends.
    lead = text[max(0, span[1] - _REACH) : span[1]].rpartition("\n")[2].split()
    ended = "".join(lead) if is_mostly_unspaced(lead) else core
    mark = in_own_script(mark, ended, text[max(0, caret - _REACH) : caret + _REACH])
    brackets = "".join(character for character in closing if character not in _MARKS)
    outside = any(bracket in ")]）" for bracket in brackets)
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
    before, after = text[max(0, end - _REACH) : end], text[end + blanks.end() :][:_REACH]
    return Edit(end, end + blanks.end(), " " * (spaced and not runs_on_after_pause(before, after)))
