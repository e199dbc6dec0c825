"""Accounts for every heard word in a finished draft, and marks whatever is a guess."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from models.draft.check.accounts import Figure, account, atoms
from models.draft.check.amounts.doubt import Doubt
from models.draft.check.amounts.finding import doubts
from models.draft.check.context import Context
from models.draft.check.headings import says_the_same
from models.draft.check.letters import doubtful_articles, swallowed_words
from models.draft.check.negations import parted_lists, parted_negations, parted_results, parted_signs, parted_subjects
from models.draft.check.titles import doubtful_titles
from models.draft.guesses import Claims, Guess
from models.draft.speech import is_sound
from models.draft.stream import Drafted, Heard
from models.text.drafted import CONTINUED, GUESS, LEFT_OUT, MARKED, OTHER
from models.text.language import Language
from models.text.letters import is_letter
from models.text.sensitive import sensitive_kind
from models.text.words import bare, capitalised, split_marks

_MOST_JOINED = 4
"""How many written or left-out words may have to be read together, as "$5" and "million" are."""
_JOINTS = ("over", "point", "per")
"""Words inside an amount, which may be stuttered."""
_SIGNS = "$£€¥"


class _Finding(NamedTuple):
    first: int
    last: int
    """Among the draft's words, those left out included."""
    kind: str
    other: str
    words: list[Drafted] | None = None
    """What to write instead."""
    tags: tuple[str, ...] = ()


def checked(heard: Sequence[Heard], drafted: Sequence[Drafted], claims: Claims, language: Language) -> list[Drafted]:
    """Whatever a stage did that is not certain comes back marked, whether or not the stage owned up to it."""
    words = _with_left_out(drafted, len(heard))
    check = _Check(words, Context(heard, claims.obeyed, language), claims)
    taken: set[int] = set()
    findings = {}
    for finding in check.findings():
        span = range(finding.first, finding.last + 1)
        if taken.isdisjoint(span):
            taken.update(span)
            findings[finding.first] = finding
    result: list[Drafted] = []
    for index, word in enumerate(words):
        if found := findings.get(index):
            result += _marked(found.words or words[index : found.last + 1], found)
        elif index not in taken and word.text:
            reached = result[-1].stop if result else 0
            result.append(word if word.start >= reached else word._replace(start=reached, stop=max(reached, word.stop)))
    return result


def _with_left_out(drafted: Sequence[Drafted], count: int) -> list[Drafted]:
    """Gives each heard word that no written word stands for a word with no text."""
    words, reached = list[Drafted](), 0
    for word in drafted:
        until = word.stop if word.text == "\n" else word.start
        words += [Drafted("", at, at + 1) for at in range(reached, until)]
        words.append(word)
        reached = max(reached, word.stop)
    return words + [Drafted("", at, at + 1) for at in range(reached, count)]


def _marked(words: Sequence[Drafted], finding: _Finding) -> list[Drafted]:
    written = any(word.text for word in words)
    own = [word for word in words if word.text or not written]
    first = (f"{GUESS}={finding.kind}", f"{OTHER}={finding.other}", *finding.tags)
    marked = [
        word._replace(tags=(*word.tags, MARKED if written else LEFT_OUT, *((CONTINUED,) if index else first)))
        for index, word in enumerate(own)
    ]
    # What was left out among them goes with them, so that the other reading has all its words.
    for index, word in enumerate(marked):
        stop = marked[index + 1].start if index + 1 < len(marked) else words[-1].stop
        marked[index] = word._replace(start=word.start if index else words[0].start, stop=max(word.stop, stop))
    return marked


