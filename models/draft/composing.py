"""Puts edited words, spoken marks and guessed marks together as the tokens of a document."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from models.draft.bonds import settled_marks
from models.draft.punctuation.punctuator import Passage, Restored
from models.draft.safety import keeps_meaning
from models.draft.speech import Piece, Speech, source_key
from models.draft.stream import Heard
from models.draft.transform.alignment import Replacement
from models.text import tokens as t
from models.text.language import Language
from models.text.words import capitalised, is_noise

_AMOUNT_WORDS = 8
_USUAL_RATES = {".": 1 / 16, ",": 1 / 22}
"""Marks to a word in finished documents."""


class Layout(NamedTuple):
    words: list[Piece]
    gaps: list[list[Piece]]
    """The marks, headings and breaks before each word, and after the last."""


def spelled_out(speech: Speech, at: int, replacement: Replacement) -> Replacement:
    """A replacement in the recogniser's own case and item numbers."""
    return tuple(speech.pieces[at].token if key == speech.source[at] else key for key in replacement)


def lay_out(speech: Speech, replacements: Sequence[Replacement], breaks: Collection[int]) -> Layout:
    layout = Layout([], [[]])
    pending = sorted(breaks, reverse=True)
    open_heading = False
    for at, ((token, start, stop), replacement) in enumerate(zip(speech.pieces, replacements, strict=True)):
        gap = layout.gaps[-1]
        if not replacement:
            if open_heading:
                gap[-1] = gap[-1]._replace(stop=stop)
            continue
        while pending and pending[-1] < stop and not set(replacement) <= t.CLOSING_MARKS:
            pending.pop()
            gap.append(Piece(t.PARAGRAPH, start, start))
        tokens = spelled_out(speech, at, replacement) if token not in replacement else replacement
        written = [k for k, new in enumerate(tokens) if t.is_word(new)]
        written = written or [k for k, new in enumerate(tokens) if t.is_heading(new)][-1:]
        owner = next((k for k in written if source_key(tokens[k]) == speech.source[at]), written[0] if written else 9)
        for k, new in enumerate(tokens):
            piece = Piece(new, start if k <= owner else stop, stop if k >= owner else start)
            if t.is_word(new):
                layout.words.append(piece)
                layout.gaps.append([])
            else:
                _add_to_gap(layout, piece)
        open_heading = t.is_heading(tokens[-1])
    return layout


def _add_to_gap(layout: Layout, piece: Piece) -> None:
    """A closing mark needs a word to lean on: the "period" after a heading is not written."""
    gap = layout.gaps[-1]
    if piece.token not in t.CLOSING_MARKS:
        gap.append(piece)
    elif layout.words and not any(t.is_special(other.token) for other in gap):
        if piece.token == "," and gap and gap[-1].token in t.SENTENCE_ENDS:  # It closed a filler that was left out.
            return
        if gap and gap[-1].token in (",", piece.token) and piece.token != "”":
            gap.pop()
        gap.append(piece)


def passage_of(layout: Layout, heard: Sequence[Heard], language: Language) -> Passage:
    words, gaps = layout.words, layout.gaps[1:]
    keys = [word.token.lower() for word in words]
    settled = settled_marks(keys, {index for index, gap in enumerate(gaps) if gap}, language)
    fixed, sounds = [], []
    for index, (word, gap) in enumerate(zip(words, gaps, strict=True)):
        marks = ["-" if piece.token == t.HYPHEN else piece.token for piece in gap if _is_settling(piece.token)]
        marks += [settled[index]] if index in settled and not gap else []
        fixed.append(next((mark for mark in marks if mark in t.SENTENCE_ENDS), marks[0]) if marks else None)
        until = words[index + 1].stop if index + 1 < len(words) else len(heard)
        sounds.append(next((each.word for each in heard[word.stop : until] if is_noise(each.word)), None))
    # A word that was put in has no length, and stands where the next one starts.
    said = [heard[min(word.start, len(heard) - 1)] for word in words]
    return Passage(
        keys,
        [each.start for each in said],
        [each.end if word.stop > word.start else each.start for each, word in zip(said, words, strict=True)],
        [each.confidence for each in said],
        sounds,
        fixed,
        [any(t.is_break(piece.token) or t.is_heading(piece.token) for piece in gap) for gap in gaps],
    )


def _is_settling(token: str) -> bool:
    return token in t.CLOSING_MARKS or token in t.DASHES or token == t.HYPHEN


def reluctance(passage: Passage) -> dict[str, float]:
    """Log odds against guessing a mark: a speaker who says most of their commas meant none where they said none."""
    said = list(passage.fixed or ())
    return {mark: -2.0 * min(1.0, said.count(mark) / rate / (len(said) + 10)) for mark, rate in _USUAL_RATES.items()}


def unchanged(layout: Layout) -> list[Restored]:
    """In place of the punctuator: no marks, and a capital after each heading, break and dictated sentence."""
    restored = []
    for index, word in enumerate(layout.words):
        gap = [piece.token for piece in layout.gaps[index]]
        opens = not index or any(t.is_break(token) or t.is_heading(token) for token in gap)
        opens = opens or not t.SENTENCE_ENDS.isdisjoint(gap[-1:])
        restored.append(Restored(capitalised(word.token) if opens and word.token.islower() else word.token, ""))
    return restored


def composed(layout: Layout, restored: Sequence[Restored], language: Language, headings_alone: bool) -> list[Piece]:
    pieces: list[Piece] = []
    _add_gap(pieces, layout.gaps[0], headings_alone)
    refused = False
    for index, (word, gap, (written, mark)) in enumerate(zip(layout.words, layout.gaps[1:], restored, strict=True)):
        # A recogniser's own capitals, as in "COPD", are kept.
        keep = refused or word.token != word.token.lower() or is_noise(word.token)
        pieces.append(word if keep else word._replace(token=written))
        refused = False
        if any(_is_settling(piece.token) for piece in gap):
            mark = ""
        elif gap and mark in (",", ";", "-"):
            mark = "." if any(t.is_special(piece.token) for piece in gap) else ""
        elif mark and not gap:
            mark = t.HYPHEN if mark == "-" else mark
            before = [piece.token for piece in pieces[-_AMOUNT_WORDS:]]
            after = [piece.token for piece in layout.words[index + 1 : index + 1 + _AMOUNT_WORDS]]
            beside_label = mark == t.HYPHEN and any(map(is_noise, [word.token, *after[:1]]))
            if beside_label or not keeps_meaning(before, mark, after, language):
                refused, mark = mark in t.SENTENCE_ENDS, ""
        pieces += [Piece(mark, word.stop, word.stop)] if mark else []
        _add_gap(pieces, gap, headings_alone)
    while pieces and pieces[-1].token == t.PARAGRAPH:
        pieces.pop()
    return pieces


def _add_gap(pieces: list[Piece], gap: Sequence[Piece], headings_alone: bool) -> None:
    """Starts a paragraph at each heading, and never an empty one."""
    for piece in gap:
        last = pieces[-1].token if pieces else t.PARAGRAPH
        if t.is_heading(piece.token):
            pieces += [] if t.is_break(last) else [Piece(t.PARAGRAPH, piece.start, piece.start)]
            pieces.append(piece)
            pieces += [Piece(t.PARAGRAPH, piece.stop, piece.stop)] if headings_alone else []
        elif t.is_item(piece.token) and pieces and last in (t.PARAGRAPH, t.NEXT_ITEM):
            pieces[-1] = piece
        elif piece.token != t.PARAGRAPH or not (t.is_break(last) or t.is_heading(last)):
            pieces.append(piece)
