"""Tokens to written words in a house style: the inverse of the tokeniser."""

import re
from collections.abc import Iterator, Sequence

from models.text import tokens as t
from models.text.amounts import AmountWriter, Piece, in_pence
from models.text.drafted import CONTINUED, LEFT_OUT, MARKED, OTHER, Drafted
from models.text.habits import LONGEST_FORM
from models.text.house_rules import by_house_rules
from models.text.language import Language
from models.text.letters import is_article, is_letter, is_named_letter, may_be_word, spelled_words
from models.text.meaning import REACH, meaning, surroundings
from models.text.numerals import Numeral, Reader
from models.text.scripts import join_recognised
from models.text.style import HouseStyle
from models.text.words import capitalised, fold

_TWO_AMOUNTS = re.compile(r"(?!24/7$)([0-9]+)[-/](?!0$|\1$)[0-9]+")
"""Said with no "to" or "over", as in "two five millimeter nodules", these are not one word."""


def format_tokens(
    tokens: Sequence[str], language: Language, style: HouseStyle | None = None, *, written: bool = False
) -> list[Drafted]:
    """Written words with spans over the tokens. Marks at a word's edges are in no span.

    In text that is `written` already, a number stays in words unless it has a unit, and no hyphens are added.
    """
    style = style or HouseStyle()
    keys = [fold(token) for token in tokens]
    reader = Reader(keys, language)
    numerals = list(reader.numerals())
    pieces = list(_known_forms(tokens, keys, numerals, reader, language, style))
    if written:
        pieces = [piece for piece in pieces if piece.text != "-".join(tokens[piece.start : piece.stop])]
        pieces = [piece for piece in pieces if keys[piece.start] not in language.cardinals]
    taken = {index for piece in pieces for index in range(piece.start, piece.stop)}
    pieces += AmountWriter(tokens, reader, language, style).write(numerals, taken, written)
    pieces = _keeping_meaning(sorted(pieces, key=lambda piece: piece.start), tokens, language)
    return by_house_rules(_Page(style).filled(tokens, pieces), tokens, style.field, language)


def as_text(drafted: Sequence[Drafted], *, show_marks: bool = False) -> str:
    """The plain document: a blank line between paragraphs, and a line with its number for each entry of a list."""
    paragraphs: list[list[str]] = [[]]
    gaps = [""]
    number = 0
    for word in _with_brackets(drafted) if show_marks else drafted:
        if word.text != "\n":
            paragraphs[-1] += [word.text] if word.text else []
            continue
        given = [int(tag.partition("=")[2]) for tag in word.tags if tag.startswith("number=")]
        listed = "item" in word.tags
        number = (given[0] if given else number + 1) if listed else 0
        gaps.append("\n" if listed else "\n\n")
        paragraphs.append([f"{number}."] if listed else [])
    text = "".join(gap + join_recognised(words) for gap, words in zip(gaps, paragraphs, strict=True)).strip("\n")
    return text + "\n" if text else ""


def _with_brackets(drafted: Sequence[Drafted]) -> Iterator[Drafted]:
    """A guess stands in ⟦ and ⟧, and the words left out on one in ⟦- and -⟧."""
    for index, word in enumerate(drafted):
        if LEFT_OUT in word.tags:
            said = [tag.partition("=")[2] for tag in word.tags if tag.startswith(f"{OTHER}=")]
            yield word._replace(text="".join(f"⟦-{words}-⟧" for words in said))
        elif MARKED in word.tags:
            closes = index + 1 == len(drafted) or CONTINUED not in drafted[index + 1].tags
            yield word._replace(text="⟦" * (CONTINUED not in word.tags) + word.text + "⟧" * closes)
        else:
            yield word


