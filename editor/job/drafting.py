"""The first written layer over the recogniser's words."""

from collections.abc import Sequence

from editor.job.tokens import BREAK, Placement, Segment, Spoken, Token, clean
from models.text.words import capitalised, is_noise

_PARAGRAPH_PAUSE_SECONDS = 1.2
_LONG_PARAGRAPH_WORDS = 120


def first_draft(placements: Sequence[Placement], heard: Sequence[Sequence[Spoken]], *, verbatim: bool) -> list[Segment]:
    """Verbatim, each segment is a paragraph. Otherwise a new recording, a new speaker or a long pause starts one."""
    drafted: list[list[Token]] = []
    length, last_end = 0, 0.0
    for index, (placement, words) in enumerate(zip(placements, heard, strict=True)):
        previous = placements[index - 1]
        opens = (
            verbatim
            or index == 0
            or (previous.recording, previous.speaker) != (placement.recording, placement.speaker)
            or (
                bool(words) and (words[0].start - last_end > _PARAGRAPH_PAUSE_SECONDS or length > _LONG_PARAGRAPH_WORDS)
            )
        )
        tokens = [Token(BREAK)] if opens else []
        length = 0 if opens else length
        for word in words:
            text = "_".join(clean(word.word).split())
            if not verbatim:
                text = capitalised(plain_case(text)) if length == 0 else plain_case(text)
            tokens.append(Token(text, spoken=(word,)))
            length, last_end = length + 1, word.end
        drafted.append(tokens)
    return _spaced(drafted)


def plain_case(word: str) -> str:
    """A recogniser's word as it is written inside a sentence."""
    if word.isupper() and not is_noise(word):
        word = word.lower()
    return capitalised(word) if word == "i" or word.startswith("i'") else word


def _spaced(drafted: list[list[Token]]) -> list[Segment]:
    word_follows = False
    for tokens in reversed(drafted):
        for place in reversed(range(len(tokens))):
            token = tokens[place]
            if token.is_word and word_follows:
                tokens[place] = token._replace(space=" ")
            if token.text:
                word_follows = token.is_word
    return [Segment(tuple(tokens)) for tokens in drafted]
