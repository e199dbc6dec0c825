"""Puts a guess's other reading in its place. The spoken layer stays as it is, so this is never a fix."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from editor.document.document import Changes, Document
from editor.document.edits.levels import reworded, taking_levels
from editor.document.edits.revising import Speak
from editor.document.edits.structure import Cell, item_number, position_of, retagged, styled
from editor.document.guesses import PASSAGES, Guess
from editor.document.spacing import blank_like
from editor.document.tables.grid import opens_cell
from editor.document.tokens import (
    BREAK,
    CHECKED,
    CUT,
    HEADING,
    ITEM,
    LINE,
    LOOKS,
    NUMBER,
    QUERY,
    REST,
    SIZE,
    SPEAKER,
    Spoken,
    Token,
    clean,
    queries_of,
    shared_looks,
)
from models.text.drafted import CONTINUED, DETAILS, GUESS, OTHER, WROTE
from models.text.words import bare, capitalised, ends_sentence, fold, split_marks

# Tags on the first token of a turned guess. The others say how its neighbours stood, for turning it back.
_TURNED, _MARK_BEFORE, _BREAK_BEFORE, _NEXT_WORD = "turned", "mark-before", "break-before", "next-word"
_IN_LINE = "in-line"

_COMMAND = re.compile(r"(?P<mark>[^\w\s]*)(?:(?P<break>\n+)(?:(?P<number>\d{1,6})\.)?)?")
_STOPS = ".,;:!?…"
_OPENING_MARKS = "([“‘"
_INITIALS = re.compile(r"([^\W\d]\.){2,}$")


@dataclass(eq=False)
class _Slot:
    segment: int
    token: Token
    home: int | None = None
    """Where its spoken words belong, if the guess has been moved."""

    def reword(self, *, opening: str | None = None, core: str | None = None, closing: str | None = None) -> None:
        parts = zip((opening, core, closing), split_marks(self.token.text), strict=True)
        # A word that is only a mark must not vanish.
        text = "".join(old if new is None else new for new, old in parts) or self.token.text
        self.token = reworded(self.token, text)

    @property
    def closing(self) -> str:
        return split_marks(self.token.text)[2]

    @property
    def own_stop(self) -> str:
        """The last full stop of "p.o.", which is part of the word."""
        return "." * bool(self.closing.startswith(".") and _INITIALS.search(split_marks(self.token.text)[1] + "."))

    @property
    def ends_sentence(self) -> bool:
        return ends_sentence(self.closing.removeprefix(self.own_stop)) or HEADING in self.token.tags

    def punctuate(self, mark: str) -> None:
        """A stop or comma takes the place of another. A bracket or quotation mark joins it."""
        kept = self.closing.rstrip(_STOPS) if not mark or mark[0] in _STOPS else self.closing
        self.reword(closing=kept + mark if kept or mark == "." else self.own_stop + mark)


class _Command(NamedTuple):
    """What a reading that has no words writes."""

    mark: str = ""
    breaks: bool = False
    number: int | None = None

    @classmethod
    def of(cls, reading: str) -> _Command | None:
        match = _COMMAND.fullmatch(reading)
        # A sign such as "%" is a word.
        if match is None or split_marks(match["mark"])[1]:
            return None
        return cls(match["mark"], bool(match["break"]), int(match["number"]) if match["number"] else None)

    def __str__(self) -> str:
        return self.mark + BREAK * self.breaks + (f"{self.number}." if self.number else "")


def turned(document: Document, guess: Guess, speak: Speak, usual_case: Callable[[str], str]) -> Changes:
    """The result is a guess again, unmarked, whose other reading is the one that was there."""
    return _Turn(document, guess, speak, usual_case).changes()


class _Turn:
    def __init__(self, document: Document, guess: Guess, speak: Speak, usual_case: Callable[[str], str]) -> None:
        self._document, self._guess, self._speak, self._usual_case = document, guess, speak, usual_case
        self._head = guess.tokens[0]
        first, last = guess.cells[0][:2], guess.cells[-1][:2]
        start = next((index for index, _, token in document.tokens_before(*first) if token.is_word), 0)
        later = document.tokens_after(last[0], last[1] + 1)
        stop = next((index for index, _, token in later if token.is_word), len(document.segments) - 1)
        self._indices = range(start, stop + 1)
        cells = [(i, place, token) for i in self._indices for place, token in enumerate(document.segments[i].tokens)]
        self._before = [_Slot(index, token) for index, place, token in cells if (index, place) < first]
        self._old = [_Slot(index, token) for index, place, token in cells if first <= (index, place) <= last]
        self._after = [_Slot(index, token) for index, place, token in cells if (index, place) > last]
        self._last_word = next((slot for slot in reversed(self._before) if slot.token.is_word), None)
        self._next_word = next((slot for slot in self._after if slot.token.is_word), None)
        self._was_heading = guess.kind == "heading" and any(HEADING in token.tags for token in guess.tokens)
        self._numbers = {
            slot: item_number(document, *cell[:2])
            for slot, cell in zip((*self._before, *self._old, *self._after), cells, strict=True)
            if slot.token.text == BREAK
        }
        self._in_table = document.table_at(position_of(document, guess.cells[0])) is not None
        walls = {document.token_at(table.walls[-1]) for table in document.tables}
        slots = zip((*self._before, *self._old, *self._after), cells, strict=True)
        self._walls = {slot for slot, cell in slots if cell[:2] in walls or opens_cell(slot.token)}

    @property
    def _previous(self) -> _Slot:
        """The word or break before the guess."""
        return next(slot for slot in reversed(self._before) if slot.token.text)

    @property
    def _following(self) -> _Slot | None:
        return next((slot for slot in self._after if slot.token.text), None)

    @property
    def _word_follows(self) -> bool:
        return self._following is not None and self._following.token.is_word

    @property
    def _opens_sentence(self) -> bool:
        return not self._previous.token.is_word or self._previous.ends_sentence

    def changes(self) -> Changes:
        guess, other = self._guess, clean(self._guess.other)
        command = _Command.of(other.strip(" "))
        words = [] if command is not None else other.split()
        plain_swap = bool(words and guess.text) and guess.kind != "heading"
        record = {} if plain_swap else self._neighbours()
        was = " ".join(self._bare_edges(guess.text.split())) if plain_swap else guess.text or str(self._obeyed())
        if plain_swap:
            words = self._with_edges(words)
        elif command is not None:
            self._leave_out(command)
        elif guess.text:
            words = self._run_on(words) if self._was_heading else self._head_paragraph(words)
        else:
            words = self._put_back(words)
        if _TURNED in self._head.tags and not plain_swap:
            words = other.split() if words else []
            self._restore_neighbours()
        own = self._linked(words)
        self._tag(own, {OTHER: was, WROTE: str(command or "") or None, **record})
        for slot in own:
            if slot.home is not None:
                slot.token = slot.token.moved_from(slot.home, slot.token.spoken)
        return self._assembled([*self._before, *own, *self._after])

    def _neighbours(self) -> dict[str, str | None]:
        in_line = self._previous.token.is_word or self._word_follows
        if self._guess.kind in PASSAGES and not (in_line and self._guess.text):
            return {}  # A sentence of its own leaves them as they are.
        return {
            _IN_LINE: "" if in_line else None,
            _MARK_BEFORE: self._last_word.closing if self._last_word else None,
            _BREAK_BEFORE: None if self._previous.token.is_word else "",
            _NEXT_WORD: split_marks(self._next_word.token.text)[1] if self._next_word else None,
        }

    def _restore_neighbours(self) -> None:
        closing, core = self._head.value(_MARK_BEFORE), self._head.value(_NEXT_WORD)
        if self._last_word and closing is not None and not split_marks(closing)[1]:
            self._last_word.reword(closing=closing)
        if self._next_word and core and bare(self._next_word.token.text) == fold(core):
            self._next_word.reword(core=core)

    @staticmethod
    def _bare_edges(words: list[str]) -> list[str]:
        words[0] = words[0].removeprefix(split_marks(words[0])[0]) or words[0]
        words[-1] = words[-1].removesuffix(split_marks(words[-1])[2]) or words[-1]
        return words

    def _with_edges(self, words: list[str]) -> list[str]:
        old = self._guess.text.split()
        opening, core, _ = split_marks(old[0])
        capital = self._opens_sentence and not core[:1].islower()
        words[0] = opening + (capitalised(words[0]) if capital else words[0])
        closing = split_marks(old[-1])[2]
        words[-1] += closing.removeprefix(".") if words[-1].endswith(".") else closing
        return words

    def _obeyed(self) -> _Command:
        """What the words that are left out wrote, with the number that its list entry has now."""
        command = _Command.of(self._head.value(WROTE) or "") or _Command()
        opening = self._own_break() if command.breaks else None
        return command._replace(number=self._numbers[opening]) if opening else command

    def _own_break(self) -> _Slot | None:
        """It follows its command, unless it opens their segment."""
        return next((slot for slot in (self._following, self._previous) if slot and slot.token.text == BREAK), None)

    def _leave_out(self, command: _Command) -> None:
        opened, closing = self._opens_sentence, split_marks((self._guess.text.split() or [""])[-1])[2]
        if command.mark and command.mark in _OPENING_MARKS:
            if self._next_word:
                self._next_word.reword(opening=command.mark)
        elif command.mark and self._last_word:
            self._last_word.punctuate(command.mark)
        elif not opened and closing.strip(","):
            self._previous.punctuate(closing)
        if command.breaks:
            self._start_paragraph(command.number, self._after)
        elif not self._previous.token.is_word and not self._word_follows:
            self._close_up()
        if opened or self._opens_sentence or command.breaks:
            self._case_next(capital=True)

    def _start_paragraph(self, number: int | None, side: list[_Slot]) -> None:
        """Where one starts already, that one serves."""
        opening = self._own_break() if side is self._after else self._previous
        if self._previous.token.is_word and not self._previous.closing.strip(","):
            self._previous.punctuate(".")
        if opening is None or opening.token.text != BREAK:
            opening = self._add_break(side)
        if number and not (self._in_table or opens_cell(opening.token)):
            if ITEM not in opening.token.tags:
                opening.token = styled(opening.token.with_value(LINE, None), (ITEM,))
            self._numbers[opening] = number

    def _add_break(self, side: list[_Slot]) -> _Slot:
        opening = _Slot(
            self._old[-1 if side is self._after else 0].segment, Token(BREAK, tags=(LINE,) * self._in_table)
        )
        side.insert(0 if side is self._after else len(side), opening)
        return opening

    def _remove_break(self, opening: _Slot) -> None:
        """The first paragraph, a speaker's turn and a table keep theirs."""
        if opening in self._walls:
            return
        if opening.token.value(SPEAKER) is None and (opening in self._after or self._last_word):
            (self._after if opening in self._after else self._before).remove(opening)
        else:
            opening.token = opening.token.with_value(ITEM, None).with_value(NUMBER, None)

    def _close_up(self) -> None:
        """Leaves no empty paragraph."""
        opening, following = self._previous, self._following
        if following in self._walls or self._in_table:
            return
        if following and LINE in following.token.tags:
            self._after.remove(following)
        elif following and following.token.text == BREAK and following.token.value(SPEAKER) is None:
            opening.token = following.token.with_value(SPEAKER, opening.token.value(SPEAKER))
            self._numbers[opening] = self._numbers[following]
            self._after.remove(following)
        elif not self._word_follows:
            self._remove_break(opening)

    def _put_back(self, words: list[str]) -> list[str]:
        stood_alone = _TURNED in self._head.tags and _IN_LINE not in self._head.tags and not self._head.value(WROTE)
        if self._guess.kind in PASSAGES or stood_alone:
            return self._as_sentence(words)
        command, stopped = self._obeyed(), self._opens_sentence
        if command.mark and command.mark in _OPENING_MARKS:
            if self._next_word and self._next_word.token.text.startswith(command.mark):
                self._next_word.reword(opening="")
        elif command.mark and self._last_word and command.mark in self._last_word.closing:
            self._last_word.reword(
                closing=self._last_word.own_stop or self._last_word.closing.replace(command.mark, "")
            )
        if command.breaks and (opening := self._own_break()):
            self._rejoin(opening)
        if self._previous.token.is_word and not self._word_follows:
            # The words go inside the mark that ends their paragraph.
            closing = self._previous.closing.removeprefix(self._previous.own_stop)
            if HEADING not in self._previous.token.tags:
                self._previous.reword(closing=self._previous.own_stop)
                words[-1] += closing or "." * (stopped and not ends_sentence(words[-1]))
        if self._opens_sentence:
            words[0] = capitalised(words[0])
        if stopped or command.breaks:
            self._case_next(capital=False)
        return words

    def _rejoin(self, opening: _Slot) -> None:
        if opening in self._before and _BREAK_BEFORE in self._head.tags:
            opening.token = opening.token.with_value(ITEM, None).with_value(NUMBER, None)
        else:
            self._remove_break(opening)

    def _as_sentence(self, words: list[str]) -> list[str]:
        """At either end of a paragraph, it is a paragraph."""
        previous = self._previous
        if _IN_LINE in self._head.tags or self._in_table:
            return words
        if previous.token.is_word and not self._word_follows:
            self._add_break(self._before)
        elif not previous.token.is_word and self._word_follows:
            opening = self._add_break(self._after)
            opening.token, self._numbers[opening] = previous.token.with_value(SPEAKER, None), self._numbers[previous]
            previous.token = Token(BREAK).with_value(SPEAKER, previous.token.value(SPEAKER))
        elif not self._opens_sentence:
            return words
        words[0] = capitalised(words[0])
        words[-1] += "" if split_marks(words[-1])[2] else "."
        return words

    def _head_paragraph(self, words: list[str]) -> list[str]:
        self._start_paragraph(None, self._before)
        self._case_next(capital=True)
        return words

    def _run_on(self, words: list[str]) -> list[str]:
        """The full stop that came before the heading now comes after its words."""
        if self._previous.token.text == BREAK:
            self._rejoin(self._previous)
        previous, closing = self._previous, "" if self._word_follows else "."
        if previous.token.is_word and previous.closing == "." and not previous.own_stop and words[0][:1].islower():
            previous.reword(closing="")
            closing = "."
        if self._opens_sentence:
            words[0] = capitalised(words[0])
        words[-1] += "" if split_marks(words[-1])[2] else closing
        if not ends_sentence(words[-1]):
            self._case_next(capital=False)
        return words

    def _case_next(self, *, capital: bool) -> None:
        word = self._next_word
        if word is None or HEADING in word.token.tags or not (capital or word is self._following):
            return
        core = split_marks(word.token.text)[1]
        if capital and core == core.lower():
            word.reword(core=capitalised(core))
        elif not capital and core == capitalised(core.lower()) and not self._usual_case(fold(core))[:1].isupper():
            word.reword(core=core.lower())

    def _linked(self, words: list[str]) -> list[_Slot]:
        """Spoken words stay in their segments, and breaks that stood among them stay where they were."""
        heard = [word.word for slot in self._old if CUT not in slot.token.tags for word in slot.token.said]
        owners = iter(_owners(heard, self._speak(self._old[0].segment, words, heard)) if words else range(len(heard)))
        waiting, own = list(enumerate(words)), list[_Slot]()
        last_owner = None
        for old in self._old:
            if old.token.text == BREAK or CUT in old.token.tags:
                own.append(old)
                continue
            link = old.token.link
            for said in old.token.said:
                owner = next(owners)
                while waiting and waiting[0][0] <= owner:
                    own.append(_Slot(old.segment, Token(waiting.pop(0)[1])))
                if not words or (owner == last_owner and (own[-1].segment != old.segment or own[-1] in self._old)):
                    own.append(_Slot(old.segment, Token("", tags=(REST,) if words else ())))
                _add_spoken(own[-1], said)
                own[-1].home = link[0] if link else own[-1].home
                last_owner = owner
        own += [_Slot(self._old[-1].segment, Token(word)) for _, word in waiting]
        return own if any(slot not in self._old for slot in own) else [_Slot(self._old[0].segment, Token("")), *own]

    def _tag(self, own: list[_Slot], first: dict[str, str | None]) -> None:
        guess = self._guess
        # Words that are left out keep their looks, for when they come back.
        looks = set(shared_looks(guess.tokens) if guess.text else (tag for tag in LOOKS if tag in self._head.tags))
        if guess.kind == "heading" and guess.text and guess.other:
            looks = looks - {HEADING} if self._was_heading else looks | {HEADING}
        # Choosing a reading says nothing of whether its words were heard right.
        settled = (CHECKED,) * all(CHECKED in token.tags for token in guess.tokens if REST not in token.tags)
        slots = [slot for slot in own if slot not in self._old and REST not in slot.token.tags]
        for slot in slots:
            tags = (*sorted(looks), *settled, *(CONTINUED,) * (slot is not slots[0]))
            slot.token = slot.token._replace(tags=tags, touched=slot.token.is_word)
        for slot, token in zip(slots, taking_levels([slot.token for slot in slots], guess.tokens), strict=True):
            slot.token = token
        kept = {name: self._head.value(name) for name in DETAILS} | {QUERY: queries_of(guess.tokens)}
        for name, value in {GUESS: guess.kind, SIZE: str(len(slots)), _TURNED: "", **first, **kept}.items():
            slots[0].token = slots[0].token.with_value(name, value)

    def _assembled(self, slots: list[_Slot]) -> Changes:
        document = self._document
        shown = [slot for slot in slots if slot.token.text]
        last = shown.index(self._next_word) if self._next_word else len(shown)
        for at in range(shown.index(self._last_word) if self._last_word else 0, last):
            token, after = shown[at].token, shown[at + 1].token if at + 1 < len(shown) else Token(BREAK)
            blank = token.space if token.is_word and after.is_word else ""
            shown[at].token = token._replace(space=blank or blank_like(None, token, after))
        rows = {index: [slot for slot in slots if slot.segment == index] for index in self._indices}
        changes = {i: document.segments[i]._replace(tokens=tuple(s.token for s in row)) for i, row in rows.items()}
        numbers = [(i, at, self._numbers.get(s)) for i, row in rows.items() for at, s in enumerate(row)]
        later = (cell for cell in document.tokens_after(self._indices.stop, 0) if cell[2].text == BREAK)
        if beyond := next(later, None):
            numbers.append((*beyond[:2], item_number(document, *beyond[:2])))
        for index, place, number in numbers:
            if number:
                changes |= _numbered(document.with_changes(changes), index, place, number)
        return {index: state for index, state in changes.items() if state != document.segments[index]}


def _add_spoken(slot: _Slot, word: Spoken) -> None:
    slot.token = slot.token._replace(spoken=(*slot.token.spoken, word))


def _owners(heard: Sequence[str], forms: Sequence[Sequence[str]]) -> list[int]:
    """For each heard word, the written word whose spoken form it is nearest to."""
    expected = [(owner, fold(word)) for owner, form in enumerate(forms) for word in form or ("",)]
    owners = []
    for step in Levenshtein.opcodes([fold(word) for word in heard], [word for _, word in expected]):
        for at in range(step.src_end - step.src_start):
            owners.append(expected[max(0, min(step.dest_start + at, step.dest_end - 1))][0])
    return owners


def _numbered(document: Document, index: int, place: int, number: int) -> Changes:
    """An entry keeps the number that was dictated, whatever becomes of those before it."""
    cell: Cell = index, place, document.segments[index].tokens[place]
    if ITEM not in cell[2].tags:
        return {}
    unstated = retagged(document, [cell], lambda token: token.with_value(NUMBER, None))
    if item_number(document.with_changes(unstated), index, place) == number:
        return unstated
    return retagged(document, [cell], lambda token: token.with_value(NUMBER, str(number)))