def _known_forms(
    tokens: Sequence[str],
    keys: Sequence[str],
    numerals: Sequence[Numeral],
    reader: Reader,
    language: Language,
    style: HouseStyle,
) -> Iterator[Piece]:
    """Abbreviations, and the runs of words that the house writes as one. None cuts into a number or its unit."""
    inside = {index for numeral in numerals for index in range(numeral.start + 1, numeral.end)}
    for numeral in numerals:
        if measure := reader.unit(numeral.end) or reader.day_half(numeral.end):
            inside.update(range(numeral.end, measure[1]))
        elif reader.at(numeral.end + 1) == language.words["old"] or in_pence(numeral, reader, style):
            inside.add(numeral.end)
    reached = 0
    for start, key in enumerate(keys):
        if start < reached or start in inside:
            continue
        if found := _house_form(tokens, start, inside, reader, language, style):
            reached = found.stop
            yield found
        elif spelled := [Piece(*word) for word in spelled_words(keys, start, inside, language)]:
            reached = spelled[-1].stop
            yield from spelled
        elif (key in language.abbreviations or key in language.titles) and (
            written := _abbreviated(tokens, start, reader, language, style)
        ):
            yield Piece(written, start, start + 1)


def _house_form(
    tokens: Sequence[str], start: int, inside: set[int], reader: Reader, language: Language, style: HouseStyle
) -> Piece | None:
    key = reader.at(start)
    # "By five" is "x5" only between two numbers, which the rules for numbers see to.
    if (key, reader.at(start + 1)) not in style.form_starts or key == language.words["by"]:
        return None
    if is_article(reader, start, language) or is_named_letter(reader, start, language):
        return None
    for stop in range(min(start + LONGEST_FORM, len(tokens)), start + 1, -1):
        said, after = tuple(map(reader.at, range(start, stop))), reader.at(stop)
        form = style.forms.get(said)
        if not form or stop in inside or " " in form or _TWO_AMOUNTS.fullmatch(form):
            continue
        if all(map(is_letter, said)) and is_letter(after) and not may_be_word(reader, stop, language):
            continue
        if said[-1] in language.cardinals and (reader.unit(stop) or after in language.lists["counted"]):
            continue
        if form == "-".join(said):
            form = "-".join(tokens[start:stop])
        elif len(key) > 1 and tokens[start].istitle():
            form = capitalised(form)
        return Piece(form, start, stop)
    return None


def _abbreviated(tokens: Sequence[str], index: int, reader: Reader, language: Language, style: HouseStyle) -> str:
    token, key = tokens[index], reader.at(index)
    name = language.titles.get(key, key)
    abbreviation, habit = language.abbreviations[name], style.pick(f"abbreviation {name}", "dotted")
    named = index + 1 < len(tokens) and tokens[index + 1][:1].isupper() and not t.is_special(tokens[index + 1])
    if token.isupper() or reader.at(index + 1) == t.HYPHEN:
        return ""
    if key != name or token in language.lists["doubtful_titles"]:
        following = reader.at(index + 1).partition("'")[0]
        if not named or following in language.lists["common"] or habit == "spelled":
            return ""
        if reader.at(index - 1) in language.lists["determiners"] and not token.istitle():
            return ""
    written = capitalised(abbreviation.written) if token.istitle() else abbreviation.written
    return written if habit == "dotted" else written.rstrip(".")


def _keeping_meaning(pieces: Sequence[Piece], tokens: Sequence[str], language: Language) -> list[Piece]:
    """Reads the pieces back, and leaves tokens as they are where that gives another meaning."""

    def is_faithful(run: Sequence[Piece]) -> bool:
        window = surroundings(run[0].start, run[-1].stop, tokens.__getitem__, len(tokens), language)
        start, around = window.start, tokens[window.start : window.stop]
        shifted = [piece._replace(start=piece.start - start, stop=piece.stop - start) for piece in run]
        written = [word.text for word in _Page(HouseStyle()).filled(around, shifted)]
        return meaning(written, language) == meaning(around, language)

    kept = []
    for run in _runs(pieces, REACH):
        if is_faithful(run):
            kept += run
        elif (rest := [piece for part in _runs(run, 1) if is_faithful(part) for piece in part]) and is_faithful(rest):
            kept += rest
    return kept


