import pytest

from editor.document.document import Document
from editor.document.pacing import FAST, Pacing
from editor.document.tokens import BREAK, MARKED, Placement, Segment, Spoken, Token


def document_with(middle="word", confidence=1.0, **more):
    """Nine words of a second each, of which the fifth is given."""
    tokens = [Token("word", " ", (Spoken("word", at, at + 1),)) for at in range(9)]
    tokens[4] = Token(middle, " ", (Spoken(middle, 4, 5, confidence),), **more)
    return Document([Placement("s1", 0, 0, 9)], [Segment((Token(BREAK), *tokens))])


@pytest.mark.parametrize(
    "middle", [{"confidence": 0.3}, {"tags": (MARKED,)}, *({"middle": word} for word in ("15", "mg", "not", "left"))]
)
def test_it_slows_around_doubt_marks_and_words_that_do_harm(middle):
    assert list(Pacing(document_with(**middle)).paces(0, 0, 9)) == [(3.8, FAST), (5.2, 1), (9, FAST)]


def test_what_the_typist_wrote_or_passed_goes_fast():
    assert Pacing(document_with("15", 0.3, touched=True)).careful(0, 0, 9) == []
    pacing = Pacing(document := document_with("15", 0.3))
    assert pacing.doubtful(0) == [(4, 5)]
    document.apply({0: document.segments[0]._replace(confirmed=True)})
    assert pacing.careful(0, 0, 9) == pacing.doubtful(0) == []


def test_rescored_confidences_replace_the_stored_ones():
    pacing = Pacing(document := document_with(confidence=0.3))
    pacing.refine(0, document.segments[0], [1] * 9 + [0.2])
    assert pacing.careful(0, 0, 9) == [(7.8, 9.2)]


def test_a_segment_with_no_words_is_played_slowly():
    assert list(Pacing(Document([Placement("s1", 0, 0, 9)], [Segment((Token(BREAK),))])).paces(0, 2, 4)) == [(4, 1)]