class _Check:
    def __init__(self, words: Sequence[Drafted], context: Context, claims: Claims) -> None:
        self._words, self._context, self._claims = words, context, claims
        self._spoken = [index for index, word in enumerate(words) if word.stop > word.start and word.text != "\n"]
        self._stops = [words[index].stop for index in self._spoken]
        self._figures: list[Figure] = []

    def findings(self) -> Iterator[_Finding]:
        """Of two that overlap, the earlier matters more."""
        guessed = [finding for guess in self._claims.guesses if (finding := self._from_guess(guess))]
        absent = [each for each in guessed if not any(word.text for word in self._words[each.first : each.last + 1])]
        yield from absent
        yield from self._unaccounted({index for each in absent for index in range(each.first, each.last + 1)})
        if self._context.language.name:
            yield from map(self._from_doubt, doubts(self._context, self._figures, self._claims))
        yield from guessed
        if self._context.language.name and not self._claims.punctuated:
            words, context = self._words, self._context
            for first, last, other, mended in parted_lists(words, context):
                if mended or self._claims.medical:
                    yield _Finding(first, last, "mark", other, mended)
            clinical = (parted_signs, parted_results, parted_subjects) if self._claims.medical else ()
            for finder in (parted_negations, doubtful_titles, *clinical):
                yield from (_Finding(first, last, "mark", other) for first, last, other in finder(words, context))
            yield from (
                _Finding(first, last, "word", other) for first, last, other in doubtful_articles(words, context)
            )
            yield from (_Finding(at, at, "word", other) for at, other in swallowed_words(words, context))

    def _covering(self, start: int, stop: int) -> tuple[int, int]:
        """The first and the last of the words that stand for these heard words."""
        first, last = (self._spoken[bisect_left(self._stops, at + 1)] for at in (start, stop - 1))
        return first, self._unit_end(last) - 1

    def _unit_end(self, index: int) -> int:
        """Several written words may stand for the same heard words, which the first of them holds."""
        words, stop = self._words, index + 1
        while stop < len(words) and words[index].text and words[stop].start == words[stop].stop:
            if words[stop].text == "\n" or words[stop].tags != words[index].tags or self._is_article(stop):
                break
            stop += 1
        return stop

    def _is_article(self, index: int) -> bool:
        """One that a typist would put in, as for a doctor who says "patient is well"."""
        word = self._words[index]
        return word.start == word.stop and not word.tags and bare(word.text) in ("the", "a", "an")

    def _from_guess(self, guess: Guess) -> _Finding | None:
        if guess.stop <= guess.start:
            return None
        first, last = self._covering(guess.start, guess.stop)
        first -= first == 1 and guess.kind == "preamble" and self._is_article(0)
        words = self._words[first : last + 1]
        written = [word for word in words if word.text]
        if any(word.text == "\n" for word in words):
            return None
        if guess.other is None and written and "heading" not in written[0].tags:
            return None  # The words stand as they were said after all.
        other = self._context.as_said(words[0].start, words[-1].stop) if guess.other is None else guess.other
        return _Finding(first, last, guess.kind, other, None, guess.tags)

    def _unaccounted(self, settled: set[int]) -> Iterator[_Finding]:
        words, index, first = self._words, 0, None
        while index < len(words):
            heading = "heading" in words[index].tags
            stop = index + 1 if index in settled else None if heading else self._accounted_until(index, settled)
            if first is not None and (stop or heading):
                yield self._changed(first, index - 1)
                first = None
            if heading:
                stop = self._unit_end(index)
                yield from self._heading(index, stop - 1)
            elif not stop:
                first, stop = index if first is None else first, self._unit_end(index)
            index = stop
        if first is not None:
            yield self._changed(first, len(words) - 1)

    def _accounted_until(self, index: int, settled: set[int]) -> int | None:
        words, context = self._words, self._context
        word = words[index]
        if word.text == "\n" or self._is_article(index) or (not word.text and self._may_vanish(word.start)):
            return index + 1
        stop = self._unit_end(index)
        if stop == index + 1 == index + word.stop - word.start and bare(word.text) == context.keys[word.start] != "":
            return stop
        for _ in range(_MOST_JOINED):
            places = [at for at in range(word.start, words[stop - 1].stop) if not self._is_excused(at)]
            said, written = tuple(context.heard[at].word for at in places), tuple(w.text for w in words[index:stop])
            if len(said) == 1 and self._claims.habits.get(context.keys[places[0]]) == tuple(map(bare, written)):
                return stop
            if (figures := account(said, written, context.language)) is not None:
                self._figures += [Figure(digits, places[a], places[b - 1] + 1) for digits, a, b in figures]
                return stop
            if stop == len(words) or stop in settled or words[stop].text == "\n" or words[stop].tags:
                break
            stop = self._unit_end(stop)
        return None

    def _is_excused(self, at: int) -> bool:
        context = self._context
        idle = context.is_idle(at) or (context.keys[at] in _JOINTS and context.before(at, 1) == [context.keys[at]])
        return at in self._claims.obeyed or (idle and self._is_unwritten(at))

    def _is_unwritten(self, at: int) -> bool:
        word = self._words[self._spoken[bisect_left(self._stops, at + 1)]]
        return self._context.keys[at] not in re.split(r"\W+", word.text.lower())

    def _may_vanish(self, at: int) -> bool:
        context, key = self._context, self._context.keys[at]
        if at in self._claims.obeyed or context.is_idle(at) or not key:
            return True
        if self._claims.habits.get(key) == () and not split_marks(context.heard[at].word)[1][1:].isupper():
            return True
        return not self._claims.punctuated and self._is_stutter(at)

    def _is_stutter(self, at: int) -> bool:
        """Whether the same words are said again at once, and are written then."""
        context, key = self._context, self._context.keys[at]
        if sensitive_kind(key) or (is_letter(key) and not context.is_in(key, "letter_words")):
            return False
        before, after = context.before(at, 3)[::-1], context.after(at + 1, 5)
        around = [*before, key, *after]
        for size in (1, 2, 3):
            for start in range(4 - size, 4):
                again = around[start : start + size] in (around[start + size :][:size], around[:start][-size:])
                if again and (size > 1 or not context.is_in(key, "doubled")):
                    near = self._spoken[max(0, bisect_left(self._stops, at + 1) - 5) :][:11]
                    return any(key in re.split(r"[^\w']+", self._words[k].text.lower().replace("’", "'")) for k in near)
        return False

    def _heading(self, first: int, last: int) -> Iterator[_Finding]:
        words, context = self._words[first : last + 1], self._context
        start, stop = words[0].start, words[-1].stop
        said = [context.keys[at] for at in range(start, stop) if not self._is_excused(at)]
        written = [word.text for word in words]
        if self._claims.punctuated:
            same = account(tuple(said), tuple(written), context.language) is not None
        else:
            same = says_the_same(
                list(dict.fromkeys(said)) if len(max(said, key=len, default="")) > 1 else said,
                written,
                context.language,
            )
        if not same:
            yield _Finding(first, last, "heading", " ".join(said))

    def _changed(self, first: int, last: int) -> _Finding:
        """A change of a number, a unit, a negation or a side is taken back. Any other stands, marked."""
        words = self._words[first : last + 1]
        start, stop = words[0].start, words[-1].stop
        said = self._context.as_said(start, stop)
        ours, theirs = ([*filter(sensitive_kind, atoms(text))] for text in (said, _text_of(words)))
        if start < stop and ours != theirs:
            return _Finding(first, last, "number", _text_of(words), self._as_said(words))
        return _Finding(first, last, "word", said)

    def _as_said(self, words: Sequence[Drafted]) -> list[Drafted]:
        heard = self._context.heard
        places = [at for at in range(words[0].start, words[-1].stop) if not is_sound(heard[at].word)]
        said = [Drafted(part, at + (k > 0), at + 1) for at in places for k, part in enumerate(heard[at].word.split())]
        return _in_place_of(words, said)

    def _from_doubt(self, doubt: Doubt) -> _Finding:
        first, last = self._covering(doubt.start, doubt.stop)
        words = self._words[first : last + 1]
        text = _text_of(words)
        head, found, tail = text.rpartition(doubt.digits) if doubt.digits else ("", "", "")
        if not found:
            head = "".join(sign for sign in _SIGNS if sign in text)
            tail = re.split("[0-9](?:st|nd|rd|th)?", text)[-1] if re.search("[0-9]", words[-1].text) else ""
            tail = "" if doubt.other[-1:].isalpha() else tail
        *earlier, final = doubt.other.split(" ")
        signed = head[-1:] in _SIGNS and head
        other = " ".join([*earlier, head + final + tail]) if signed else head + doubt.other + tail
        if doubt.as_said:
            return _Finding(first, last, "number", other if doubt.other else text, self._as_said(words))
        if self._claims.punctuated and text != self._context.as_said(words[0].start, words[-1].stop):
            return _Finding(first, last, "number", other if doubt.likelier else text, self._as_said(words))
        if not doubt.likelier or self._claims.punctuated:
            return _Finding(first, last, "number", other)
        start, stop, parts = words[0].start, words[-1].stop, other.split()
        edges = [start, *[doubt.cut or stop][: len(parts) - 1], *[stop] * len(parts)]
        rewritten = [Drafted(part, edges[k], edges[k + 1]) for k, part in enumerate(parts)]
        return _Finding(first, last, "number", text, _in_place_of(words, rewritten))


def _text_of(words: Sequence[Drafted]) -> str:
    """Without the marks at its edges."""
    return split_marks(" ".join(word.text for word in words if word.text))[1]


def _in_place_of(old: Sequence[Drafted], new: list[Drafted]) -> list[Drafted]:
    """The new words with the old ones' marks and capital."""
    texts = [word.text for word in old if word.text]
    if texts:
        opening, core, _ = split_marks(texts[0])
        first = new[0].text.removeprefix(split_marks(new[0].text)[0])
        new[0] = new[0]._replace(text=opening + (capitalised(first) if core.istitle() else first))
        last = new[-1].text.removesuffix(split_marks(new[-1].text)[2])
        new[-1] = new[-1]._replace(text=last + split_marks(texts[-1])[2])
    return new