def _runs(pieces: Sequence[Piece], gap: int) -> list[list[Piece]]:
    runs: list[list[Piece]] = []
    for piece in pieces:
        if not runs or piece.start - runs[-1][-1].stop >= gap:
            runs.append([])
        runs[-1].append(piece)
    return runs


class _Page:
    """Sets pieces, words and marks one after another."""

    def __init__(self, style: HouseStyle) -> None:
        self._words: list[Drafted] = []
        self._apostrophe = "’" if style.pick("apostrophe", "'") == "’" else "'"
        self._quotes = {} if style.pick("quotes", '"') == "“" else {"“": '"', "”": '"'}
        self._closed_dash = style.pick("dash", "spaced") == "closed"
        self._opening = ""
        self._joining = False
        self._hyphen = False
        self._number = self._number_before = 0

    def filled(self, tokens: Sequence[str], pieces: Sequence[Piece]) -> list[Drafted]:
        piece_at = {piece.start: piece for piece in pieces}
        reached = 0
        for index, token in enumerate(tokens):
            if index < reached or not token:
                continue
            if piece := piece_at.get(index):
                reached = piece.stop
                self._joining |= piece.joins_left
                self._add_all(piece.text, index, reached, ())
                self._joining = piece.joins_right
            elif t.is_word(token):
                self._add(token, index, index + 1)
            elif token == t.HYPHEN:
                self._hyphen = self._in_line and self._words[-1].text[-1] not in t.MARKS and not self._opening
            elif t.is_mark(token):
                self._mark(token, index)
            elif t.is_break(token):
                self._break(token, index)
            else:
                self._hyphen = self._joining = False
                named = t.is_heading(token)
                self._add_all(t.heading_text(token) if named else token, index, index + 1, ("heading",) * named)
        self._end_line(len(tokens))
        if self._words and not self._in_line:
            self._words.pop()
        return self._words

    @property
    def _in_line(self) -> bool:
        return bool(self._words) and self._words[-1].text != "\n"

    def _add_all(self, text: str, start: int, stop: int, tags: tuple[str, ...]) -> None:
        for position, word in enumerate(text.split()):
            self._add(word, stop if position else start, stop, tags)

    def _add(self, text: str, start: int, stop: int, tags: tuple[str, ...] = ()) -> None:
        text = self._opening + text.replace("'", self._apostrophe)
        if (self._joining or self._hyphen) and self._in_line:
            last = self._words[-1]
            text = last.text + "-" * self._hyphen + text
            self._words[-1] = Drafted(text, last.start, stop, tuple(dict.fromkeys(last.tags + tags)))
        else:
            self._words.append(Drafted(text, start, stop, tags))
        self._opening, self._joining, self._hyphen = "", False, False

    def _mark(self, token: str, index: int) -> None:
        mark = self._quotes.get(token, token)
        self._hyphen = False
        if token in t.OPENING_MARKS:
            self._opening += mark
        elif token in t.DASHES:
            closed = self._joining = token == "—" and self._closed_dash and self._in_line
            self._add(mark, index, index + 1)
            self._joining = closed
        elif self._opening or not self._in_line:
            self._add(mark, index, index)
        else:
            last = self._words[-1]
            # An abbreviation's dot also ends the sentence, and a heading or a date brings its own mark.
            if not (mark in ".:," and last.text.endswith(mark)):
                self._words[-1] = last._replace(text=last.text + mark)
            self._joining = False

    def _end_line(self, index: int) -> None:
        self._joining = self._hyphen = False
        if self._opening:
            self._add("", index, index)

    def _break(self, token: str, index: int) -> None:
        self._end_line(index)
        listed = t.is_item(token)
        if not self._in_line:
            if not listed:
                return
            if self._words:
                self._words.pop()
                self._number = self._number_before
        self._number_before = self._number
        number = t.item_number(token) if listed else 0
        number = self._number + 1 if number is None else number
        tags = ("item", *[f"number={number}"] * (number != self._number + 1)) if listed else ()
        self._number = number
        self._words.append(Drafted("\n", index, index + 1, tags))
