"""Divides text in which nobody dictated paragraphs."""

from collections.abc import Sequence

from models.draft.safety import keeps_meaning
from models.draft.speech import Piece
from models.draft.stream import Heard
from models.text import tokens as t
from models.text.language import Language
from models.text.words import capitalised

SHORTEST, LONGEST = 60, 200
"""In tokens."""
_IDEAL = 110


def with_paragraphs(pieces: Sequence[Piece], heard: Sequence[Heard], language: Language) -> list[Piece]:
    """Cuts at the end of a sentence where there is one, and by preference at a long pause."""
    result = list(pieces)
    cuts = []
    start = 0
    for at, piece in enumerate(pieces):
        if t.is_break(piece.token):
            start = at + 1
        elif at - start > LONGEST:
            start = max(
                range(start + SHORTEST, at - SHORTEST // 2), key=lambda cut: _merit(pieces, start, cut, heard, language)
            )
            cuts.append(start)
            if pieces[start].token.islower():
                result[start] = pieces[start]._replace(token=capitalised(pieces[start].token))
    divided: list[Piece] = []
    for start, stop in zip([0, *cuts], [*cuts, len(result)], strict=True):
        divided += [Piece(t.PARAGRAPH, result[start].start, result[start].start)] if start else []
        divided += result[start:stop]
    return divided


def _merit(pieces: Sequence[Piece], start: int, cut: int, heard: Sequence[Heard], language: Language) -> float:
    before, word = pieces[cut - 1].token, pieces[cut]
    if not t.is_word(word.token) or before == t.HYPHEN or before in t.OPENING_MARKS:
        return -1000.0
    merit = -abs(cut - start - _IDEAL) / 100
    if 0 < word.start < len(heard):
        ended, begins = heard[word.start - 1].end, heard[word.start].start
        merit += min(begins - ended, 3.0) if begins is not None and ended is not None else 0.0
    if not t.is_word(before):
        return merit + (100 if before in t.SENTENCE_ENDS else 10)
    left, right = ([piece.token for piece in side] for side in (pieces[cut - 8 : cut], pieces[cut : cut + 8]))
    return merit if keeps_meaning(left, t.PARAGRAPH, right, language) else -100.0
